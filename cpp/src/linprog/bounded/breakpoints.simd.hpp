// The generators in the order in which their costs change sign, as y moves along a ray.
//
// Only the first few are ever wanted, so they are not sorted. Each has a key: the step at which it
// changes sign, as a float, with its own number in the lowest bits. Keys compare as unsigned
// integers, among which negative steps and NaN come last. Each lane keeps its two least, and the
// least of all those is next.
#pragma once

#include <limits>

#include "kernels/simd.hpp"
#include "linprog/bounded/pivot.hpp"

namespace metamerism::detail::METAMERISM_KERNELS {

// N constraints, or 0 for a number that is known only at run time.
template <int N>
class Breakpoints {
 public:
  // In one pass, it moves the costs by `last_step` at their old rates, and finds the new rates and
  // keys.
  Breakpoints(const Program& program, const Scratch& scratch, float last_step, const float* ray)
      : keys_(scratch.keys),
        count_(program.rounded.count),
        number_bits_(std::bit_ceil(static_cast<std::uint32_t>(program.rounded.stride)) - 1) {
    const Columns<float> table = program.rounded;
    const Scratch to = scratch;  // copies, which the stores below cannot change
    const std::uint32_t step_bits = ~number_bits_;
    Least least;
    Keys numbers = lane_numbers();
    for (int j = 0; j < table.count; j += kLanes<float>, numbers += kLanes<float>) {
      const Pack<float> cost = load(to.costs + j) - last_step * load(to.rates + j);
      Pack<float> rate{};
      for (int c = 0; c < (N > 0 ? N : program.n); ++c)
        rate += ray[c] * load(table.data + c * table.stride + j);
      const Keys keys = (std::bit_cast<Keys>(approximate_ratio(cost, rate)) & step_bits) | numbers;
      store(to.costs + j, cost);
      store(to.rates + j, rate);
      store(to.keys + j, keys);
      least.offer(keys);
    }
    least_ = least;
  }

  // The number of the next generator, or -1 if no more change sign.
  int next() {
    auto key = fold<std::uint32_t>(least_.first, kMin);
    if (key < untaken_) {  // a lane has run dry
      refill();
      key = fold<std::uint32_t>(least_.first, kMin);
    }
    const auto taken = least_.first == key;
    least_.first = taken ? least_.second : least_.first;
    least_.second = taken ? broadcast(kDry) : least_.second;
    untaken_ = key + 1;
    const auto j = static_cast<int>(key & number_bits_);
    return key < kNever && j < count_ ? j : -1;
  }

 private:
  using Keys = Pack<std::uint32_t>;
  static constexpr std::uint32_t kDry = 0;
  static constexpr std::uint32_t kNone = ~0U;
  static constexpr auto kNever =
      std::bit_cast<std::uint32_t>(std::numeric_limits<float>::infinity());

  struct Least {
    Keys first = broadcast(kNone);
    Keys second = broadcast(kNone);

    void offer(Keys keys) {
      second = kMin(second, kMax(first, keys));
      first = kMin(first, keys);
    }
  };

  void refill() {
    least_ = {};
    for (int j = 0; j < count_; j += kLanes<float>) {
      const auto keys = std::bit_cast<Keys>(load(keys_ + j));
      least_.offer(keys < untaken_ ? broadcast(kNone) : keys);
    }
  }

  const float* keys_;
  int count_;
  std::uint32_t number_bits_;
  std::uint32_t untaken_ = 0;  // all the keys under this have been taken
  Least least_;
};

}  // namespace metamerism::detail::METAMERISM_KERNELS
