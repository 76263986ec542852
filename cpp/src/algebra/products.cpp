#include "algebra/products.hpp"

#include "base/numbers/double_double.hpp"

namespace metamerism::detail {

Matrix accurate_product(const MatrixView& left, const MatrixView& right) {
  Matrix result(left.rows(), right.cols());
  for (Eigen::Index i = 0; i < left.rows(); ++i) {
    for (Eigen::Index j = 0; j < right.cols(); ++j) {
      DoubleDouble total(0);
      for (Eigen::Index c = 0; c < left.cols(); ++c) {
        total = total + DoubleDouble::product(left(i, c), right(c, j));
      }
      result(i, j) = static_cast<double>(total);
    }
  }
  return result;
}

Vector colour_of(const Vector& reflectance, const MatrixView& system) {
  return accurate_product(reflectance.transpose(), system).transpose();
}

Matrix product(const MatrixView& left, const MatrixView& right) { return left * right; }

}  // namespace metamerism::detail
