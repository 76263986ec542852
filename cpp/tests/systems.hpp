// Enough of a test harness to need nothing installed, even when cross-compiling.
#pragma once

#include <cmath>
#include <metamerism/metamerism.hpp>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

using Tests = std::vector<std::pair<const char*, void (*)()>>;
Tests body_tests();
Tests control_tests();

inline void check(bool holds, const std::string& claim) {
  if (!holds) throw std::logic_error(claim);
}

inline bool near(double value, double expected, double tolerance = 1e-9) {
  return std::abs(value - expected) <= tolerance * std::abs(expected);
}

template <class Error, class Action>
bool throws(const Action& action) {
  try {
    action();
  } catch (const Error&) {
    return true;
  }
  return false;
}

// Three bell-shaped sensors, under a light that `ripple` shapes.
inline metamerism::Matrix bells(int q, double ripple) {
  metamerism::Matrix system(q, 3);
  for (int j = 0; j < q; ++j) {
    const double x = (j + 0.5) / q;
    for (int c = 0; c < 3; ++c) {
      system(j, c) = std::exp(-30 * std::pow(x - 0.25 * (c + 1), 2)) * (1.5 + std::sin(ripple * x));
    }
  }
  return system;
}

inline std::vector<metamerism::Method> every_method() {
  return {metamerism::Adaptive{}, metamerism::Exact{}, metamerism::LP{600},
          metamerism::HalfSpace{40'000}, metamerism::FiveTransition{300}};
}
