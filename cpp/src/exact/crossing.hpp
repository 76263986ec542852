// Crossing an edge: turn the normal about the generators that stay free until another one's
// u . g changes sign.
#pragma once

#include <limits>

#include "exact/frame.hpp"

namespace metamerism::detail {

// Holds scratch space, so each thread needs its own.
template <int N>
class Crossing {
 public:
  explicit Crossing(const Lattice& lattice)
      : lattice_(lattice),
        table_(lattice.rounded_directions()),
        scratch_(3 * static_cast<std::size_t>(table_.stride), kSkip),
        candidates_(table_.stride + kPadding) {
    std::fill_n(scratch_.begin(), table_.count, 0);
  }

  Facet<N> operator()(const Facet<N>& facet, Pin pin) {
    const int free = Sizes<N>::first(lattice_) + 2;
    const auto outward = outward_to<N>(lattice_, [&](int c) { return facet.offset[c].coarse; });
    for (int f = 0; f < free; ++f) scratch_[facet.free[f]] = kSkip;
    Entering entering{};
    settle([&]<class Real>(Real) {
      const Frame<N, Real> frame(lattice_, facet.free, outward);
      return frame.sound() && first_to_turn(frame, pin, entering);
    });
    for (int f = 0; f < free; ++f) scratch_[facet.free[f]] = 0;
    return facet.across(lattice_, pin, entering.generator, entering.was);
  }

 private:
  static constexpr float kSkip = std::numeric_limits<float>::quiet_NaN();

  struct Entering {
    int generator;
    int was;
  };

  // In float, the kernel lists those that may be first, and they are compared in this precision.
  template <class Real>
  bool first_to_turn(const Frame<N, Real>& frame, Pin pin, Entering& entering) {
    const auto u = frame.normal();
    const auto v = frame.axis(pin.place, pin.value == 1 ? 1 : -1);
    const int width = Sizes<N>::first(lattice_) + 3;
    const double rounding = (width + 8) * 0x1p-24;
    Turn turn;
    for (int c = 0; c < width; ++c) {
      turn.u[c] = static_cast<float>(static_cast<double>(u.line[c]));
      turn.v[c] = static_cast<float>(static_cast<double>(v.line[c]));
    }
    turn.u_error = static_cast<float>(u.error + rounding);
    turn.v_error = static_cast<float>(v.error + rounding);
    const int count = kernels().first_to_turn(table_, turn, scratch_.data(), candidates_.data());
    if (count == 0) return false;

    Real best_top(0);
    Real best_bottom(0);
    for (int i = 0; i < count; ++i) {
      Real bottom = frame.along(u, candidates_[i]);
      if (magnitude(bottom) <= u.error) return false;
      const bool held = static_cast<double>(bottom) > 0;
      if (count == 1) {
        entering = {candidates_[i], held};
        break;
      }
      Real top = frame.along(v, candidates_[i]);
      held ? top = -top : bottom = -bottom;
      const auto lead = static_cast<double>(top * best_bottom - best_top * bottom);
      const double doubt = 2 * (u.error * (magnitude(top) + magnitude(best_top) + 2 * v.error) +
                                v.error * (magnitude(bottom) + magnitude(best_bottom)));
      if (i > 0 && std::abs(lead) <= doubt) return false;
      if (i == 0 || lead > 0)
        best_top = top, best_bottom = bottom, entering = {candidates_[i], held};
    }
    return true;
  }

  const Lattice& lattice_;
  Columns<float> table_;
  Aligned<float> scratch_;
  std::vector<std::int32_t> candidates_;
};

}  // namespace metamerism::detail
