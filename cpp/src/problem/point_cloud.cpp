#include "problem/point_cloud.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "algebra/orthonormal.hpp"
#include "algebra/products.hpp"
#include "base/limits.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

constexpr Eigen::Index kPointsForShape = 256;
// The cloud is taken to be this thick in every direction, so that its map keeps ten digits.
constexpr double kLeastThickness = 1e-6;

Matrix factor_of_covariance(const Matrix& points, const Vector& middle) {
  const Eigen::Index count = std::min(points.rows(), kPointsForShape);
  Matrix spread(count + points.cols(), points.cols());
  for (Eigen::Index i = 0; i < count; ++i)
    spread.row(i) = (points.row(i * points.rows() / count) - middle.transpose()) / std::sqrt(count);
  spread.bottomRows(points.cols()) =
      kLeastThickness * Matrix::Identity(points.cols(), points.cols());
  return triangular_factor(spread, 0);
}

}  // namespace

PointCloud::PointCloud(Matrix points) : points_(std::move(points)) {
  const auto count = static_cast<int>(points_.rows());
  const Vector middle = points_.colwise().mean();
  factor_ = factor_of_covariance(points_, middle);
  const Matrix round = product(points_.rowwise() - middle.transpose(), inverse_of_factor(factor_));

  std::vector<std::pair<float, std::int32_t>> ranked(count);
  for (int i = 0; i < count; ++i) ranked[i] = {static_cast<float>(round.row(i).norm()), i};
  std::ranges::sort(ranked, std::greater{});
  round_ = ColumnTable<float>(round_up(count, kPadding), static_cast<int>(round.cols()));
  for (int i = 0; i < round_.count(); ++i) {
    const auto [radius, row] = ranked[std::min(i, count - 1)];
    order_.push_back(row);
    round_.matrix().row(i) = round.row(row).cast<float>();
    if (i % kPadding == 0) radii_.push_back(radius);
  }
}

int PointCloud::farthest(const double* normal) const {
  const Eigen::Index width = points_.cols();
  std::array<double, kMaxJoint> storage{};
  Eigen::Map<Vector> along(storage.data(), width);
  along = factor_.lazyProduct(Eigen::Map<const Vector>(normal, width));
  const double length = along.norm();
  if (!(length > 0)) return 0;
  std::array<float, kMaxJoint> unit{};
  for (int c = 0; c < width; ++c) unit[c] = static_cast<float>(along[c] / length);
  const float error =
      static_cast<float>(width + 4) * std::numeric_limits<float>::epsilon() * (radii_[0] + 1);
  return kernels<ProductKernels>().outermost(
      {round_.view(), radii_.data(), order_.data(), rows_of(points_), error}, unit.data(), normal);
}

}  // namespace metamerism::detail
