#include "algebra/orthonormal.hpp"

#include <algorithm>

namespace metamerism::detail {
namespace {

// A remainder that shrinks to this share as it is cleaned was only rounding within the span.
constexpr double kLeastLeft = 1e-15;

// next(rest, turn) names the row of `rest` that is to give an axis, or is negative if none is.
template <class Next>
Orthonormal orthonormal(const MatrixView& vectors, Eigen::Index turns, const Next& next) {
  Matrix rest = vectors;
  const Eigen::Index most = std::min(rest.rows(), rest.cols());
  Orthonormal found{Matrix(most, rest.cols()), Matrix::Zero(rest.rows(), most), {}};
  Eigen::Index rank = 0;
  for (Eigen::Index turn = 0; turn < turns && rank < most; ++turn) {
    const Eigen::Index chosen = next(rest, turn);
    if (chosen < 0) continue;
    Vector axis = rest.row(chosen);
    rest.row(chosen).setZero();
    const double before = axis.norm();
    found.shares.row(chosen).head(rank) += remove_parts(found.axes.topRows(rank), axis);
    const double length = axis.norm();
    if (!(length > kLeastLeft * before)) continue;
    found.shares(chosen, rank) = length;
    found.axes.row(rank) = axis /= length;
    for (Eigen::Index i = 0; i < rest.rows(); ++i) {
      const double share = rest.row(i).dot(axis);
      found.shares(i, rank) += share;
      rest.row(i) -= share * axis;
    }
    found.from.push_back(static_cast<std::int32_t>(chosen));
    ++rank;
  }
  return {found.axes.topRows(rank), found.shares.leftCols(rank), std::move(found.from)};
}

}  // namespace

Vector remove_parts(const MatrixView& axes, Eigen::Ref<Vector> vector) {
  Vector shares = Vector::Zero(axes.rows());
  for (int pass = 0; pass < 2; ++pass) {
    for (Eigen::Index i = 0; i < axes.rows(); ++i) {
      const double share = axes.row(i).dot(vector);
      shares[i] += share;
      vector -= share * axes.row(i);
    }
  }
  return shares;
}

Orthonormal orthonormal_in_order(const MatrixView& vectors, double least) {
  return orthonormal(vectors, vectors.rows(), [&](Matrix& rest, Eigen::Index i) -> Eigen::Index {
    if (rest.row(i).norm() > least * vectors.row(i).norm()) return i;
    rest.row(i).setZero();  // so that it has no share in a later axis
    return -1;
  });
}

Orthonormal orthonormal_longest_first(const MatrixView& vectors, double least) {
  return orthonormal(vectors, vectors.cols(), [&](const Matrix& rest, Eigen::Index /*turn*/) {
    Eigen::Index longest = -1;
    double most = least * least;
    for (Eigen::Index i = 0; i < rest.rows(); ++i) {
      if (const double square = rest.row(i).squaredNorm(); square > most)
        most = square, longest = i;
    }
    return longest;
  });
}

Matrix triangular_factor(const MatrixView& columns, double least) {
  const Orthonormal found = orthonormal_in_order(Matrix(columns.transpose()), least);
  Matrix factor = Matrix::Zero(columns.cols(), columns.cols());
  for (Eigen::Index i = 0; i < found.axes.rows(); ++i)
    factor.row(found.from[i]) = found.shares.col(i);
  return factor;
}

Matrix inverse_of_factor(const Matrix& factor) {
  Matrix inverse = Matrix::Zero(factor.rows(), factor.cols());
  for (Eigen::Index c = 0; c < factor.cols(); ++c) {
    if (factor(c, c) == 0) continue;
    inverse(c, c) = 1;
    for (Eigen::Index b = 0; b < c; ++b) inverse.col(c) -= factor(b, c) * inverse.col(b);
    inverse.col(c) /= factor(c, c);
  }
  return inverse;
}

// Q is taken as it was found, as the columns times the map would lose the digits of a thin span.
Matrix dual_columns(const MatrixView& columns, double least) {
  const Orthonormal found = orthonormal_in_order(Matrix(columns.transpose()), least);
  Matrix dual = Matrix::Zero(columns.rows(), columns.cols());
  for (Eigen::Index i = found.axes.rows() - 1; i >= 0; --i) {
    auto column = dual.col(found.from[i]);
    column = found.axes.row(i);
    for (Eigen::Index later = i + 1; later < found.axes.rows(); ++later)
      column -= found.shares(found.from[later], i) * dual.col(found.from[later]);
    column /= found.shares(found.from[i], i);
  }
  return dual;
}

Matrix complement(const Matrix& span, const Vector& units) {
  // Of the remainders of the unit vectors, the longest is at least 1 / sqrt(their number) until the
  // axes span all.
  constexpr double kLeftToSpan = 0.01;
  const Vector per_unit = units.cwiseInverse();
  const Matrix axes = orthonormal_in_order(span * per_unit.asDiagonal(), 0).axes;
  Matrix rest = Matrix::Identity(span.cols(), span.cols());
  for (Eigen::Index c = 0; c < rest.rows(); ++c) remove_parts(axes, rest.row(c).transpose());
  Matrix normals =
      orthonormal_longest_first(rest, kLeftToSpan).axes.topRows(span.cols() - span.rows()) *
      per_unit.asDiagonal();
  for (auto normal : normals.rowwise()) normal.normalize();
  return normals;
}

}  // namespace metamerism::detail
