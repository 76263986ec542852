// A facet's normal u, and the directions v_f in which it can turn, with bounds on their errors.
//
// Let M have as rows the free directions and last a vector w that points out of the facet. The
// columns of its inverse are v_f (orthogonal to every free generator but f) and u.
#pragma once

#include <optional>

#include "exact/facet.hpp"

namespace metamerism::detail {

template <int N, class Real>
class Frame {
 public:
  static constexpr int kWidth = Sizes<N>::kWidth;
  using Line = std::array<Real, kWidth>;

  // A column of the inverse, scaled. Its product with a direction is right to within `error`.
  struct Axis {
    Line line;
    double error;
  };

  Frame(const Lattice& lattice, const std::array<std::int16_t, Sizes<N>::kFree>& free,
        const std::array<double, kWidth>& outward)
      : lattice_(lattice) {
    for (int c = 0; c < width(); ++c) {
      for (int f = 0; f + 1 < width(); ++f)
        matrix_[f][c] = lattice.direction(free[f])[c].template as<Real>();
      matrix_[width() - 1][c] = Real(outward[c]);
    }
    invert();
  }

  // False if M is too near singular for this precision.
  [[nodiscard]] bool sound() const { return norm_ * width() * width() * kRoundoff<Real> < 0.01; }

  // The error of a column is the inverse times its residual, so it is measured, not assumed.
  [[nodiscard]] Axis axis(int place, double sign = 1) const {
    const Real scale(sign / sizes_[place]);
    Axis result{};
    for (int c = 0; c < width(); ++c) result.line[pivots_[c]] = tableau_[pivots_[place]][c] * scale;
    const double rounding = (width() + 2) * kRoundoff<Real>;
    result.error = rounding;
    for (int f = 0; f < width(); ++f) {
      const Real residual = dot(result.line, matrix_[f]) - (f == place ? scale : Real(0));
      result.error += 1.1 * sizes_[f] * (magnitude(residual) + rounding);
    }
    return result;
  }
  [[nodiscard]] Axis normal() const { return axis(width() - 1); }

  [[nodiscard]] Real dot(const Line& a, const Line& b) const {
    Real total = a[0] * b[0];
    for (int c = 1; c < width(); ++c) total = total + a[c] * b[c];
    return total;
  }

  [[nodiscard]] Real along(const Axis& axis, int j) const {
    Line direction{};
    for (int c = 0; c < width(); ++c) direction[c] = lattice_.direction(j)[c].template as<Real>();
    return dot(axis.line, direction);
  }

 private:
  static constexpr auto kUnit = [] {
    std::array<double, 2 * kMaxJoint> zeros{};
    zeros[kMaxJoint] = 1;
    return zeros;
  }();

  [[nodiscard]] int width() const { return Sizes<N>::first(lattice_) + 3; }

  // Gauss-Jordan elimination in place, on the transpose of M. It leaves entry pivots_[c] of column
  // f of the inverse in tableau_[pivots_[f]][c].
  void invert() {
    for (int c = 0; c < width(); ++c) {
      for (int f = 0; f < width(); ++f) tableau_[c][f] = matrix_[f][c];
    }
    std::array<double, kWidth> unused{};
    unused.fill(1);
    for (int f = 0; f < width(); ++f) {
      int best = 0;
      double largest = 0;
      for (int c = 0; c < width(); ++c) {
        const double size = unused[c] * magnitude(tableau_[c][f]);
        best += (c - best) * (size > largest);  // a branch here could not be predicted
        largest = std::max(largest, size);
      }
      if (!(largest > 0)) return;
      unused[best] = 0;
      pivots_[f] = best;
      // Adding 1 in column f makes the same update put -share * scale there, with no special case.
      const Real scale = reciprocal(tableau_[best][f]);
      const double* const unit = &kUnit[kMaxJoint - f];
      Line pivot{};
      for (int l = 0; l < width(); ++l) pivot[l] = (tableau_[best][l] + Real(unit[l])) * scale;
      for (int c = 0; c < width(); ++c) {
        const Real share = tableau_[c][f];
        for (int l = 0; l < width(); ++l) tableau_[c][l] = tableau_[c][l] - share * pivot[l];
      }
      for (int l = 0; l < width(); ++l) tableau_[best][l] = pivot[l] - Real(unit[l]);
    }
    norm_ = 0;
    for (int f = 0; f < width(); ++f) {
      for (int c = 0; c < width(); ++c) sizes_[f] += magnitude(tableau_[pivots_[f]][c]);
      norm_ += sizes_[f];
    }
  }

  const Lattice& lattice_;
  std::array<Line, kWidth> matrix_;
  std::array<Line, kWidth> tableau_;
  std::array<int, kWidth> pivots_;
  std::array<double, kWidth> sizes_{};  // of each column of the inverse
  double norm_ = HUGE_VAL;
};

// From the centre of the joint solid to a point of a facet, scaled so that no entry exceeds 1.
template <int N, class Coordinate>
std::array<double, Sizes<N>::kWidth> outward_to(const Lattice& lattice, const Coordinate& point) {
  std::array<double, Sizes<N>::kWidth> outward{};
  double size = 0;
  for (int c = 0; c < Sizes<N>::first(lattice) + 3; ++c) {
    outward[c] = point(c) - lattice.centre(c);
    size = std::max(size, std::abs(outward[c]));
  }
  const double scale = 1 / size;
  for (double& entry : outward) entry *= scale;
  return outward;
}

// Whether each generator that is not free is held at 1.
template <int N>
std::vector<bool> held_by(const Lattice& lattice,
                          const std::array<std::int16_t, Sizes<N>::kFree>& free,
                          const std::array<double, Sizes<N>::kWidth>& outward) {
  std::vector<bool> held(lattice.count());
  std::vector<int> doubtful;
  const auto end = free.begin() + Sizes<N>::first(lattice) + 2;
  for (int j = 0; j < lattice.count(); ++j) {
    if (std::find(free.begin(), end, j) == end) doubtful.push_back(j);
  }
  settle([&]<class Real>(Real) {
    const Frame<N, Real> frame(lattice, free, outward);
    if (!frame.sound()) return false;
    const auto normal = frame.normal();
    std::erase_if(doubtful, [&](int j) {
      const auto side = static_cast<double>(frame.along(normal, j));
      held[j] = side > 0;
      return std::abs(side) > normal.error;
    });
    return doubtful.empty();
  });
  return held;
}

}  // namespace metamerism::detail
