// A facet of the joint solid: offset + sum of t_f g_f over its n + 2 free generators.
// Templates here take N = n, or kAnySize if n is known only at run time.
#pragma once

#include <algorithm>

#include "exact/lattice.hpp"

namespace metamerism::detail {

constexpr int kAnySize = -1;

template <int N>
struct Sizes {
  static constexpr int kFirst = N == kAnySize ? kMaxFirst : N;
  static constexpr int kFree = kFirst + 2;
  static constexpr int kWidth = kFirst + 3;

  static int first(const Lattice& lattice) { return N == kAnySize ? lattice.n() : N; }
};

// An edge pins the free generator in one place at 0 or 1.
struct Pin {
  std::uint8_t place;
  std::uint8_t value;
};

template <int N>
struct Facet {
  std::array<Split, Sizes<N>::kWidth> offset{};  // the sum of the generators held at 1
  std::uint64_t name = 0;
  std::array<std::int16_t, Sizes<N>::kFree> free{};  // ascending

  void hold(const Lattice& lattice, int j, int change) {
    const double times = change * lattice.length(j);
    for (int c = 0; c < Sizes<N>::first(lattice) + 3; ++c)
      offset[c].add(lattice.direction(j)[c], times);
    name += static_cast<std::uint64_t>(change) * lattice.held_name(j);
  }

  [[nodiscard]] std::uint64_t edge_name(const Lattice& lattice, Pin pin) const {
    const int j = free[pin.place];
    return name - lattice.free_name(j) + pin.value * lattice.held_name(j);
  }

  // The facet across an edge, where `entering`, held until now at `was`, becomes free.
  [[nodiscard]] Facet across(const Lattice& lattice, Pin pin, int entering, int was) const {
    Facet next = *this;
    next.hold(lattice, free[pin.place], pin.value);
    next.hold(lattice, entering, -was);
    next.name += lattice.free_name(entering) - lattice.free_name(free[pin.place]);
    next.free[pin.place] = static_cast<std::int16_t>(entering);
    const int last = Sizes<N>::first(lattice) + 1;
    const auto order = [&](int i) {
      std::tie(next.free[i], next.free[i + 1]) = std::minmax({next.free[i], next.free[i + 1]});
    };
    for (int i = 0; i < last; ++i) order(i);
    for (int i = last - 1; i >= 0; --i) order(i);
    return next;
  }
};

}  // namespace metamerism::detail
