#include "linprog/generators.hpp"

#include <utility>

#include "base/tolerances.hpp"

namespace metamerism::detail {

Generators::Generators(Matrix rows, int n) : rows_(std::move(rows)), n_(n) {
  rows_ = (rows_.array().abs() < kNegligible).select(0, rows_);
  columns_ = ColumnTable<double>(rows_);
  rounded_ = ColumnTable<float>(rows_);

  Eigen::MatrixXd rest = first();  // Gaussian elimination with partial pivoting
  for (int i = 0; i < n_; ++i) {
    Eigen::Index j = 0;
    rest.col(i).cwiseAbs().maxCoeff(&j);
    cold_basis_[i] = static_cast<std::int16_t>(j);
    for (int c = i + 1; c < n_; ++c) rest.col(c) -= rest(j, c) / rest(j, i) * rest.col(i);
  }
}

}  // namespace metamerism::detail
