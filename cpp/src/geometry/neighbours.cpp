#include "geometry/neighbours.hpp"

#include <algorithm>

namespace metamerism::detail {

// By halving along the widest axis.
void put_neighbours_together(std::span<Point> points, int axes, bool ascending) {
  if (points.size() < 3) return;
  Eigen::Vector4d low = vec(points[0]);
  Eigen::Vector4d high = low;
  for (const Point& point : points) {
    low = low.cwiseMin(vec(point));
    high = high.cwiseMax(vec(point));
  }
  Eigen::Index axis = 0;
  if ((high - low).head(axes).maxCoeff(&axis) == 0) return;
  const std::size_t half = points.size() / 2;
  std::ranges::nth_element(
      points, points.begin() + static_cast<std::ptrdiff_t>(half), {},
      [&](const Point& point) { return ascending ? point[axis] : -point[axis]; });
  put_neighbours_together(points.first(half), axes, ascending);
  put_neighbours_together(points.subspan(half), axes, !ascending);
}

}  // namespace metamerism::detail
