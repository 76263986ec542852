// For any y, every metamer of z has
//
//   cost . B'r  <=  y . z + |y| . tolerance + the largest (B cost - A y) . r over the allowed r.
//
// So each farthest reflectance gives a bound, and is also a new column for the master program,
// whose weighted mean is a metamer and whose dual is the next y. The two meet at the optimum.
#include "problem/column_generation.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// Columns for one direction: several times what an exact answer takes with 12 channels.
constexpr int kMostColumns = 3000;
// For the first try, and for each after the master program has broken down.
constexpr std::array kLeastPivots{1e-12, 1e-9, 1e-14, 1e-7};

// The share of the way from the master's dual to the best so far, for the fewest columns.
constexpr double kSmoothing = 0.7;

struct MeanExtreme : Extreme {
  Mean mean;
  FirstColour dual{};  // the y of the bound
};

class Generation {
 public:
  Generation(const ColumnSet& set, const Vector& z, const MasterProgram& program, MeanExtreme& best)
      : set_(set), z_(z), lp_(program), best_(best) {}

  // Adds the column that is farthest for y, and keeps its bound if that is the least so far.
  void add_column(const FirstColour& y) {
    MasterColumn& column = best_.mean.columns.emplace_back();
    for (int c = 0; c < lp_.n; ++c) column.normal[c] = -y[c];
    std::copy_n(lp_.cost.begin(), set_.m(), column.normal.begin() + lp_.n);
    const JointColour colour = set_.farthest(column.normal, nullptr);
    std::copy_n(colour.begin() + lp_.n, set_.m(), column.second.begin());
    double bound = vec(lp_.cost).dot(vec(column.second));
    for (int c = 0; c < lp_.n; ++c) {
      column.miss[c] = colour[c] - z_[c];
      bound += std::abs(y[c]) * lp_.tolerance[c] - y[c] * column.miss[c];
    }
    if (bound < best_.bound) best_.bound = bound, best_.dual = y;
  }

  // Goes on until the gap is within `slack` or rounding, or an elastic program is shown to have no
  // mean near enough. Returns the sum of the mean's excesses, or nothing if the master program
  // broke down.
  std::optional<double> run(double slack, const Context& context) {
    bool used_own_dual = false;
    for (int count = 1; count <= kMostColumns; ++count) {
      if (count % kStepsPerPoll == 0) context.poll();
      const MasterOptimum master = improve(lp_, best_.mean);
      if (master.pivots < 0) break;
      const double excess = record(master);
      const double value = lp_.elastic ? -excess : vec(lp_.cost).dot(vec(master.second));
      const double gap = best_.bound - value;
      const bool no_gain = count > 1 && master.pivots == 0;
      if (gap <= slack + best_.error || (lp_.elastic && best_.bound < -kOutside)) return excess;
      if (gap <= 2 * master.noise || (no_gain && used_own_dual)) {  // so the gap is rounding too
        best_.error = gap;
        return excess;
      }
      // The master's own dual swings widely, and a point nearer the best so far is usually better
      // (Wentges, 1997).
      used_own_dual = no_gain || best_.bound == HUGE_VAL;
      FirstColour y = master.dual;
      for (int c = 0; c < lp_.n && !used_own_dual; ++c) y[c] += kSmoothing * (best_.dual[c] - y[c]);
      add_column(y);
    }
    return std::nullopt;
  }

 private:
  double record(const MasterOptimum& master) {
    double excess = 0;
    best_.second = master.second;
    best_.sensitivity = vec(lp_.cost).lpNorm<1>();
    best_.error = 0;
    for (int c = 0; c < lp_.n; ++c) {
      excess += master.excess[c];
      best_.sensitivity += std::abs(best_.dual[c]);
      if (!lp_.elastic) best_.error += std::abs(best_.dual[c]) * master.excess[c];
    }
    best_.error += kColumnRounding * (lp_.elastic ? 1 : best_.sensitivity);
    return excess;
  }

  const ColumnSet& set_;
  const Vector& z_;
  const MasterProgram& lp_;
  MeanExtreme& best_;
};

MasterProgram program_for(const Target& target, const Point& cost, bool elastic,
                          double least_pivot) {
  MasterProgram program{static_cast<int>(target.z.size()), {}, cost, elastic, least_pivot};
  std::ranges::copy(target.tolerance, program.tolerance.begin());
  return program;
}

class MeanMetamers : public Metamers {
 public:
  MeanMetamers(std::shared_ptr<const ColumnSet> set, Target target, Mean first)
      : set_(std::move(set)), target_(std::move(target)), first_(std::move(first)) {}

  [[nodiscard]] std::shared_ptr<const Extreme> maximise(const Point& cost,
                                                        std::span<const Hint> hints, double slack,
                                                        const Context& context) const override {
    for (const double least_pivot : kLeastPivots) {
      const MasterProgram program = program_for(target_, cost, false, least_pivot);
      const auto best = std::make_shared<MeanExtreme>();
      best->bound = HUGE_VAL;
      Generation generation(*set_, target_.z, program, *best);
      if (const std::optional<FirstColour> guess = start_from(hints, best->mean))
        generation.add_column(*guess);
      const std::optional<double> excess = generation.run(slack, context);
      if (excess && *excess <= 2 * kOutside) {
        keep_basic(program, best->mean);
        std::copy_n(best->dual.begin(), best->slope.size(), best->slope.begin());
        return best;
      }
      hints = {};
    }
    throw NumericalError("column generation could not prove its answer optimal");
  }

  void write_reflectance(const Extreme& extreme, double* out) const override {
    const Mean& mean = static_cast<const MeanExtreme&>(extreme).mean;
    Eigen::Map<Eigen::ArrayXd> sum(out, set_->q());
    Eigen::ArrayXd part(set_->q());
    double weights = 0;
    sum.setZero();
    for (int i = 0; i <= target_.z.size(); ++i) {
      if (mean.basic[i] < 0) continue;
      set_->farthest(mean.columns[mean.basic[i]].normal, part.data());
      sum += mean.values[i] * part;
      weights += mean.values[i];
    }
    sum /= weights;
  }

 private:
  // Takes the nearest hint's mean, and the others' columns. The dual changes smoothly with the
  // cost, so the same weighted sum of theirs is a good first y.
  std::optional<FirstColour> start_from(std::span<const Hint> hints, Mean& mean) const {
    mean = hints.empty() ? first_ : static_cast<const MeanExtreme&>(*hints[0].extreme).mean;
    mean.columns.reserve((hints.size() + 2) * (target_.z.size() + 1 + kSpareColumns));
    FirstColour guess{};
    bool weighted = false;
    for (std::size_t i = 0; i < hints.size(); ++i) {
      const auto& near = static_cast<const MeanExtreme&>(*hints[i].extreme);
      if (i > 0)
        mean.columns.insert(mean.columns.end(), near.mean.columns.begin(), near.mean.columns.end());
      for (int c = 0; c < target_.z.size(); ++c) guess[c] += hints[i].weight * near.dual[c];
      weighted = weighted || hints[i].weight != 0;
    }
    return weighted ? std::optional(guess) : std::nullopt;
  }

  std::shared_ptr<const ColumnSet> set_;
  Target target_;
  Mean first_;
};

}  // namespace

// The same generation finds the allowed colour that is nearest to z.
std::shared_ptr<const Metamers> ColumnSet::metamers_of(const Target& target,
                                                       const Context& context) const {
  for (const double least_pivot : kLeastPivots) {
    const MasterProgram program = program_for(target, {}, true, least_pivot);
    MeanExtreme nearest;
    Generation generation(*this, target.z, program, nearest);
    generation.add_column({});
    nearest.mean = single_column(program, nearest.mean.columns[0]);
    const std::optional<double> distance = generation.run(0, context);
    if (!distance) continue;
    if (*distance > kOutside) {
      if (nearest.bound < -kOutside / 2) return nullptr;
      continue;
    }
    keep_basic(program, nearest.mean);
    const auto self = std::static_pointer_cast<const ColumnSet>(shared_from_this());
    return std::make_shared<MeanMetamers>(self, target, std::move(nearest.mean));
  }
  throw NumericalError("the colour could not be placed inside or outside those allowed");
}

}  // namespace metamerism::detail
