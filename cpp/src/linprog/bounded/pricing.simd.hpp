// The sign of every generator's cost, and the sum of those that are positive. Spectra are smooth,
// so the signs change only a few times, and the sum is a few differences of running totals.
#pragma once

#include "kernels/simd.hpp"
#include "linprog/bounded/pivot.hpp"

namespace metamerism::detail::METAMERISM_KERNELS {

struct Priced {
  int changes;   // an even number, listed in the scratch; the first is to positive
  int doubtful;  // costs that are within `error` times the size of their row
};

// Appends first + i for each bit i. Four are written in any case, as a loop would be mispredicted.
inline std::int32_t* list_bits(std::uint64_t bits, int first, std::int32_t* out) {
  std::int32_t* const end = out + std::popcount(bits);
  do {
    for (int i = 0; i < 4; ++i, bits &= bits - 1) *out++ = first + std::countr_zero(bits);
  } while (bits != 0);
  return end;
}

// Writes normal . g_j in float to scratch.costs. Width is 0 if it is known only at run time.
template <int Width>
Priced price_all(const Program& program, const double* normal, float error,
                 const Scratch& scratch) {
  const Columns<float> table = program.rounded;
  const int width = Width > 0 ? Width : program.rows.width;
  float weights[Width > 0 ? Width : kMaxJoint];
  for (int c = 0; c < width; ++c) weights[c] = static_cast<float>(normal[c]);
  float* const costs = scratch.costs;
  std::int32_t* end = scratch.changes;
  Pack<float> doubtful{};
  std::uint64_t last = 0;
  for (int word = 0; word < table.count; word += kPadding) {
    std::uint64_t positive = 0;
    const int bits = std::min(kPadding, table.count - word);
    for (int bit = 0; bit < bits; bit += kLanes<float>) {
      const float* const column = table.data + word + bit;
      Pack<float> cost{};
      for (int c = 0; c < width; ++c) cost += weights[c] * load(column + c * table.stride);
      store(costs + word + bit, cost);
      if (error > 0) {
        const Pack<float> limit = error * load(column + width * table.stride);
        doubtful += flip_by<float>(cost, cost) < limit ? broadcast(1.0F) : Pack<float>{};
      }
      constexpr unsigned kAll = (1U << static_cast<unsigned>(kLanes<float>)) - 1;
      positive |= std::uint64_t{lanes_at_least(Pack<float>{}, cost) ^ kAll}
                  << static_cast<unsigned>(bit);
    }
    end = list_bits(positive ^ (positive << 1U | last), word, end);
    last = positive >> 63U;
  }
  *end = table.count;
  return {static_cast<int>(end - scratch.changes) + static_cast<int>(last),
          static_cast<int>(fold<float>(doubtful, kAdd))};
}

// Subtracts the first Count columns of the positive generators, or all of them if that is 0.
template <int Count>
void subtract_positive(const Program& program, const std::int32_t* changes, int count,
                       double* from) {
  const int width = program.rows.width;
  double sums[Count > 0 ? Count : kMaxJoint] = {};
  for (int i = 0; i < count; i += 2) {
    const double* const start = program.totals + changes[i] * width;
    const double* const end = program.totals + changes[i + 1] * width;
    for (int c = 0; c < (Count > 0 ? Count : width); ++c) sums[c] += end[c] - start[c];
  }
  for (int c = 0; c < (Count > 0 ? Count : width); ++c) from[c] -= sums[c];
}

}  // namespace metamerism::detail::METAMERISM_KERNELS
