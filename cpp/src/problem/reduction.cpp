#include "problem/reduction.hpp"

#include <Eigen/Householder>
#include <Eigen/SVD>
#include <algorithm>
#include <utility>

#include "base/numbers/double_double.hpp"

namespace metamerism::detail {
namespace {

// Each removal of A from B gains as many digits as A is orthonormal to, which is at least four.
constexpr int kRemovalPasses = 3;

// columns * map is orthonormal, and back undoes it.
struct Whitening {
  Matrix map;
  Matrix back;
  double determinant;
};

// Reflects `matrix` until its first `count` columns are upper triangular. Eigen's QR classes do
// the same, but are slow to compile.
void triangulate(Eigen::MatrixXd& matrix, Eigen::Index count) {
  Eigen::VectorXd workspace(matrix.cols());
  for (Eigen::Index c = 0; c < count; ++c) {
    const Eigen::Index rows = matrix.rows() - c;
    Eigen::VectorXd mirror(rows - 1);
    double tau = 0;
    double length = 0;
    matrix.col(c).tail(rows).makeHouseholder(mirror, tau, length);
    matrix.bottomRightCorner(rows, matrix.cols() - c)
        .applyHouseholderOnTheLeft(mirror, tau, workspace.data());
    matrix.col(c).tail(rows - 1).setZero();
  }
}

Whitening whiten(const Matrix& columns, const Vector& units, double tolerance, Eigen::Index most) {
  const Eigen::Index width = columns.cols();
  if (width == 0) return {{}, {}, 1};
  Eigen::MatrixXd scaled = Eigen::MatrixXd::Zero(std::max(columns.rows(), width), width);
  scaled.topRows(columns.rows()) = columns * units.cwiseInverse().asDiagonal();
  triangulate(scaled, width);
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(scaled.topRows(width),
                                                                         Eigen::ComputeFullV);
  const Eigen::Index rank = std::min(most, (svd.singularValues().array() > tolerance).count());
  const Vector sizes = svd.singularValues().head(rank);
  Matrix axes = svd.matrixV().leftCols(rank);
  for (Eigen::Index c = 0; c < width; ++c) {
    if (columns.col(c).isZero(0)) axes.row(c).setZero();  // a dead channel stays exactly 0
  }
  return {units.cwiseInverse().asDiagonal() * axes * sizes.cwiseInverse().asDiagonal(),
          sizes.asDiagonal() * axes.transpose() * units.asDiagonal(),
          rank == width ? sizes.cwiseProduct(units).prod() : 0};
}

}  // namespace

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

// Each reduced row is an accurate product of its own input row. So zero rows stay zero, dim rows
// keep their digits, and nothing cancels when B is nearly in the span of A.
Reduction reduce(const Matrix& rows, int n, const Vector& units, double tolerance) {
  const Eigen::Index q = rows.rows();
  const Eigen::Index m = rows.cols() - n;
  Whitening first = whiten(rows.leftCols(n), units.head(n), tolerance, q);
  const Matrix a = accurate_product(rows.leftCols(n), first.map);

  Matrix regression = first.map * (a.transpose() * rows.rightCols(m));
  Matrix removal(n + m, m);
  removal << -regression, Matrix::Identity(m, m);
  Matrix rest = accurate_product(rows, removal);
  for (int pass = 0; pass < kRemovalPasses; ++pass) {
    const Matrix overlap = a.transpose() * rest;
    rest -= a * overlap;
    regression += first.map * overlap;
  }
  Whitening second = whiten(rest, units.tail(m), tolerance, q - a.cols());

  removal.topRows(n) = -regression;
  Matrix reduced(q, a.cols() + second.map.cols());
  reduced.leftCols(a.cols()) = a;
  reduced.rightCols(second.map.cols()) = accurate_product(rows, removal * second.map);
  return {std::make_shared<Generators>(std::move(reduced), static_cast<int>(a.cols())),
          std::move(first.map),
          std::move(first.back),
          std::move(regression),
          std::move(second.map),
          std::move(second.back),
          second.determinant};
}

Matrix complement(const Matrix& span, const Vector& units) {
  const Eigen::Index width = span.cols();
  Eigen::MatrixXd reflected(width, span.rows() + width);
  reflected.leftCols(span.rows()) = (span * units.cwiseInverse().asDiagonal()).transpose();
  reflected.rightCols(width).setIdentity();
  triangulate(reflected, span.rows());
  const Matrix normals =
      reflected.bottomRightCorner(width - span.rows(), width) * units.cwiseInverse().asDiagonal();
  return normals.rowwise().normalized();
}

}  // namespace metamerism::detail
