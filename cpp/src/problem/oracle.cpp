#include "problem/oracle.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "algebra/span.hpp"

namespace metamerism::detail {
namespace {

// In a body's coordinates: the least width that stands clear of another solver's misses.
constexpr double kLeastWidth = 1e-9;

// Weights whose magnitudes sum to more than this extrapolate too far to be of use.
constexpr double kMostWeight = 4;

}  // namespace

void put_nearest_first(Query& query, int d) {
  const auto nearness = [&](const Support* known) {
    return vec(known->direction).dot(vec(query.direction));
  };
  std::swap(query.near[0], *std::ranges::max_element(std::span(query.near).first(d), {}, nearness));
}

Eigen::Vector4d weights_of(const Query& query, int d) {
  if (d == 0 || query.near[d - 1] == nullptr) return Eigen::Vector4d::Zero();
  Eigen::Matrix4d directions = Eigen::Matrix4d::Identity();
  for (int i = 0; i < d; ++i) directions.col(i) = vec(query.near[i]->direction);
  Eigen::Vector4d weights = Eigen::Vector4d::Zero();
  if (d == 4) {
    weights = directions.inverse() * vec(query.direction);
  } else {
    weights.head<3>() = directions.topLeftCorner<3, 3>().inverse() * vec(query.direction).head<3>();
  }
  if (!(weights.lpNorm<1>() < kMostWeight)) weights.setZero();
  return weights;
}

void throw_not_a_metamer() {
  throw NumericalError("the LP solver gave a reflectance that is not a metamer");
}

Shape Oracle::shape_of(std::vector<Support> supports) const {
  Shape shape;
  shape.points = points_of(supports);
  shape.reflectance = [write = reflectance_writer(),
                       supports = std::make_shared<std::vector<Support>>(std::move(supports))](
                          std::size_t i, double* out) { write((*supports)[i], out); };
  return shape;
}

std::vector<Support> spanning_simplex(const Oracle& oracle, double slack) {
  std::vector<Support> simplex{oracle.support({Point{1}, {}, slack})};
  const Eigen::Vector4d base = vec(simplex[0].point);
  Span span;
  for (int i = 0; i < oracle.dimension(); ++i) {
    const Point across = span.outside(oracle.dimension());
    const Support ahead = oracle.support({across, {&simplex[0]}, slack});
    const Support behind = oracle.support({point_of(-vec(across)), {&simplex[0]}, slack});
    const bool forward = vec(across).dot(vec(ahead.point) + vec(behind.point) - 2 * base) > 0;
    simplex.push_back(forward ? ahead : behind);
    const Eigen::Vector4d edge = vec(simplex.back().point) - base;
    if (!(std::abs(vec(across).dot(edge)) > kLeastWidth)) {
      throw NumericalError("the body is too thin to measure");
    }
    span.add(edge);
  }
  return simplex;
}

Point point_inside(const Oracle& oracle) {
  Eigen::Vector4d mean = Eigen::Vector4d::Zero();
  for (const Support& corner : spanning_simplex(oracle))
    mean += vec(corner.point) / (oracle.dimension() + 1);
  return point_of(mean);
}

std::vector<Point> points_of(const std::vector<Support>& supports) {
  std::vector<Point> points;
  points.reserve(supports.size());
  for (const Support& support : supports) points.push_back(support.point);
  return points;
}

}  // namespace metamerism::detail
