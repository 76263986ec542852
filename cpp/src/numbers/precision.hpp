// The ladder of precisions: a sign is tried in each until it clears that precision's error bound.
#pragma once

#include <cmath>

#include "metamerism/types.hpp"
#include "numbers/double_double.hpp"
#include "numbers/wide.hpp"

namespace metamerism::detail {

// The error of one operation, relative to its operands. Wide's error is absolute, 2^-320, so its
// figure holds for operands down to 2^-64.
template <class Real>
inline constexpr double kRoundoff = 0x1p-53;
template <>
inline constexpr double kRoundoff<DoubleDouble> = 0x1p-102;
template <>
inline constexpr double kRoundoff<Wide> = 0x1p-256;

inline double reciprocal(double a) { return 1 / a; }

template <class Real>
double magnitude(const Real& a) {
  return std::abs(static_cast<double>(a));
}

// `attempt(Real{})` works in the precision of its argument, and returns false if in doubt.
template <class Attempt>
void settle(const Attempt& attempt) {
  if (!attempt(double{}) && !attempt(DoubleDouble{}) && !attempt(Wide{})) {
    throw NumericalError("a sign could not be settled even in 512-bit arithmetic");
  }
}

}  // namespace metamerism::detail
