#include "oracle.hpp"

#include <utility>

#include "polytope.hpp"
#include "simplex.hpp"

namespace metamerism::detail {

Support Oracle::support(const Point& direction, const Support* near) const {
  const Basis& start = near != nullptr ? near->basis : generators_->cold_basis();
  const Optimum optimum = maximise(*generators_, z_, direction.data(), start);
  return {direction, optimum.point, optimum.bound, start, optimum.basis};
}

void Oracle::reflectance(const Support& support, double* out) const {
  maximise(*generators_, z_, support.direction.data(), support.start, out);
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
    if (!(std::abs(vec(across).dot(edge)) > 1e-9)) {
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

Shape shape_of(const Oracle& oracle, std::vector<Support> supports) {
  Shape shape;
  shape.points = points_of(supports);
  shape.reflectance = [oracle, supports = std::move(supports)](std::size_t i, double* out) {
    oracle.reflectance(supports[i], out);
  };
  return shape;
}

}  // namespace metamerism::detail
