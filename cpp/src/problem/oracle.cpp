#include "problem/oracle.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/span.hpp"
#include "linprog/simplex.hpp"

namespace metamerism::detail {
namespace {

// In a slice's coordinates: how far another solver's metamer may miss the colour, which is ten
// times what HiGHS can be asked for, and the least width that stands clear of such misses.
constexpr double kSolverMiss = 1e-9;
constexpr double kLeastWidth = 1e-9;

}  // namespace

Support Oracle::support(const Point& direction, const Support* near) const {
  const Generators& g = *generators_;
  if (!solver_) {
    const Basis& start = near != nullptr ? near->basis : g.cold_basis();
    const Optimum optimum = maximise(g, z_, direction.data(), start);
    return {direction, optimum.point, optimum.bound, start, optimum.basis, nullptr};
  }
  auto [r, bound] = solver_(g.second().lazyProduct(vec(direction).head(g.d())));
  const bool valid =
      r.size() == g.count() && r.allFinite() && r.minCoeff() >= 0 && r.maxCoeff() <= 1;
  if (!valid || std::isnan(bound) ||
      !((g.first().transpose().lazyProduct(r) - z_).norm() < kSolverMiss)) {
    throw NumericalError("the LP solver gave a reflectance that is not a metamer");
  }
  Point point{};
  for (int c = 0; c < g.d(); ++c) point[c] = g.second().col(c).dot(r);
  return {direction, point, bound, {}, {}, std::make_shared<const Vector>(std::move(r))};
}

Shape Oracle::shape_of(std::vector<Support> supports) const {
  Shape shape;
  shape.points = points_of(supports);
  shape.reflectance = [g = generators_, z = z_, supports = std::move(supports)](std::size_t i,
                                                                                double* out) {
    const Support& support = supports[i];
    if (support.reflectance) {
      std::ranges::copy(*support.reflectance, out);
    } else {
      maximise(*g, z, support.direction.data(), support.start, out);
    }
  };
  return shape;
}

std::vector<Support> spanning_simplex(const Oracle& oracle) {
  std::vector<Support> simplex{oracle.support({1}, nullptr)};
  const Eigen::Vector4d base = vec(simplex[0].point);
  Span span;
  for (int i = 0; i < oracle.dimension(); ++i) {
    const Point across = span.outside(oracle.dimension());
    const Support ahead = oracle.support(across, &simplex[0]);
    const Support behind = oracle.support(point_of(-vec(across)), &simplex[0]);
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

std::vector<Point> points_of(const std::vector<Support>& supports) {
  std::vector<Point> points;
  points.reserve(supports.size());
  for (const Support& support : supports) points.push_back(support.point);
  return points;
}

}  // namespace metamerism::detail
