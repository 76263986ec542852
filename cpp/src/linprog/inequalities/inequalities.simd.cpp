// The dual simplex. It keeps multipliers u with cost = sum of u_i G_i over the active rows, which
// bound the maximum at every step, and takes in the most violated row until there is none.
#include <algorithm>
#include <cmath>
#include <limits>

#include "base/random.hpp"
#include "base/tolerances.hpp"
#include "linprog/inequalities/edge_walk.simd.hpp"

namespace metamerism::detail {
namespace METAMERISM_KERNELS {

class InequalitySimplex {
 public:
  InequalitySimplex(const Inequalities& program, const double* cost, InequalityOptimum& optimum,
                    const Context& context)
      : lp_(program),
        cost_(cost),
        out_(optimum),
        active_(optimum.active),
        context_(context),
        inverse_(program, optimum.active),
        p_(inverse_.size()),
        storage_(lp_.columns.stride + std::size_t{4} * inverse_.stride(), 0.0),
        values_(storage_.data()),
        x_(values_ + lp_.columns.stride),
        u_(x_ + inverse_.stride()),
        shares_(u_ + inverse_.stride()),
        relief_(shares_ + inverse_.stride()) {}

  Outcome solve(bool feasible) {
    if (!inverse_.invert(context_)) return Outcome::kFailed;
    if (feasible) {
      place_x();
      evaluate(0, lp_.columns.count);
      EdgeWalk(lp_, cost_, values_, inverse_).run(most_pivots(), context_);
    }
    for (int round = 0; round < kMostRounds; ++round) {
      const Outcome outcome = remove_violations(!feasible);
      if (outcome == Outcome::kInfeasible) return outcome;
      if (!(active_.widening <= kMostWidening)) break;
      if (outcome == Outcome::kSolved && finish(round)) return outcome;
      if (outcome == Outcome::kFailed) widen(active_.widening);
      if (!inverse_.invert(context_)) break;
    }
    return Outcome::kFailed;
  }

 private:
  // Pivots in one walk or one round, for each unknown and ten more. A cold start takes about five.
  static constexpr int kPivotsPerUnknown = 20;
  // Each round that stalls widens the bounds fourfold, which reaches kMostWidening within this
  // many.
  static constexpr int kMostRounds = 12;
  // In roundings of a row's value: a violation that is let pass, and the miss of the cost that is.
  static constexpr double kLeastViolation = 4;
  static constexpr double kMostCostMiss = 16;
  // In units of reflectance. A row that is only widened away has no multiplier, so `error` misses
  // it.
  static constexpr double kMostWidening = 10 * kOutside;
  // A pivot under this share of all of a row's shares may be rounding alone.
  static constexpr double kLeastPivot = 1e-12;
  // Rows are tried in blocks. A list of blocks is short if it has at most this share of them.
  static constexpr int kBlock = std::max(kLanes<float>, 16);
  static constexpr double kShortList = 0.25;

  [[nodiscard]] int most_pivots() const { return kPivotsPerUnknown * (p_ + 10); }
  [[nodiscard]] double magnitudes(const double* a) const {
    double total = 0;
    for (int i = 0; i < p_; ++i) total += std::abs(a[i]);
    return total;
  }
  // Of a row's value at x.
  [[nodiscard]] double rounding() const {
    return kDoubleRoundoff * lp_.longest_row * inverse_.length(x_);
  }

  // Each row is widened by its own amount, so that no more of them meet in a point than need to.
  [[nodiscard]] double limit(int j, int side) const {
    const double moved = active_.widening > 0 ? active_.widening * (1 + random_uniform(0, j)) : 0;
    return side > 0 ? lp_.upper[j] + moved : lp_.lower[j] - moved;
  }
  void widen(double more) {
    active_.widening = 2 * (active_.widening + more) + kLeastViolation * rounding();
  }

  // Puts x where the active rows meet.
  void place_x() {
    std::fill_n(x_, p_, 0.0);
    for (int pass = 0; pass < 2; ++pass)
      inverse_.move_to([this](int j, int side) { return limit(j, side); }, x_);
  }

  void evaluate(int first, int count) {
    constexpr int kRegisters = std::min(kPacks, kBlock / kLanes<double>);
    combine<kRegisters>(lp_.columns.data + first, lp_.columns.stride, p_, count, x_,
                        values_ + first);
  }

  struct Violation {
    int row = -1;
    int side = 0;
    double size = 0;
  };

  // The most by which a row of a block is beyond the bounds as given. It is negative if all are
  // within.
  [[nodiscard]] double excess_in(int block) const {
    Pack<double> most = broadcast(-HUGE_VAL);
    for (int j = block; j < block + kBlock; j += kLanes<double>) {
      const Pack<double> value = load(values_ + j);
      most = kMax(most, kMax(value - load(lp_.upper + j), load(lp_.lower + j) - value));
    }
    return fold<double>(most, kMax);
  }

  // Returns the block's excess.
  double try_block(int block, Violation& worst) {
    evaluate(block, kBlock);
    const double excess = excess_in(block);
    for (int j = block; excess > worst.size && j < block + kBlock; ++j) {
      if (std::max(values_[j] - lp_.upper[j], lp_.lower[j] - values_[j]) <= worst.size) continue;
      const int side = values_[j] > lp_.upper[j] ? 1 : -1;
      const double size = side * (values_[j] - limit(j, side));
      if (size > worst.size) worst = {j, side, size};
    }
    return excess;
  }

  // The same for every block, in float and for the unit rows. It is right to within rough_error().
  void estimate_excesses() {
    const Columns<float> table = lp_.unit_rows;
    rough_.resize(table.stride / kBlock + p_);
    float* const x = &rough_[table.stride / kBlock];
    std::copy_n(x_, p_, x);
    for (int first = 0; first < table.count; first += kPadding) {
      Pack<float> values[kPadding / kLanes<float>] = {};
      add_columns(values, table.data + first, table.stride, p_, x);
      for (int block = 0; block < kPadding; block += kBlock) {
        Pack<float> most = broadcast(-HUGE_VALF);
        for (int j = block; j < block + kBlock; j += kLanes<float>) {
          const Pack<float> value = values[j / kLanes<float>];
          most = kMax(most, kMax(value - load(lp_.unit_upper + first + j),
                                 load(lp_.unit_lower + first + j) - value));
        }
        rough_[(first + block) / kBlock] = fold<float>(most, kMax);
      }
    }
    rough_.resize(round_up(table.count, kBlock) / kBlock);
  }

  [[nodiscard]] double rough_error() const {
    return (p_ + 4) * std::numeric_limits<float>::epsilon() * inverse_.length(x_) + kNegligible;
  }

  // Lists the blocks whose rough excess may be over `least`.
  void list_blocks(double least) {
    listed_.clear();
    for (int i = 0; i < std::ssize(rough_); ++i) {
      if (!(rough_[i] <= least)) listed_.push_back(i * kBlock);
    }
  }

  // The listed blocks are tried first. If none is violated, a pass in float lists those that may
  // be. If they are many, only the worst are tried, and no list is kept.
  Violation worst_violation() {
    Violation worst{.size = kLeastViolation * rounding()};
    const auto try_listed = [&] {
      largest_excess_ = 0;
      for (const int block : listed_)
        largest_excess_ = std::max(largest_excess_, try_block(block, worst));
      return worst.row >= 0;
    };
    if (try_listed()) return worst;

    estimate_excesses();
    const double most = std::ranges::max(rough_);
    const double error = rough_error();
    list_blocks(-error);
    if (static_cast<double>(listed_.size()) > kShortList * static_cast<double>(rough_.size()) &&
        most > error) {
      list_blocks(most / 2);
      if (try_listed()) {
        listed_.clear();
        return worst;
      }
      list_blocks(-error);
    }
    try_listed();
    return worst;
  }

  // Fresh multipliers. Each active row goes to the side that the sign of its own calls for.
  void price() {
    inverse_.refined_shares_of(cost_, u_);
    const double negligible = kDoubleRoundoff * magnitudes(u_);
    for (int i = 0; i < p_; ++i) {
      if (u_[i] * active_.sides[i] < -negligible) flip(i);
      if (u_[i] * active_.sides[i] < 0) u_[i] = 0;
    }
  }
  void flip(int i) { active_.sides[i] = static_cast<std::int8_t>(-active_.sides[i]); }

  // Raises the multiplier of a violated row, flipping each active row whose own passes through 0,
  // until the violation is gone. Each ratio is moved by a rounding or so of its own, so that no
  // step has length zero, which rules out a cycle. Returns the depth by which the rows are shown to
  // have no common point, which is 0 or less if they are not.
  double take_in(const Violation& violated) {
    inverse_.refined_shares_of(inverse_.row(violated.row), shares_);
    const double weight = 1 + magnitudes(shares_);
    const double nudge = kDoubleRoundoff * magnitudes(u_) / 4 + std::numeric_limits<double>::min();
    double unused = 0;  // what the rows whose pivots are too small might yet remove
    std::vector<std::pair<double, int>> steps;
    for (int i = 0; i < p_; ++i) {
      const int j = active_.rows[i];
      const double rate = active_.sides[i] * violated.side * shares_[i];
      relief_[i] = rate * (limit(j, 1) - limit(j, -1));
      if (rate > kLeastPivot * weight) {
        steps.emplace_back((std::abs(u_[i]) + nudge * (1 + random_uniform(1, ++nudges_))) / rate,
                           i);
      } else if (rate > 0) {
        unused += relief_[i];
      }
    }
    std::ranges::sort(steps);
    double left = violated.size;
    for (std::size_t passed = 0; passed < steps.size(); ++passed) {
      const auto [step, i] = steps[passed];
      left -= relief_[i];
      if (left > 0) continue;
      for (std::size_t l = 0; l < passed; ++l) flip(steps[l].second);
      for (int l = 0; l < p_; ++l) {
        u_[l] -= step * violated.side * shares_[l];
        if (u_[l] * active_.sides[l] < 0) u_[l] = 0;
      }
      u_[i] = step * violated.side;
      inverse_.replace(i, violated.row, violated.side, shares_);
      return 0;
    }
    widen(left / weight);
    return (left - unused) / weight;
  }

  // The dual simplex.
  Outcome remove_violations(bool may_be_infeasible) {
    price();
    for (int pivots = 0; pivots < most_pivots(); ++pivots) {
      place_x();
      if (!std::isfinite(inverse_.length(x_))) break;
      const Violation worst = worst_violation();
      if (worst.row < 0) return Outcome::kSolved;
      if (std::ranges::count(active_.rows, worst.row) > 0) break;  // the inverse has decayed
      context_.poll();
      const double widened = active_.widening;
      const double depth = take_in(worst);
      if (may_be_infeasible && depth > 0 && widened + depth > kOutside) return Outcome::kInfeasible;
    }
    return Outcome::kFailed;
  }

  // What the multipliers miss of the cost counts as error. False if a fresh start should do better.
  bool finish(int round) {
    const double miss = inverse_.length(inverse_.miss_of(cost_, u_)) * inverse_.length(x_);
    out_.sensitivity = magnitudes(u_);
    if (round == 0 && miss > kMostCostMiss * out_.sensitivity * rounding()) return false;
    out_.x.assign(x_, x_ + p_);
    out_.bound = 0;
    out_.watched = {};
    for (int i = 0; i < p_; ++i) {
      out_.bound += u_[i] * (u_[i] > 0 ? lp_.upper : lp_.lower)[active_.rows[i]];
      const int place = active_.rows[i] - lp_.first_watched;
      if (place >= 0 && place < kMaxInterpolatedFirst) out_.watched[place] = u_[i];
    }
    out_.error = miss + out_.sensitivity * (largest_excess_ + 2 * rounding());
    out_.error = std::max(out_.error, out_.bound - inverse_.dot(cost_, x_));
    return std::isfinite(out_.error);
  }

  const Inequalities& lp_;
  const double* cost_;
  InequalityOptimum& out_;
  ActiveSet& active_;
  const Context& context_;
  ActiveRows inverse_;
  int p_;  // unknowns
  std::uint64_t nudges_ = 0;
  double largest_excess_ = 0;  // among the rows that were last tried
  std::vector<float> rough_;
  std::vector<int> listed_;  // the first row of each block that is worth trying first
  Aligned<double> storage_;
  double* values_;  // of each row
  double *x_, *u_, *shares_;
  double* relief_;  // how much of a violation the flip of each active row would remove
};

inline Outcome solve(const Inequalities& program, const double* cost, bool feasible,
                     InequalityOptimum& optimum, const Context& context) {
  return InequalitySimplex(program, cost, optimum, context).solve(feasible);
}

}  // namespace METAMERISM_KERNELS

template <InstructionSet>
InequalityKernels InequalityKernels::compiled_for() {
  return {.solve = kernel::solve};
}
template InequalityKernels InequalityKernels::compiled_for<kernel::kThisSet>();

}  // namespace metamerism::detail
