// Half-space intersection, by Qhull.
#pragma once

#include <vector>

#include "base/context.hpp"
#include "geometry/polytope.hpp"

namespace metamerism::detail {

struct Intersection {
  std::vector<Point> vertices;
  std::vector<std::size_t> binding;  // the half-spaces that touch it, in ascending order
  double volume = 0;
  Point centroid{};
};

// The vertices of an intersection, from the hull of its polar points.
std::vector<Point> polar_vertices(const Polytope& polar_hull);

// Of the half-spaces p . x <= 1 for each polar point p, which must enclose a bounded region.
Intersection intersect(const std::vector<Point>& polar, int d, const Context& context);

}  // namespace metamerism::detail
