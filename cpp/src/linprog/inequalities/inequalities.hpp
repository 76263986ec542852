// Maximise cost . x subject to lower <= G x <= upper, for few unknowns and many rows.
#pragma once

#include <cstdint>
#include <vector>

#include "base/context.hpp"
#include "base/point.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/tables.hpp"

namespace metamerism::detail {

// No row of G is longer than `longest_row`. The bounds are padded, with values either side of 0.
struct Inequalities {
  Columns<double> columns;
  Rows<double> rows;
  Columns<float> unit_rows;  // each times its entry of row_scales
  const double* row_scales;
  const double* lower;
  const double* upper;
  const float* unit_lower;  // the same for the unit rows
  const float* unit_upper;
  double longest_row;
  int first_watched;  // the first of the rows whose multipliers are wanted
};

// As many independent rows as there are unknowns, each held at one of its bounds.
struct ActiveSet {
  std::vector<std::int32_t> rows;
  std::vector<std::int8_t> sides;  // 1 at the upper bound, and -1 at the lower
  // About how far every bound has been moved out. It is 0 unless rounding leaves no x at all, or so
  // many rows meet in a point that the search stalls there.
  double widening = 0;
};

struct InequalityOptimum {
  ActiveSet active;
  std::vector<double> x;
  double bound = 0;        // on cost . x, by weak duality
  Slope watched{};         // those multipliers
  double sensitivity = 0;  // the sum of the multipliers' magnitudes
  double error = 0;        // how far rounding and widening may have moved cost . x or the bound
};

enum class Outcome : std::uint8_t { kSolved, kInfeasible, kFailed };

struct InequalityKernels {
  // Starts from optimum.active. That is `feasible` if it came from a solved program with the same
  // bounds, and may otherwise be any active set.
  Outcome (*solve)(const Inequalities& program, const double* cost, bool feasible,
                   InequalityOptimum& optimum, const Context& context);

  template <InstructionSet>
  static InequalityKernels compiled_for();
};

}  // namespace metamerism::detail
