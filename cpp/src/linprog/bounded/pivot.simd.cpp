// The quick path of the simplex: pivot in float, then prove the answer in double. The pivots need
// no guarantees, since a basis that fails the proof goes on to the careful path in simplex.cpp.
#include "linprog/bounded/pivot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/tolerances.hpp"
#include "linprog/bounded/breakpoints.simd.hpp"
#include "linprog/bounded/pricing.simd.hpp"

namespace metamerism::detail {
namespace METAMERISM_KERNELS {

// A search in float32 may stop a pivot or two short. Each new one starts from fresh prices.
constexpr int kMostSearches = 3;
// The most in one search. Even a cold start takes only a few.
constexpr int kPivotsPerConstraint = 20;
// A squared distance from the bounds that is under the rounding of a basic value.
constexpr double kLooksFeasible = 1e-30;

// The error of a cost in float, for each unit of the normal and of the row's largest entry.
constexpr float kCostError = (kMaxJoint + 4) * std::numeric_limits<float>::epsilon() / 2;
constexpr double kMostNormal = 1e20;

// Signs here cannot be predicted, so they enter by arithmetic and not by branches.
// N constraints and D outputs, or 0 for sizes known only at run time.
template <int N, int D>
class Pivoter {
 public:
  Pivoter(const Program& program, const double* k, Optimum& optimum, const Scratch& scratch)
      : lp_(program),
        k_(k),
        out_(optimum),
        scratch_(scratch),
        cost_(scratch.costs),
        rate_(scratch.rates) {}

  bool solve(double* reflectance) {
    for (int searches = 0;; ++searches) {
      if (!invert()) return false;
      if (!price()) return false;
      if (proven(reflectance)) return true;
      if (searches == kMostSearches || !search()) return false;
    }
  }

  // The first basis holds each entry of the dual at its estimate, and all of it must leave. That
  // takes as many pivots as from a neighbour's basis, but flips a third as many generators.
  void guess(const Slope& dual) {
    const Basis given = out_.basis;
    double normal[kJoint] = {};
    for (int c = 0; c < width(); ++c) normal[c] = c < n() ? -dual[c] : k_[c - n()];
    sum_positive(price_all<N + D>(lp_, normal, 0, scratch_).changes);
    for (int i = 0; i < n(); ++i) {
      out_.basis[i] = kEstimate;
      for (int c = 0; c < n(); ++c) inverse_[i][c] = i == c ? 1 : 0;
    }
    if (!search() || std::count(&out_.basis[0], &out_.basis[0] + n(), kEstimate) > 0)
      out_.basis = given;
  }

 private:
  static constexpr std::int16_t kEstimate = -1;  // in the basis, in place of a generator
  static constexpr int kFirst = N > 0 ? N : kMaxConstraints;
  static constexpr int kJoint = N > 0 ? N + D : kMaxJoint;
  static constexpr float kBasic = std::numeric_limits<float>::infinity();

  [[nodiscard]] int n() const { return N > 0 ? N : lp_.n; }
  [[nodiscard]] int width() const { return N > 0 ? N + D : lp_.rows.width; }
  [[nodiscard]] const double* row(int j) const { return lp_.rows.data + j * width(); }

  static double clamped(double value) { return kMin(kMax(value, 0.0), 1.0); }

  [[nodiscard]] double dot(const double* a, const double* b) const {
    double total = 0;
    for (int c = 0; c < n(); ++c) total += a[c] * b[c];
    return total;
  }

  // The remainder is z, then zeros, less every generator that is held at 1.
  void hold(int j, int change) {
    for (int c = 0; c < width(); ++c) remainder_[c] -= change * row(j)[c];
  }

  // Keeps inverse_[i] . A_basis[l] = (i == l) as generator j takes place i.
  void replace(int i, int j) {
    const double scale = 1 / dot(inverse_[i], row(j));
    double pivot[kFirst] = {};
    for (int c = 0; c < n(); ++c) pivot[c] = inverse_[i][c] * scale;
    for (int l = 0; l < n(); ++l) {
      const double share = dot(inverse_[l], row(j));
      for (int c = 0; c < n(); ++c) inverse_[l][c] -= share * pivot[c];
    }
    for (int c = 0; c < n(); ++c) inverse_[i][c] = pivot[c];
    out_.basis[i] = static_cast<std::int16_t>(j);
  }

  bool invert() {
    if constexpr (N == 3) {
      for (int i = 0; i < 3; ++i) {
        const double* a = row(out_.basis[(i + 1) % 3]);
        const double* b = row(out_.basis[(i + 2) % 3]);
        for (int c = 0; c < 3; ++c) {
          inverse_[i][c] = a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3];
        }
      }
      const double scale = 1 / dot(inverse_[0], row(out_.basis[0]));
      for (auto& line : inverse_) {
        for (double& entry : line) entry *= scale;
      }
      return std::isfinite(scale);
    } else {
      const Basis wanted = out_.basis;
      for (int i = 0; i < n(); ++i) {
        for (int c = 0; c < n(); ++c) inverse_[i][c] = i == c ? 1 : 0;
      }
      for (int i = 0; i < n(); ++i) {
        const auto size = [&](int l) { return std::abs(dot(inverse_[l], row(wanted[i]))); };
        int best = i;
        for (int l = i + 1; l < n(); ++l) best = size(l) > size(best) ? l : best;
        if (!(size(best) > 0)) return false;
        std::swap(inverse_[i], inverse_[best]);
        replace(i, wanted[i]);
      }
      return true;
    }
  }

  void sum_positive(int changes) {
    for (int c = 0; c < width(); ++c) remainder_[c] = c < n() ? lp_.z[c] : 0;
    subtract_positive<N + D>(lp_, scratch_.changes, changes, remainder_);
  }

  // Every reduced cost, and the remainder when those that are positive are held at 1. False if
  // the dual is too large for float.
  bool price() {
    double normal[kJoint] = {};  // (-y, k)
    for (int c = n(); c < width(); ++c) normal[c] = k_[c - n()];
    for (int i = 0; i < n(); ++i) {
      double cost = 0;
      for (int c = n(); c < width(); ++c) cost += normal[c] * row(out_.basis[i])[c];
      for (int c = 0; c < n(); ++c) normal[c] -= cost * inverse_[i][c];
    }
    double size = 0;
    for (int c = 0; c < width(); ++c) size += std::abs(normal[c]);
    if (!(size < kMostNormal)) return false;
    const float error = kCostError * static_cast<float>(size);
    auto [changes, doubtful] = price_all<N + D>(lp_, normal, error, scratch_);
    sum_positive(changes);

    const float* const sizes = lp_.rounded.data + width() * lp_.rounded.stride;
    const auto in_doubt = [&](int j) { return std::abs(cost_[j]) < error * sizes[j]; };
    const auto true_cost = [&](int j) {
      double cost = 0;
      for (int c = 0; c < width(); ++c) cost += normal[c] * row(j)[c];
      return cost;
    };
    out_.bound = 0;
    for (int i = 0; i < n(); ++i) {
      const int j = out_.basis[i];
      out_.dual[i] = -normal[i];
      out_.bound += kMax(true_cost(j), 0.0);
      doubtful -= in_doubt(j);
      hold(j, -(cost_[j] > 0));
      cost_[j] = kBasic;
    }
    for (int j = 0; doubtful > 0 && j < lp_.rows.count; ++j) {
      if (!in_doubt(j)) continue;
      const bool was_held = cost_[j] > 0;
      cost_[j] = static_cast<float>(true_cost(j));
      hold(j, (cost_[j] > 0) - was_held);
      --doubtful;
    }
    for (int c = 0; c < width(); ++c) out_.bound -= normal[c] * remainder_[c];
    return true;
  }

  // True if the basic solution, clamped to [0, 1], gives the colour and meets the dual bound.
  bool proven(double* reflectance) {
    double rest[kJoint] = {};
    double basic[kFirst] = {};
    std::copy_n(remainder_, width(), rest);
    for (int i = 0; i < n(); ++i) {
      basic[i] = clamped(dot(inverse_[i], remainder_));
      for (int c = 0; c < width(); ++c) rest[c] -= basic[i] * row(out_.basis[i])[c];
    }
    if (!(dot(rest, rest) <= kFeasible * kFeasible)) return false;
    double gap = out_.bound;
    for (int c = n(); c < width(); ++c) {
      out_.point[c - n()] = -rest[c];
      gap += k_[c - n()] * rest[c];
    }
    if (!(std::abs(gap) <= kOptimal)) return false;
    if (reflectance != nullptr) {
      for (int j = 0; j < lp_.rows.count; ++j) reflectance[j] = cost_[j] > 0 ? 1 : 0;
      for (int i = 0; i < n(); ++i) reflectance[out_.basis[i]] = basic[i];
    }
    return true;
  }

  // A basic value that is beyond its bounds by `excess`.
  struct Leaving {
    int place;
    double excess;
  };

  // The one whose edge is steepest. Its excess is 0 if the basis looks feasible.
  [[nodiscard]] Leaving steepest() const {
    int place = 0;
    double worst = 0;
    double excesses[kFirst] = {};
    for (int l = 0; l < n(); ++l) {
      const double value = dot(inverse_[l], remainder_);
      excesses[l] = value - clamped(value) * (out_.basis[l] != kEstimate);
      const double steepness = excesses[l] * excesses[l] / dot(inverse_[l], inverse_[l]);
      place += (l - place) * (steepness > worst);
      worst = std::max(worst, steepness);
    }
    return {place, worst > kLooksFeasible ? excesses[place] : 0};
  }

  // Each generator that the ray passes goes to its other bound, which takes up some of the excess.
  // Returns the one that would take up more than is left, or -1 if there is none.
  int flip_until_spent(Breakpoints<N>& breakpoints, double excess) {
    for (double left = std::abs(excess);;) {
      const int j = breakpoints.next();
      if (j < 0) return j;
      left -= std::abs(rate_[j]);
      if (left <= 0) return j;
      hold(j, 1 - 2 * (cost_[j] > 0));
    }
  }

  // Generator j becomes basic, and the one that leaves is held at the bound that it had passed.
  void exchange(Leaving leaving, int j) {
    hold(j, -(cost_[j] > 0));
    cost_[j] = kBasic;
    if (const int gone = out_.basis[leaving.place]; gone != kEstimate) {
      hold(gone, leaving.excess > 0);
      cost_[gone] = 0;
    }
    replace(leaving.place, j);
  }

  // The dual simplex with bound flipping. True if it reaches a basis that looks feasible.
  bool search() {
    std::fill_n(rate_, lp_.rounded.stride, 0.0F);
    std::fill(cost_ + lp_.rows.count, cost_ + lp_.rounded.stride, kBasic);
    float step = 0;
    for (int iteration = 0; iteration < kPivotsPerConstraint * n(); ++iteration) {
      const Leaving leaving = steepest();
      if (leaving.excess == 0) return iteration > 0;

      // Along this ray, y frees that generator's cost and keeps those of the other basic ones at 0.
      float ray[kFirst] = {};
      for (int c = 0; c < n(); ++c)
        ray[c] =
            static_cast<float>(std::copysign(1.0, -leaving.excess) * inverse_[leaving.place][c]);
      Breakpoints<N> breakpoints(lp_, scratch_, step, ray);
      const int j = flip_until_spent(breakpoints, leaving.excess);
      if (j < 0) return false;
      step = cost_[j] / rate_[j];
      exchange(leaving, j);
    }
    return false;
  }

  const Program& lp_;
  const double* k_;
  Optimum& out_;
  const Scratch& scratch_;
  float* cost_;  // k . B_j - y . A_j, or kBasic
  float* rate_;  // how fast each cost falls along the last ray
  double inverse_[kFirst][kFirst];
  double remainder_[kJoint];
};

template <class Action>
auto with_pivoter(const Program& program, const double* k, Optimum& optimum, const Scratch& scratch,
                  const Action& action) {
  const auto has = [&](int n, int d) { return program.n == n && program.rows.width == n + d; };
  if (has(3, 3)) return action(Pivoter<3, 3>(program, k, optimum, scratch));
  if (has(3, 4)) return action(Pivoter<3, 4>(program, k, optimum, scratch));
  // The depth of a colour in its solid.
  if (has(2, 1)) return action(Pivoter<2, 1>(program, k, optimum, scratch));
  return action(Pivoter<0, 0>(program, k, optimum, scratch));
}

inline bool pivot(const Program& program, const double* k, Optimum& optimum, const Scratch& scratch,
                  double* reflectance) {
  return with_pivoter(program, k, optimum, scratch,
                      [&](auto&& pivoter) { return pivoter.solve(reflectance); });
}

inline void guess(const Program& program, const double* k, const Slope& dual, Optimum& optimum,
                  const Scratch& scratch) {
  with_pivoter(program, k, optimum, scratch, [&](auto&& pivoter) { pivoter.guess(dual); });
}

}  // namespace METAMERISM_KERNELS

template <InstructionSet>
PivotKernels PivotKernels::compiled_for() {
  return {.pivot = kernel::pivot, .guess = kernel::guess};
}
template PivotKernels PivotKernels::compiled_for<kernel::kThisSet>();

}  // namespace metamerism::detail
