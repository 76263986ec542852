// Whether points lie in a zonotope, { sum of t_j g_j : -1 <= t_j <= 1 }, for many points at once.
#pragma once

#include <cstdint>

#include "base/limits.hpp"
#include "kernels/dispatch.hpp"
#include "kernels/tables.hpp"

namespace metamerism::detail {

constexpr int kSiftedAtOnce = 16;  // the lanes of the widest register

// g_j is lengths[j] times a unit row. The sums over them may be off by up to `rounding`.
template <class T>
struct Zonotope {
  Rows<T> directions;
  const T* lengths;
  T rounding;
};

// Each has an entry for each channel, and then for each point.
template <class T>
struct SiftedPoints {
  T points[kMaxJoint][kSiftedAtOnce];
  T normals[kMaxJoint][kSiftedAtOnce];  // where the search starts, and where it ended
};

// Bit i is for point i. It is `reached` if some t gives it to within twice the rounding, and
// `separated` if its normal shows it to be outside by more than the rounding.
struct Sifted {
  unsigned reached = 0;
  unsigned separated = 0;
};

struct SiftKernels {
  // `scratch` holds 2 * kSiftedAtOnce numbers for each generator.
  Sifted (*search)(const Zonotope<double>& zonotope, SiftedPoints<double>& block, int most_steps,
                   double* scratch);
  Sifted (*float32_search)(const Zonotope<float>& zonotope, SiftedPoints<float>& block,
                           int most_steps, float* scratch);
  // Tries the normals as they are.
  unsigned (*float32_separated)(const Zonotope<float>& zonotope, const SiftedPoints<float>& block);

  template <InstructionSet>
  static SiftKernels compiled_for();
};

}  // namespace metamerism::detail
