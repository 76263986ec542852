// The ratio test of the facet walk. As the normal turns from u towards v, generator g changes sign
// where the cotangent of the angle is -(v . g) / (u . g), so the largest such ratio comes first.
#pragma once

#include <cmath>
#include <limits>

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace metamerism::detail::kernel {

template <int Width>
int first_to_turn_in(Columns<double> table, const Turn turn, double* scratch, std::int16_t* out) {
  constexpr int kStep = kLanes<double>;
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const int width = Width > 0 ? Width : table.width;
  double* const tops = scratch + table.stride;
  double* const bottoms = tops + table.stride;

  // Each lane keeps its largest ratio as a fraction, since dividing is slow. Two sets of lanes
  // hide the latency of the comparison.
  Pack<double> best_top[2] = {broadcast(-1.0), broadcast(-1.0)};
  Pack<double> best_bottom[2] = {};
  for (int first = 0; first < table.count; first += 2 * kStep) {
    for (int set = 0; set < 2; ++set) {
      const int j = first + set * kStep;
      Pack<double> along_u = load(scratch + j);
      Pack<double> against_v{};
      for (int c = 0; c < width; ++c) {
        const Pack<double> g = load(table.data + c * table.stride + j);
        along_u += turn.u[c] * g;
        against_v -= turn.v[c] * g;
      }
      const Pack<double> top = flip_by(against_v, along_u);
      const Pack<double> bottom = flip_by(along_u, along_u);
      store(tops + j, top);
      store(bottoms + j, bottom);
      const auto better = top * best_bottom[set] > best_top[set] * bottom;
      best_top[set] = better ? top : best_top[set];
      best_bottom[set] = better ? bottom : best_bottom[set];
    }
  }

  // A ratio that some generator surely reaches.
  Pack<double> floors = broadcast(-kInfinity);
  for (int set = 0; set < 2; ++set) {
    const Pack<double> top = best_top[set] - turn.v_error;
    const Pack<double> ratio = top / (best_bottom[set] + flip_by(broadcast(turn.u_error), top));
    floors = best_bottom[set] > turn.u_error ? kMax(ratio, floors) : floors;
  }
  const double floor = std::max(fold<double>(floors, kMax), -1e200);

  const double slack = turn.v_error + std::abs(floor) * turn.u_error;
  int count = 0;
  for (int first = 0; first < table.count; first += kStep) {
    const Pack<double> bottom = load(bottoms + first);
    unsigned lanes = lanes_at_least(load(tops + first), floor * bottom - slack) |
                     lanes_at_least(broadcast(turn.u_error), bottom);
    for (; lanes != 0; lanes &= lanes - 1) {
      out[count++] = static_cast<std::int16_t>(first + std::countr_zero(lanes));
    }
  }
  return count;
}

inline int first_to_turn(Columns<double> generators, const Turn& turn, double* scratch,
                         std::int16_t* out) {
  int count = 0;
  with_width<3, 6>(generators.width, [&](auto width) {
    count = first_to_turn_in<width()>(generators, turn, scratch, out);
  });
  return count;
}

}  // namespace metamerism::detail::kernel
