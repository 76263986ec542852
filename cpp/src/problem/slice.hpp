// From a pair and a colour to a well-conditioned problem, on which every method works:
//
//   { B't : A't = z, 0 <= t <= 1 }, with [A B] orthonormal and z well inside the solid of A.
//
// That body is full-dimensional, whatever the dimension of the one that it stands for.
#pragma once

#include <optional>

#include "problem/coordinates.hpp"
#include "problem/pair.hpp"

namespace metamerism::detail {

// As a share of the solid's width along a normal: the depth from which a colour is well inside.
constexpr double kShallow = 1e-3;

struct Slice : Coordinates {
  std::shared_ptr<const Generators> generators;
  Vector z;
  Matrix first_map;  // a change in the given colour, as a row, times this is the change in z

  // The reflectance is floor + range * t.
  Vector floor;
  Vector range;
};

// Nothing if no reflectance gives the colour.
std::optional<Slice> slice_of(const Pair& pair, const Vector& colour);

// Near the surface, slice_of takes decisions by tolerance, and so ends by trying one metamer of its
// slice on the given systems. Throws NumericalError if that misses.
void check_slice(const Slice& slice, const Pair& pair, const Vector& colour);

// In the coordinates of the pair's reduction, with t = r, wherever the colour lies.
Slice plain_slice(const Pair& pair, const Vector& colour);

}  // namespace metamerism::detail
