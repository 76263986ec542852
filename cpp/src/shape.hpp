// What a method finds, in the coordinates of its slice.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <vector>

#include "limits.hpp"
#include "metamerism/types.hpp"

namespace metamerism::detail {

// Entries past the body's dimension are 0.
using Point = std::array<double, kMaxSecond>;

inline Eigen::Map<const Eigen::Vector4d> vec(const Point& point) {
  return Eigen::Map<const Eigen::Vector4d>(point.data());
}

inline Point point_of(const Eigen::Vector4d& vector) {
  return {vector[0], vector[1], vector[2], vector[3]};
}

// Bounds are widened by this share, to cover rounding in the sums behind them.
constexpr double kBoundPadding = 1e-9;

struct Shape {
  double volume = 0;
  std::array<double, 2> bounds{};
  Point centroid{};
  // The body is their convex hull.
  std::vector<Point> points;
  // Writes the reflectance behind a point. Empty if the points lie outside the true body.
  std::function<void(std::size_t, double*)> reflectance;
  // Whether a reflectance may take any value at wavelengths that neither system sees.
  bool any_where_unseen = true;
};

}  // namespace metamerism::detail
