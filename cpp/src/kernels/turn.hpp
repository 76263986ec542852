// The ratio test of the facet walk. As the normal turns from u towards v, generator g changes sign
// where the cotangent of the angle is -(v . g) / (u . g), so the largest such ratio comes first.
#pragma once

#include <cmath>
#include <limits>

#include "kernels/kernels.hpp"
#include "kernels/simd.hpp"

namespace metamerism::detail::kernel {

template <int Width>
int first_to_turn_in(Columns<float> table, const Turn& given, float* scratch, std::int32_t* out) {
  constexpr int kStep = kLanes<float>;
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const int width = Width > 0 ? Width : table.width;
  float u[Width > 0 ? Width : kMaxJoint];
  float v[Width > 0 ? Width : kMaxJoint];
  for (int c = 0; c < width; ++c) u[c] = given.u[c], v[c] = given.v[c];
  const float u_error = given.u_error;
  const float v_error = given.v_error;
  float* const tops = scratch + table.stride;
  float* const bottoms = tops + table.stride;

  // Each lane keeps its largest ratio as a fraction, since dividing is slow. Two sets of lanes
  // hide the latency of the comparison.
  Pack<float> best_top[2] = {broadcast(-1.0F), broadcast(-1.0F)};
  Pack<float> best_bottom[2] = {};
  for (int first = 0; first < table.count; first += 2 * kStep) {
    for (int set = 0; set < 2; ++set) {
      const int j = first + set * kStep;
      Pack<float> along_u = load(scratch + j);
      Pack<float> against_v{};
      for (int c = 0; c < width; ++c) {
        const Pack<float> g = load(table.data + c * table.stride + j);
        along_u += u[c] * g;
        against_v -= v[c] * g;
      }
      const Pack<float> top = flip_by(against_v, along_u);
      const Pack<float> bottom = flip_by(along_u, along_u);
      store(tops + j, top);
      store(bottoms + j, bottom);
      const auto better = top * best_bottom[set] > best_top[set] * bottom;
      best_top[set] = better ? top : best_top[set];
      best_bottom[set] = better ? bottom : best_bottom[set];
    }
  }

  // A ratio that some generator surely reaches.
  Pack<float> floors = broadcast(-kInfinity);
  for (int set = 0; set < 2; ++set) {
    const Pack<float> top = best_top[set] - v_error;
    const Pack<float> ratio = top / (best_bottom[set] + flip_by(broadcast(u_error), top));
    floors = best_bottom[set] > u_error ? kMax(ratio, floors) : floors;
  }
  const float floor = std::max(fold<float>(floors, kMax), -1e30F);

  const float slack = v_error + std::abs(floor) * u_error;
  std::int32_t* end = out;
  for (int first = 0; first < table.count; first += kStep) {
    const Pack<float> bottom = load(bottoms + first);
    end = list_lanes(lanes_at_least(load(tops + first), floor * bottom - slack) |
                         lanes_at_least(broadcast(u_error), bottom),
                     first, end);
  }
  return static_cast<int>(end - out);
}

inline int first_to_turn(Columns<float> generators, const Turn& turn, float* scratch,
                         std::int32_t* out) {
  int count = 0;
  with_width<3, 6>(generators.width, [&](auto width) {
    count = first_to_turn_in<width()>(generators, turn, scratch, out);
  });
  return count;
}

}  // namespace metamerism::detail::kernel
