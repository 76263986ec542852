// Crossing an edge: turn the normal about the generators that stay free until another one's
// u . g changes sign.
#pragma once

#include <limits>

#include "exact/frame.hpp"

namespace metamerism::detail {

// Products with the directions, to about 70 bits, in plain doubles. Each factor is split at 2^-25:
// the sum of the heads' products is then exact, and the rest is too small to round by much.
template <int N>
class SplitAxis {
 public:
  SplitAxis(const Lattice& lattice, const std::array<DoubleDouble, Sizes<N>::kWidth>& line,
            double error)
      : lattice_(lattice), error_(error + 2 * (width() + 2) * (width() + 2) * 0x1p-79) {
    for (int c = 0; c < width(); ++c) {
      heads_[c] = head_of(static_cast<double>(line[c]));
      tails_[c] = static_cast<double>(line[c] - DoubleDouble(heads_[c]));
    }
  }

  // Besides the last rounding to double.
  [[nodiscard]] double error() const { return error_; }

  double operator()(int j) const {
    double exact = 0;
    double rest = 0;
    for (int c = 0; c < width(); ++c) {
      const Split& entry = lattice_.direction(j)[c];
      const double head = head_of(entry.as<double>());
      exact += heads_[c] * head;
      rest += heads_[c] * ((entry.coarse - head) + entry.fine) + tails_[c] * entry.as<double>();
    }
    return exact + rest;
  }

 private:
  static double head_of(double value) { return (value + 0x3p26) - 0x3p26; }
  [[nodiscard]] int width() const { return Sizes<N>::first(lattice_) + 3; }

  const Lattice& lattice_;
  double error_;
  std::array<double, Sizes<N>::kWidth> heads_{};
  std::array<double, Sizes<N>::kWidth> tails_{};
};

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
    if constexpr (std::is_same_v<Real, DoubleDouble>) {
      // On a flat face there are a hundred candidates, and this is ten times as quick.
      const SplitAxis<N> quick_u(lattice_, u.line, u.error);
      const SplitAxis<N> quick_v(lattice_, v.line, v.error);
      if (compare(count, quick_u, quick_u.error(), quick_v, quick_v.error(), entering)) return true;
    }
    return compare(
        count, [&](int j) { return frame.along(u, j); }, u.error,
        [&](int j) { return frame.along(v, j); }, v.error, entering);
  }

  template <class AlongU, class AlongV>
  bool compare(int count, const AlongU& along_u, double u_error, const AlongV& along_v,
               double v_error, Entering& entering) const {
    using Real = decltype(along_u(0));
    Real best_top(0);
    Real best_bottom(0);
    for (int i = 0; i < count; ++i) {
      Real bottom = along_u(candidates_[i]);
      if (magnitude(bottom) <= u_error) return false;
      const bool held = static_cast<double>(bottom) > 0;
      if (count == 1) {
        entering = {candidates_[i], held};
        break;
      }
      Real top = along_v(candidates_[i]);
      held ? top = -top : bottom = -bottom;
      const auto lead = static_cast<double>(top * best_bottom - best_top * bottom);
      const double tops = magnitude(top) + magnitude(best_top) + 2 * v_error;
      const double bottoms = magnitude(bottom) + magnitude(best_bottom);
      const double doubt =
          2 * (u_error * tops + v_error * bottoms + 2 * kRoundoff<Real> * tops * bottoms);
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
