// The point of a body with the largest CIEDE2000 from a reference colour.
#pragma once

#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "base/ciede2000.hpp"
#include "problem/coordinates.hpp"
#include "problem/oracle.hpp"

namespace metamerism::detail {

struct Drift {
  double delta_e = 0;
  // The point, as a weighted mean of some of the oracle's.
  std::vector<std::pair<Support, double>> parts;
};

struct DriftQuestion {
  Tristimulus reference;
  Tristimulus white;
  double rtol;   // the search ends when no part of the body seems to differ by this share more
  double known;  // the difference of some point. If none is farther, the answer has no parts
  double enough = HUGE_VAL;  // it also ends at a point that differs by this much
};

// The coordinates lead to CIE XYZ. `outline` is a shape's, if there is one.
Drift largest_drift(const Oracle& oracle, const Coordinates& coordinates,
                    const DriftQuestion& question, const Context& context,
                    std::span<const Support> outline = {});

}  // namespace metamerism::detail
