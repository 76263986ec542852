#include "linprog/smoothest/smoothest.hpp"

#include <algorithm>
#include <cmath>

#include "base/tolerances.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

using Eigen::ArrayXd;

// The first solve finds the optimum, and the others remove its rounding.
constexpr int kRefinements = 3;
// How far t may pass a bound by rounding, and how hard, as a share of the largest reflectance, a
// bound may pull where it should only push.
constexpr double kPastBound = 1e-13;
constexpr double kWrongForce = 1e-13;
constexpr int kMostActiveSets = 20;

// The interior-point method stops once its gap is this share of the first. Its last steps may lose
// the colour to rounding, and then an earlier point with a fair gap will do.
constexpr double kLeastGap = 1e-14;
constexpr double kFairGap = 1e-10;
constexpr int kMostInteriorSteps = 200;
constexpr double kShareToBound = 0.995;
// Mehrotra's steps can go round in a cycle. After this many, plain ones take over, each of which
// aims at this share of the gap and keeps well clear of the bounds.
constexpr int kMostBoldSteps = 30;
constexpr double kPlainAim = 0.3;
constexpr double kPlainShareToBound = 0.9;
// The largest error in A't = z that it may leave: its last systems are ill-conditioned.
constexpr double kInteriorMiss = 100 * kFeasible;

// Moves the free entries of t to their optimum. Returns what holds each of the others in place.
ArrayXd settle(const SmoothProgram& program, const SmoothSteps& steps, const Vector& z,
               ArrayXd& t) {
  ArrayXd step = -program.gradient(t);
  const Eigen::VectorXd y = steps.solve(step, program.miss(z, t));
  t += step;
  ArrayXd forces = program.gradient(t);
  for (int c = 0; c < y.size(); ++c) forces -= y[c] * program.generators.first().col(c).array();
  return forces;
}

// Infinite for the entries that cannot move.
ArrayXd stiffness_of_fixed(const SmoothProgram& program) {
  return (program.width > 0).select(ArrayXd::Zero(program.count()), HUGE_VAL);
}

// The primal-dual active-set method. By itself it would free only the ends of a stretch that lies
// along a bound, one wavelength a round. So an end that pulls is freed along with as many of its
// neighbours as it takes to balance the pull.
class ActiveBounds {
 public:
  ActiveBounds(const SmoothProgram& program, ArrayXd& t)
      : program_(program), t_(t), stiffness_(stiffness_of_fixed(program)) {}

  [[nodiscard]] const ArrayXd& stiffness() const { return stiffness_; }

  bool hold_those_beyond() {
    bool changed = false;
    for (int j = 0; j < t_.size(); ++j) {
      if (t_[j] >= -kPastBound && t_[j] <= 1 + kPastBound) continue;
      t_[j] = t_[j] > 1 ? 1 : 0;
      stiffness_[j] = HUGE_VAL;
      changed = true;
    }
    return changed;
  }

  bool free_those_that_pull(const ArrayXd& forces) {
    const int count = program_.count();
    const double least = kWrongForce * (program_.base + program_.width * t_).abs().maxCoeff();
    std::vector<int> freed;
    for (const int direction : {1, -1}) {
      double pull = 0;
      for (int j = direction > 0 ? 0 : count - 1; j >= 0 && j < count; j += direction) {
        const bool held = stiffness_[j] > 0 && program_.width[j] > 0;
        const int before = j - direction;
        const bool joined = std::max(j, before) < program_.q && before >= 0 && t_[before] == t_[j];
        const double push = held ? (1 - 2 * t_[j]) * forces[j] / program_.width[j] : 0;
        pull = held ? std::max(0.0, (joined ? pull : 0) - push) : 0;
        if (pull > least) freed.push_back(j);
      }
    }
    for (const int j : freed) stiffness_[j] = 0;
    return !freed.empty();
  }

 private:
  const SmoothProgram& program_;
  ArrayXd& t_;
  ArrayXd stiffness_;
};

// Mehrotra's predictor and corrector. `low` and `high` are the forces of the two bounds.
class InteriorPoint {
 public:
  InteriorPoint(const SmoothProgram& program, const Vector& z)
      : program_(program),
        z_(z),
        steps_(program),
        t_(ArrayXd::Constant(program.count(), 0.5)),
        room_(t_),
        scale_(std::max({program.gradient(t_).abs().maxCoeff(), program.width.square().maxCoeff(),
                         kNegligible * kNegligible})),
        low_(ArrayXd::Constant(program.count(), scale_)),
        high_(low_) {}

  [[nodiscard]] const ArrayXd& t() const { return t_; }
  [[nodiscard]] double relative_gap() const { return gap({}, 0) / scale_; }

  // Beyond each bound that seems to bind.
  [[nodiscard]] ArrayXd guess() const {
    return (t_ * scale_ < low_).select(-1, (room_ * scale_ < high_).select(2, t_));
  }

  void advance_boldly() {
    steps_.factorise(low_ / t_ + high_ / room_);
    const ArrayXd none = ArrayXd::Zero(t_.size());
    const Move trial = toward(none, none);
    const double now = gap({}, 0);
    const double aim = now * std::pow(gap(trial, longest(trial)) / now, 3);
    take(toward(aim - trial.t * trial.low, aim + trial.t * trial.high), kShareToBound);
  }

  void advance_plainly() {
    steps_.factorise(low_ / t_ + high_ / room_);
    const ArrayXd aim = ArrayXd::Constant(t_.size(), kPlainAim * gap({}, 0));
    take(toward(aim, aim), kPlainShareToBound);
  }

 private:
  struct Move {
    ArrayXd t, low, high;
  };

  void take(const Move& move, double share_to_bound) {
    const double share = share_to_bound * longest(move);
    t_ += share * move.t;
    room_ -= share * move.t;
    low_ += share * move.low;
    high_ += share * move.high;
  }

  // Newton's step toward these products of each force with its distance from the bound.
  [[nodiscard]] Move toward(const ArrayXd& at_low, const ArrayXd& at_high) const {
    ArrayXd step = at_low / t_ - at_high / room_ - program_.gradient(t_);
    steps_.solve(step, program_.miss(z_, t_));
    ArrayXd rest = ArrayXd::Zero(t_.size());
    steps_.solve(rest, program_.miss(z_, t_ + step));
    step += rest;
    return {step, (at_low - low_ * step) / t_ - low_, (at_high + high_ * step) / room_ - high_};
  }

  [[nodiscard]] double longest(const Move& move) const {
    const ArrayXd falls =
        (-move.t / t_).max(move.t / room_).max(-move.low / low_).max(-move.high / high_);
    return 1 / std::max(1.0, falls.maxCoeff());
  }

  [[nodiscard]] double gap(const Move& move, double share) const {
    if (share == 0) return (t_ * low_ + room_ * high_).mean();
    return ((t_ + share * move.t) * (low_ + share * move.low) +
            (room_ - share * move.t) * (high_ + share * move.high))
        .mean();
  }

  const SmoothProgram& program_;
  const Vector& z_;
  SmoothSteps steps_;
  ArrayXd t_;
  ArrayXd room_;  // 1 - t, with digits of its own
  double scale_;
  ArrayXd low_, high_;
};

}  // namespace

SmoothestMap::SmoothestMap(const SmoothProgram& program)
    : map_(program.count(), program.generators.n() + 1) {
  const int n = program.generators.n();
  SmoothSteps steps(program);
  steps.factorise(stiffness_of_fixed(program));
  SmoothProgram linear = program;
  linear.base.setZero();
  for (int c = 0; c <= n; ++c) {
    const Vector z = Vector::Unit(n + 1, c).head(n);
    ArrayXd t = ArrayXd::Zero(program.count());
    for (int i = 0; i < kRefinements; ++i) settle(c < n ? linear : program, steps, z, t);
    sound_ = sound_ && program.miss(z, t).norm() <= kFeasible;
    map_.matrix().col(c) = t;
  }
}

bool SmoothestMap::apply(const double* z, double* t) const {
  const Columns<double> map = map_.view();
  std::array<double, kMaxConstraints + 1> weights{};
  std::copy_n(z, map.width - 1, weights.begin());
  weights[map.width - 1] = 1;
  kernels<ProductKernels>().along(map, weights.data(), t);
  const Eigen::Map<const ArrayXd> values(t, map.count);
  return sound_ && (values - 0.5).abs().maxCoeff() <= 0.5 + kPastBound;
}

std::optional<ArrayXd> smoothest_by_active_set(const SmoothProgram& program, const Vector& z,
                                               ArrayXd t) {
  SmoothSteps steps(program);
  ActiveBounds active(program, t);
  active.hold_those_beyond();
  bool changed = true;
  for (int round = 0; round < kMostActiveSets && t.allFinite(); ++round) {
    if (changed) steps.factorise(active.stiffness());
    const bool refined = !changed;
    const ArrayXd forces = settle(program, steps, z, t);
    changed = active.free_those_that_pull(forces);
    changed = active.hold_those_beyond() || changed;
    if (refined && !changed && program.miss(z, t).norm() <= kFeasible) return t;
  }
  return std::nullopt;
}

ArrayXd smoothest_by_interior_point(const SmoothProgram& program, const Vector& z,
                                    const Context& context) {
  InteriorPoint search(program, z);
  std::optional<ArrayXd> best;
  for (int step = 0; step < kMostInteriorSteps && search.t().allFinite(); ++step) {
    context.poll();
    step < kMostBoldSteps ? search.advance_boldly() : search.advance_plainly();
    if (search.relative_gap() <= kFairGap && program.miss(z, search.t()).norm() <= kInteriorMiss)
      best = search.t();
    if (best && search.relative_gap() <= kLeastGap) break;
  }
  if (!best) throw NumericalError("the smoothest reflectance could not be found");
  // That is only near the bounds that bind. Holding them gives the optimum to rounding.
  return smoothest_by_active_set(program, z, search.guess()).value_or(*best);
}

}  // namespace metamerism::detail
