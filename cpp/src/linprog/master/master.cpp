// The primal simplex with bounded variables, on
//
//   sum of weight_j * miss_j - s = 0,   sum of weight_j = 1,   weight >= 0,   |s| <= tolerance.
//
// The values are carried from pivot to pivot, and never solved for afresh. So they stay within
// their bounds however ill-conditioned a basis is, and rounding shows only as a small excess.
#include "linprog/master/master.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "algebra/small_lu.hpp"
#include "base/random.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// Added to each distance in the ratio test, up to twice over, so that no step has length zero and a
// steep pivot is preferred. It is under the rounding of a colour.
constexpr double kMasterNudge = 2e-17;
constexpr int kPivotsPerRow = 5;  // more than a solve usually takes
constexpr int kMostMasterPivots = 2000;

constexpr int miss_in(int channel) { return -1 - channel; }
constexpr int channel_of(int miss) { return -1 - miss; }

// Size is n + 1, or Eigen::Dynamic.
template <int Size>
class MasterSimplex {
 public:
  MasterSimplex(const MasterProgram& program, Mean& mean)
      : lp_(program), mean_(mean), values_(size()) {
    std::copy_n(mean.values.begin(), size(), values_.begin());
  }

  [[gnu::flatten]] MasterOptimum run() {
    const bool sound = factorise();
    for (int pivots = 0; sound && pivots < kMostMasterPivots; ++pivots) {
      const Entering entering = most_gainful();
      if (entering.direction == 0) return finish(pivots);
      // A gain with no end, a singular basis and pivots that go on and on are the work of rounding.
      const auto before = std::tuple(mean_.basic, mean_.places, values_);
      if (!pivot(entering) || !factorise()) {
        std::tie(mean_.basic, mean_.places, values_) = before;
        factorise();
        ++stalls_;
      }
      if ((pivots + 1) % (kPivotsPerRow * size()) == 0) ++stalls_;
    }
    return {.dual = {}, .excess = {}, .second = {}, .noise = 0, .pivots = -1};
  }

 private:
  static constexpr int kMost = Size > 0 ? Size : kMaxConstraints + 1;
  using Line = Eigen::Matrix<double, Size, 1, 0, kMost>;
  using Square = Eigen::Matrix<double, Size, Size, 0, kMost, kMost>;

  struct Entering {
    int variable = 0;
    int direction = 0;
  };

  [[nodiscard]] int size() const { return Size > 0 ? Size : lp_.n + 1; }
  [[nodiscard]] int n() const { return size() - 1; }

  [[nodiscard]] Line column_of(int variable) const {
    if (variable < 0) return -Line::Unit(size(), channel_of(variable));
    Line column(size());
    for (int c = 0; c < n(); ++c) column[c] = mean_.columns[variable].miss[c];
    column[n()] = 1;
    return column;
  }

  static double cost_of_miss(int place) { return -0.5 * place; }
  [[nodiscard]] double cost_of(int variable) const {
    return variable < 0 ? cost_of_miss(mean_.places[channel_of(variable)])
                        : vec(lp_.cost).dot(vec(mean_.columns[variable].second));
  }

  // Of a basic variable.
  [[nodiscard]] std::array<double, 2> range_of(int variable) const {
    if (variable >= 0) return {0, HUGE_VAL};
    const double tolerance = lp_.tolerance[channel_of(variable)];
    if (mean_.places[channel_of(variable)] == kBelow) return {-HUGE_VAL, -tolerance};
    if (mean_.places[channel_of(variable)] == kAbove) return {tolerance, HUGE_VAL};
    return {-tolerance, tolerance};
  }

  [[nodiscard]] Line clamped(Line values) const {
    for (int i = 0; i < size(); ++i) {
      const auto [least, most] = range_of(mean_.basic[i]);
      values[i] = std::clamp(values[i], least, most);
    }
    return values;
  }

  // False if the basis is singular.
  bool factorise() {
    basis_.resize(size(), size());
    Line costs = Line::Zero(size());
    for (int i = 0; i < size(); ++i) {
      basis_.col(i) = column_of(mean_.basic[i]);
      costs[i] = cost_of(mean_.basic[i]);
    }
    lu_.compute(basis_);
    dual_ = lu_.solve_transposed(costs);
    return dual_.allFinite();
  }

  [[nodiscard]] double least_gain() const {
    const double size = dual_.head(n()).template lpNorm<1>() + vec(lp_.cost).lpNorm<1>();
    return kColumnRounding / 2 * size * (stalls_ > 0 ? std::exp2(stalls_) : 1);
  }

  [[nodiscard]] Entering most_gainful() const {
    Entering best;
    double most = least_gain();
    for (int j = 0; j < std::ssize(mean_.columns); ++j) {
      const double gain = cost_of(j) - dual_.dot(column_of(j));
      if (gain > most && std::count(mean_.basic.begin(), mean_.basic.begin() + size(), j) == 0) {
        most = gain, best = {j, 1};
      }
    }
    for (int c = 0; c < n(); ++c) {
      if (mean_.places[c] % 2 == 0) continue;
      for (const int direction : {-1, 1}) {
        const int next = mean_.places[c] + direction;
        if (next != kWithin && !lp_.elastic) continue;
        const double gain =
            direction * (cost_of_miss(next) + dual_[c]) * (lp_.elastic ? 1 : 2 * lp_.tolerance[c]);
        if (gain > most) most = gain, best = {miss_in(c), direction};
      }
    }
    return best;
  }

  void move_miss(int variable, int direction) {
    mean_.places[channel_of(variable)] =
        static_cast<MissPlace>(mean_.places[channel_of(variable)] + direction);
  }

  bool pivot(Entering entering) {
    const auto [variable, direction] = entering;
    const Line rates = lu_.solve(column_of(variable)) * -direction;
    double start = 0;
    if (variable < 0) {
      start = std::copysign(lp_.tolerance[channel_of(variable)],
                            static_cast<int>(mean_.places[channel_of(variable)]));
      move_miss(variable, direction);
    }
    const auto [least, most] = range_of(variable);
    double step = most - least;
    int leaving = -1;
    const double least_rate = lp_.least_pivot * rates.template lpNorm<Eigen::Infinity>();
    for (int i = 0; i < size(); ++i) {
      if (!(std::abs(rates[i]) > least_rate)) continue;
      const double distance = std::abs(range_of(mean_.basic[i])[rates[i] > 0] - values_[i]);
      const double ratio =
          (distance + kMasterNudge * (1 + random_uniform(0, ++nudges_))) / std::abs(rates[i]);
      if (ratio < step) step = ratio, leaving = i;
    }
    if (!(step < HUGE_VAL)) return false;

    values_ += step * rates;
    if (leaving < 0) {  // the miss crosses the whole tolerance
      move_miss(variable, direction);
    } else {
      if (mean_.basic[leaving] < 0) move_miss(mean_.basic[leaving], rates[leaving] > 0 ? 1 : -1);
      mean_.basic[leaving] = variable;
      values_[leaving] = start + direction * step;
    }
    values_ = clamped(values_);
    return true;
  }

  [[nodiscard]] Line residual(const Line& values) const {
    Line wanted = Line::Unit(size(), n());
    for (int c = 0; c < n(); ++c) wanted[c] = mean_.places[c] % 2 * lp_.tolerance[c];
    return wanted - basis_.lazyProduct(values);
  }

  MasterOptimum finish(int pivots) {
    const Line left = residual(values_);
    const Line refined = clamped(values_ + lu_.solve(left));
    if (residual(refined).squaredNorm() < left.squaredNorm()) values_ = refined;
    std::ranges::copy(values_, mean_.values.begin());

    Line total = Line::Zero(size());
    Eigen::Vector4d second = Eigen::Vector4d::Zero();
    for (int i = 0; i < size(); ++i) {
      if (mean_.basic[i] < 0) continue;
      total += values_[i] * basis_.col(i);
      second += values_[i] * vec(mean_.columns[mean_.basic[i]].second);
    }
    MasterOptimum optimum{.dual = {},
                          .excess = {},
                          .second = point_of(second / total[n()]),
                          .noise = stalls_ > 0 ? least_gain() : 0,
                          .pivots = pivots};
    for (int c = 0; c < n(); ++c) {
      optimum.dual[c] = dual_[c];
      optimum.excess[c] = std::max(0.0, std::abs(total[c] / total[n()]) - lp_.tolerance[c]);
    }
    return optimum;
  }

  const MasterProgram& lp_;
  Mean& mean_;
  Line values_;
  Line dual_;  // y, and then the multiplier of the weights' sum
  Square basis_;
  SmallLu<Square> lu_;
  int stalls_ = 0;  // each doubles the least gain that is worth a pivot
  std::uint64_t nudges_ = 0;
};

}  // namespace

Mean single_column(const MasterProgram& program, const MasterColumn& column) {
  Mean mean{.columns = {column}};
  for (int c = 0; c < program.n; ++c) {
    const double miss = column.miss[c];
    mean.basic[c] = miss_in(c);
    mean.values[c] = miss;
    if (std::abs(miss) > program.tolerance[c]) mean.places[c] = miss > 0 ? kAbove : kBelow;
  }
  mean.values[program.n] = 1;
  return mean;
}

MasterOptimum improve(const MasterProgram& program, Mean& mean) {
  if (program.n == 3) return MasterSimplex<4>(program, mean).run();
  if (program.n == 6) return MasterSimplex<7>(program, mean).run();
  return MasterSimplex<Eigen::Dynamic>(program, mean).run();
}

void keep_basic(const MasterProgram& program, Mean& mean) {
  std::vector<MasterColumn> kept;
  kept.reserve(program.n + 1 + kSpareColumns);
  for (int i = 0; i <= program.n; ++i) {
    int& variable = mean.basic[i];
    if (variable >= 0) {
      kept.push_back(mean.columns[variable]);
      variable = static_cast<int>(kept.size()) - 1;
    } else {
      const double tolerance = program.tolerance[channel_of(variable)];
      mean.places[channel_of(variable)] = kWithin;
      mean.values[i] = std::clamp(mean.values[i], -tolerance, tolerance);
    }
  }
  const std::size_t most = kept.size() + kSpareColumns;
  for (auto j = std::ssize(mean.columns) - 1; j >= 0 && kept.size() < most; --j) {
    const MasterColumn& column = mean.columns[j];
    const auto same = [&](const MasterColumn& other) { return other.second == column.second; };
    if (std::ranges::none_of(kept, same)) kept.push_back(column);
  }
  mean.columns = std::move(kept);
}

}  // namespace metamerism::detail
