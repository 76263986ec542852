// An order of points in which each is usually near the one before.
#pragma once

#include <span>

#include "base/point.hpp"

namespace metamerism::detail {

// Only the first `axes` entries of a point count, and the rest go along with them.
void put_neighbours_together(std::span<Point> points, int axes, bool ascending = true);

}  // namespace metamerism::detail
