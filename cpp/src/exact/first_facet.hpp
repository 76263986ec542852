// Where the walk starts: the facet through which a ray from inside the body leaves it.
#pragma once

#include "context.hpp"
#include "exact/crossing.hpp"
#include "random.hpp"
#include "shape.hpp"

namespace metamerism::detail {

// The facet whose free generators are spread over the spectrum, and which faces along `ray`.
template <int N>
Facet<N> any_facet(const Lattice& lattice, const std::array<double, Sizes<N>::kWidth>& ray) {
  Facet<N> facet;
  const int free = Sizes<N>::first(lattice) + 2;
  for (int f = 0; f < free; ++f) {
    facet.free[f] = static_cast<std::int16_t>((2 * f + 1) * lattice.count() / (2 * free));
    facet.name += lattice.free_name(facet.free[f]);
  }
  const std::vector<bool> held = held_by<N>(lattice, facet.free, ray);
  for (int j = 0; j < lattice.count(); ++j) facet.hold(lattice, j, held[j] ? 1 : 0);
  return facet;
}

// Where the ray meets a facet's plane, some t_f may be outside [0, 1]. Crossing that edge brings
// the meeting point nearer: this is the dual simplex method, and with no ties it cannot cycle.
template <int N>
Facet<N> first_facet(const Lattice& lattice, const Point& inside, const Context& context) {
  const int n = Sizes<N>::first(lattice);
  std::array<double, Sizes<N>::kWidth> ray{};
  for (int c = 0; c < 3; ++c) ray[n + c] = 0.5 + random_uniform(4, c) / 2;
  Facet<N> facet = any_facet<N>(lattice, ray);
  Crossing<N> cross(lattice);
  for (int step = 0; step < 10'000 * lattice.count(); ++step) {
    if (step % 64 == 0) context.poll();
    std::optional<Pin> violated;
    settle([&]<class Real>(Real) {
      const Frame<N, Real> frame(lattice, facet.free, ray);
      if (!frame.sound()) return false;
      typename Frame<N, Real>::Line to_start{};
      double size = 0;
      for (int c = 0; c < n + 3; ++c) {
        to_start[c] = (c < n ? lattice.z(c).as<Real>() : Real(inside[c - n])) -
                      facet.offset[c].template as<Real>();
        size = std::max(size, magnitude(to_start[c]));
      }
      bool sure = true;
      double worst = 0;
      violated.reset();
      for (int f = 0; f < n + 2; ++f) {
        const auto axis = frame.axis(f);
        const double length = lattice.length(facet.free[f]);
        const Real low = frame.dot(axis.line, to_start);
        const Real high = frame.along(axis, facet.free[f]) * Real(length) - low;
        const double room = std::min(static_cast<double>(low), static_cast<double>(high));
        if (std::abs(room) <= 2 * axis.error * (size + length)) {
          sure = false;
        } else if (room < worst) {
          worst = room;
          violated = Pin{static_cast<std::uint8_t>(f), room != static_cast<double>(low)};
        }
      }
      return sure || violated.has_value();
    });
    if (!violated) return facet;
    facet = cross(facet, *violated);
  }
  throw NumericalError("the facet walk found no place to start");
}

}  // namespace metamerism::detail
