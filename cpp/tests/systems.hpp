// What the tests share.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <metamerism/metamerism.hpp>
#include <vector>

namespace mm = metamerism;

// Within a share of the expected value, however small that is.
inline doctest::Approx near(double expected, double share = 1e-9) {
  return doctest::Approx(expected).epsilon(share).scale(1e-200);  // with 0, nothing is near 0
}

inline mm::Vector grey(const mm::Matrix& system, double level) {
  return level * system.colwise().sum();
}

// Three bell-shaped sensors, under a light that `ripple` shapes.
inline mm::Matrix bells(int q, double ripple) {
  mm::Matrix system(q, 3);
  for (int j = 0; j < q; ++j) {
    const double x = (j + 0.5) / q;
    for (int c = 0; c < 3; ++c) {
      system(j, c) = std::exp(-30 * std::pow(x - 0.25 * (c + 1), 2)) * (1.5 + std::sin(ripple * x));
    }
  }
  return system;
}

inline std::vector<mm::Method> every_method() {
  return {mm::Adaptive{}, mm::Exact{}, mm::LP{600}, mm::HalfSpace{40'000}, mm::FiveTransition{300}};
}
