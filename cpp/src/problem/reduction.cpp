#include "problem/reduction.hpp"

#include <Eigen/SVD>
#include <algorithm>
#include <utility>

#include "algebra/orthonormal.hpp"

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

Whitening whiten(const Matrix& columns, const Vector& units, double tolerance, Eigen::Index most) {
  const Eigen::Index width = columns.cols();
  if (width == 0) return {{}, {}, 1};
  const Eigen::MatrixXd factor = triangular_factor(columns * units.cwiseInverse().asDiagonal(), 0);
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner> svd(factor,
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

// Each reduced row is an accurate product of its own input row. So zero rows stay zero, dim rows
// keep their digits, and nothing cancels when B is nearly in the span of A.
Reduction reduce(const Matrix& rows, int n, const Vector& units, double tolerance) {
  const Eigen::Index q = rows.rows();
  const Eigen::Index m = rows.cols() - n;
  Whitening first = whiten(rows.leftCols(n), units.head(n), tolerance, q);
  const Matrix a = accurate_product(rows.leftCols(n), first.map);

  Matrix regression = product(first.map, product(a.transpose(), rows.rightCols(m)));
  Matrix removal(n + m, m);
  removal << -regression, Matrix::Identity(m, m);
  Matrix rest = accurate_product(rows, removal);
  for (int pass = 0; pass < kRemovalPasses; ++pass) {
    const Matrix overlap = product(a.transpose(), rest);
    rest -= product(a, overlap);
    regression += product(first.map, overlap);
  }
  Whitening second = whiten(rest, units.tail(m), tolerance, q - a.cols());

  removal.topRows(n) = -regression;
  Matrix reduced(q, a.cols() + second.map.cols());
  reduced.leftCols(a.cols()) = a;
  reduced.rightCols(second.map.cols()) = accurate_product(rows, product(removal, second.map));
  return {std::make_shared<Generators>(std::move(reduced), static_cast<int>(a.cols())),
          std::move(first.map),
          std::move(first.back),
          std::move(regression),
          std::move(second.map),
          std::move(second.back),
          second.determinant};
}

}  // namespace metamerism::detail
