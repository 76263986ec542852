#pragma once

#include "base/point.hpp"
#include "metamerism/types.hpp"

namespace metamerism::detail {

// Those in which a body is full-dimensional and well rounded, and in which the methods work. A
// point x is the colour origin + x * back, and x = (colour - origin) * map.
struct Coordinates {
  Vector origin;
  Matrix back;
  Matrix map;
  double volume_scale = 0;  // 0 if the body is flat

  [[nodiscard]] Vector colour_at(const Point& point) const {
    return origin + back.transpose().lazyProduct(vec(point).head(dimension()));
  }
  [[nodiscard]] int dimension() const { return static_cast<int>(back.rows()); }
};

}  // namespace metamerism::detail
