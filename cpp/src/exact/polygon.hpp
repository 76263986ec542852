// The slice of one facet: { t in [0, 1]^(n + 2) : A't = z - offset }.
//
// Elimination writes n of the t as affine functions of the other two. Those two range over a
// rectangle, and the bounds on the rest clip it to a polygon.
#pragma once

#include <bit>

#include "exact/facet.hpp"

namespace metamerism::detail {

template <int N>
struct Polygon {
  static constexpr int kMostSides = 2 * Sizes<N>::kFree;
  using Affine = std::array<double, 3>;  // of (x, y, 1)

  int sides = 0;
  std::array<Pin, kMostSides> pins;                       // anticlockwise in (x, y)
  std::array<std::array<double, 2>, kMostSides> corners;  // where each side begins
  std::array<Affine, Sizes<N>::kFree> extents;            // t_f times the length of f
};

template <int N, class Real>
class Clipper {
 public:
  Clipper(const Lattice& lattice, const Facet<N>& facet) : lattice_(lattice), facet_(facet) {}

  // False if a sign was in doubt, or a corner is not known well enough.
  bool clip(Polygon<N>& polygon) {
    if (!eliminate()) return false;
    const auto x = static_cast<std::uint8_t>(order_[n()]);
    const auto y = static_cast<std::uint8_t>(order_[n() + 1]);
    Ring rings[2];
    Ring* ring = &rings[0];
    const Real one(1);
    const Real zero(0);
    ring->sides[0] = {{y, 0}, {zero, zero, one}};
    ring->sides[1] = {{x, 1}, {Real(length(x)), zero, one}};
    ring->sides[2] = {{y, 1}, {Real(length(x)), Real(length(y)), one}};
    ring->sides[3] = {{x, 0}, {zero, Real(length(y)), one}};
    ring->count = 4;
    for (int i = 0; i < n(); ++i) {
      for (std::uint8_t value = 0; value < 2; ++value) {
        Ring* other = ring == &rings[0] ? &rings[1] : &rings[0];
        const Outcome outcome = cut(*ring, {static_cast<std::uint8_t>(order_[i]), value}, *other);
        if (outcome == Outcome::kDoubt) return false;
        if (outcome == Outcome::kCut) ring = other;
      }
    }
    return finish(*ring, polygon);
  }

 private:
  static constexpr int kFirst = Sizes<N>::kFirst;
  static constexpr int kFree = Sizes<N>::kFree;
  using Triple = std::array<Real, 3>;
  enum class Outcome : std::uint8_t { kDoubt, kWhole, kCut };

  struct Side {
    Pin pin;
    Triple corner;  // homogeneous, with a positive weight
  };
  struct Ring {
    int count;
    std::array<Side, Polygon<N>::kMostSides> sides;
  };

  [[nodiscard]] int n() const { return Sizes<N>::first(lattice_); }
  [[nodiscard]] double length(int place) const { return lattice_.length(facet_.free[place]); }

  // Gauss-Jordan on the equations, each pivoting on its largest entry.
  bool eliminate() {
    const int free = n() + 2;
    std::array<std::array<Real, kFree + 1>, kFirst> rows;
    std::array<double, kFirst> growth{};  // bounds the sum of each row of the inverse
    double size = 0;
    for (int f = 0; f < free; ++f) order_[f] = f, size = std::max(size, length(f));
    for (int c = 0; c < n(); ++c) {
      for (int f = 0; f < free; ++f)
        rows[c][f] = lattice_.direction(facet_.free[f])[c].template as<Real>();
      Split rest = lattice_.z(c);
      rest.add(facet_.offset[c], -1);
      rows[c][free] = rest.as<Real>();
      size = std::max(size, magnitude(rows[c][free]));
      growth[c] = 1;
    }
    for (int i = 0; i < n(); ++i) {
      int best = i;
      for (int f = i + 1; f < free; ++f) {
        best = magnitude(rows[i][order_[f]]) > magnitude(rows[i][order_[best]]) ? f : best;
      }
      std::swap(order_[i], order_[best]);
      if (!(magnitude(rows[i][order_[i]]) > 0)) return false;
      const Real scale = reciprocal(rows[i][order_[i]]);
      for (int f = 0; f <= free; ++f) rows[i][f] = rows[i][f] * scale;
      growth[i] *= magnitude(scale);
      for (int l = 0; l < n(); ++l) {
        if (l == i) continue;
        const Real share = rows[l][order_[i]];
        for (int f = 0; f <= free; ++f) rows[l][f] = rows[l][f] - share * rows[i][f];
        growth[l] += magnitude(share) * growth[i];
      }
    }

    double slope = 1;
    double inverse = 1;
    extents_[order_[n()]] = {Real(1), Real(0), Real(0)};
    extents_[order_[n() + 1]] = {Real(0), Real(1), Real(0)};
    for (int i = 0; i < n(); ++i) {
      const Triple& extent =
          extents_[order_[i]] = {-rows[i][order_[n()]], -rows[i][order_[n() + 1]], rows[i][free]};
      slope = std::max({slope, magnitude(extent[0]), magnitude(extent[1])});
      size = std::max(size, magnitude(extent[2]));
      inverse = std::max(inverse, growth[i]);
    }
    // Each column is right to `relative` of its largest entry, and a determinant has 18 factors.
    const double relative = 2 * (n() + 2) * kRoundoff<Real> * inverse;
    doubt_ = 18 * relative * slope * slope * 2 * size;
    drift_ = relative * slope * slope * size;
    return relative < 1e-3;
  }

  // Positive inside.
  [[nodiscard]] Triple line(Pin pin) const {
    const Triple& extent = extents_[pin.place];
    if (pin.value == 0) return extent;
    return {-extent[0], -extent[1], Real(length(pin.place)) - extent[2]};
  }

  static Triple meet(const Triple& a, const Triple& b) {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  // Each test is the determinant of three of the original lines, so errors do not build up.
  Outcome cut(const Ring& ring, Pin pin, Ring& out) const {
    const Triple knife = line(pin);
    unsigned outside = 0;
    double nearest = HUGE_VAL;
    for (int i = 0; i < ring.count; ++i) {
      const Triple& corner = ring.sides[i].corner;
      const auto side =
          static_cast<double>(knife[0] * corner[0] + knife[1] * corner[1] + knife[2] * corner[2]);
      nearest = std::min(nearest, std::abs(side));
      outside |= (side < 0 ? 1U : 0U) << static_cast<unsigned>(i);
    }
    if (!(nearest > doubt_)) return Outcome::kDoubt;
    if (outside == 0) return Outcome::kWhole;
    const auto count = static_cast<unsigned>(ring.count);
    const unsigned next_outside = (outside >> 1U) | ((outside & 1U) << (count - 1));
    const unsigned returning = outside & ~next_outside;
    if (!std::has_single_bit(returning)) throw NumericalError("the facet walk left the body");

    // From the side that comes back inside, round to the one that leaves, and then the knife.
    int from = std::countr_zero(returning);
    out.count = ring.count - std::popcount(outside) + 2;
    out.sides[0] = {ring.sides[from].pin, meet(knife, line(ring.sides[from].pin))};
    for (int i = 1; i + 1 < out.count; ++i) {
      from = from + 1 < ring.count ? from + 1 : 0;
      out.sides[i] = ring.sides[from];
    }
    out.sides[out.count - 1] = {pin, meet(line(ring.sides[from].pin), knife)};
    return Outcome::kCut;
  }

  bool finish(const Ring& ring, Polygon<N>& polygon) const {
    constexpr double kMostDrift = 1e-11;
    polygon.sides = ring.count;
    for (int i = 0; i < ring.count; ++i) {
      const Triple& corner = ring.sides[i].corner;
      const auto weight = static_cast<double>(corner[2]);
      if (!(drift_ < kMostDrift * weight)) return false;
      polygon.pins[i] = ring.sides[i].pin;
      polygon.corners[i] = {static_cast<double>(corner[0]) / weight,
                            static_cast<double>(corner[1]) / weight};
    }
    for (int f = 0; f < n() + 2; ++f) {
      for (int c = 0; c < 3; ++c) polygon.extents[f][c] = static_cast<double>(extents_[f][c]);
    }
    return true;
  }

  const Lattice& lattice_;
  const Facet<N>& facet_;
  std::array<int, kFree> order_;  // the n eliminated places, then x and y
  std::array<Triple, kFree> extents_;
  double doubt_ = 0;  // the error of a determinant of three lines
  double drift_ = 0;  // the error of a homogeneous corner
};

template <int N>
void clip(const Lattice& lattice, const Facet<N>& facet, Polygon<N>& polygon) {
  settle([&]<class Real>(Real) { return Clipper<N, Real>(lattice, facet).clip(polygon); });
}

}  // namespace metamerism::detail
