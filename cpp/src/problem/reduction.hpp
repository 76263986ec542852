// The change of coordinates that makes any pair of systems well rounded: A is made orthonormal, its
// span is removed from B, and what is left of B is made orthonormal.
#pragma once

#include <memory>

#include "algebra/products.hpp"
#include "linprog/bounded/generators.hpp"

namespace metamerism::detail {

// For a row [a b] of the input, the reduced row is [a', b'] with
//
//   a' = a * first_map,     b' = (b - a * regression) * second_map,
//   a  = a' * first_back,   b  = a * regression + b' * second_back.
//
// Dependent directions are dropped, so a' and b' may be narrower than a and b.
struct Reduction {
  std::shared_ptr<const Generators> generators;
  Matrix first_map;
  Matrix first_back;
  Matrix regression;
  Matrix second_map;
  Matrix second_back;
  double volume_scale;  // |det second_back|, or 0 if it is not square
};

// A direction is dependent if its singular value is at most `tolerance`, with each column of
// [A B] measured in its entry of `units`.
Reduction reduce(const Matrix& rows, int n, const Vector& units, double tolerance);

}  // namespace metamerism::detail
