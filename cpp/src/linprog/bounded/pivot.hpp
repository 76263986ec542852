// What the quick path of the simplex takes and gives.
#pragma once

#include <array>
#include <cstdint>

#include "base/point.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/tables.hpp"

namespace metamerism::detail {

// Maximise k . B'r subject to A'r = z and 0 <= r <= 1. The tables hold [A B].
struct Program {
  int n;
  Rows<double> rows;
  Columns<double> columns;
  Columns<float> rounded;  // with one more column: the largest magnitude in each row
  const double* totals;    // row j is the sum of the rows before j
  const double* z;
};

// The n wavelengths whose reflectance is free to lie between 0 and 1.
using Basis = std::array<std::int16_t, kMaxConstraints>;

struct Optimum {
  Point point;                               // B'r
  std::array<double, kMaxConstraints> dual;  // y
  double bound;                              // y . z + sum of max(0, k . B_j - y . A_j)
  Basis basis;
};

// Each has room for the stride of the tables, and the last for a few more.
struct Scratch {
  float *costs, *rates, *keys;
  std::int32_t* changes;
};

struct PivotKernels {
  // Improves optimum.basis, and returns true if it then proves optimal. `reflectance` may be null.
  bool (*pivot)(const Program& program, const double* k, Optimum& optimum, const Scratch& scratch,
                double* reflectance);

  // Pivots from an estimate of the dual, and sets optimum.basis if that ends well.
  void (*guess)(const Program& program, const double* k, const Slope& dual, Optimum& optimum,
                const Scratch& scratch);

  template <InstructionSet>
  static PivotKernels compiled_for();
};

}  // namespace metamerism::detail
