// The dual simplex with the bound-flipping ratio test. It minimises the convex function
//
//   f(y) = y . z + sum of max(0, k . B_j - y . A_j),
//
// whose value at any y bounds the maximum from above. The kernel's quick path solves most
// directions; this is the careful path, for ties and ill-conditioned bases.
#include "linprog/bounded/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>
#include <vector>

#include "algebra/small_lu.hpp"
#include "base/random.hpp"
#include "base/tolerances.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

// As a share of a row's length: the least by which its cost is moved, which is ten roundings.
constexpr double kNudge = 2e-15;
// Pivots before giving up: far more than any solve takes.
constexpr int kMostPivots = 1000;
constexpr int kMostPivotsPerRow = 10;

struct Try {
  // The duality gap that it may leave. A wide one loosens the bound, and does not make it wrong.
  double allowed_gap;
  // The least rate at which a row may enter the basis, as a share of its length. Under the first
  // value a rate may be rounding alone. The others keep out bases so near to singular that rounding
  // makes the pivots go round.
  double least_rate;
};
// Those after the second start cold.
constexpr std::array<Try, 6> kSimplexTries{{{kOptimal, 1e-13},
                                            {kOptimal, 1e-13},
                                            {1e2 * kOptimal, 1e-13},
                                            {1e3 * kOptimal, 1e-13},
                                            {1e3 * kOptimal, 1e-11},
                                            {1e3 * kOptimal, 1e-9}}};

using Square =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kMaxConstraints, kMaxConstraints>;
using Short = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxConstraints>;

class CarefulSimplex {
 public:
  CarefulSimplex(const Generators& generators, const Vector& z, const double* k)
      : g_(generators),
        z_(z),
        cost_(g_.second().lazyProduct(Eigen::Map<const Vector>(k, g_.d()))),
        norm_(g_.first().rowwise().norm()) {}

  // Returns the duality gap, which is infinite if no feasible basis was reached.
  double solve(Optimum& optimum, double least_rate) {
    least_rate_ = least_rate;
    basis_ = optimum.basis;
    if (!start()) return HUGE_VAL;
    for (int iteration = 0; iteration < kMostPivots + kMostPivotsPerRow * g_.count(); ++iteration) {
      const auto value = lu_.solve<Short>(z_ - g_.first().transpose().lazyProduct(r_));
      if (!value.allFinite()) break;
      const Short clamped = value.cwiseMax(0).cwiseMin(1);
      int worst = -1;
      double largest = kFeasible;
      for (int i = 0; i < g_.n(); ++i) {
        const double error = std::abs(value[i] - clamped[i]) * norm_[basis_[i]];
        if (error > largest) largest = error, worst = i;
      }
      if (worst < 0) return finish(clamped, optimum);
      if (!pivot(worst, value[worst] - clamped[worst])) break;
    }
    return HUGE_VAL;
  }

  [[nodiscard]] const Eigen::VectorXd& reflectance() const { return r_; }

 private:
  // Each cost is moved by its own tiny amount, so that no two ratios tie and no step has length
  // zero. The moved f then falls at every step, which rules out a cycle.
  [[nodiscard]] double nudge(int j) const { return kNudge * (1 + random_uniform(0, j)) * norm_[j]; }

  void factorise() {
    Square columns(g_.n(), g_.n());
    for (int i = 0; i < g_.n(); ++i) columns.col(i) = g_.first().row(basis_[i]);
    lu_.compute(columns);
  }

  bool start() {
    factorise();
    Short basic_cost(g_.n());
    for (int i = 0; i < g_.n(); ++i) basic_cost[i] = cost_[basis_[i]];
    y_ = lu_.solve_transposed(basic_cost);
    const Eigen::VectorXd reduced = cost_ - g_.first().lazyProduct(y_);
    r_ = (reduced.array() > 0).cast<double>();
    slack_ = reduced.cwiseAbs();
    for (int j = 0; j < g_.count(); ++j) slack_[j] += nudge(j);
    for (int i = 0; i < g_.n(); ++i) r_[basis_[i]] = 0, slack_[basis_[i]] = HUGE_VAL;
    return y_.allFinite();
  }

  // Basic variable i is over its bounds by `excess`. Move y along the line that frees its cost,
  // flipping the generators passed on the way, as far as f falls.
  bool pivot(int i, double excess) {
    auto ray = lu_.solve_transposed<Short>(Short::Unit(g_.n(), i));
    if (excess > 0) ray = -ray;
    const double length = ray.norm();
    rate_ = g_.first().lazyProduct(ray).array() * (2 * r_.array() - 1);  // of each slack's fall

    steps_.clear();
    for (int j = 0; j < g_.count(); ++j) {
      if (rate_[j] > least_rate_ * length * norm_[j] && slack_[j] < HUGE_VAL) {
        steps_.emplace_back(slack_[j] / rate_[j], j);
      }
    }
    std::ranges::make_heap(steps_, std::greater{});
    const double enough = 0.1 * kFeasible * length;  // an excess that will pass as feasible
    for (double left = std::abs(excess); !steps_.empty(); steps_.pop_back()) {
      std::ranges::pop_heap(steps_, std::greater{});
      const auto [step, j] = steps_.back();
      left -= rate_[j];
      if (left > enough) {
        r_[j] = 1 - r_[j];
        continue;
      }
      y_ += step * ray;
      slack_ = (slack_ - step * rate_).cwiseAbs();
      for (int l = 0; l < g_.count(); ++l) {
        if (slack_[l] == 0) slack_[l] = nudge(l);
      }
      r_[basis_[i]] = excess > 0 ? 1 : 0;
      slack_[basis_[i]] = step;
      r_[j] = 0;
      slack_[j] = HUGE_VAL;
      basis_[i] = static_cast<std::int16_t>(j);
      factorise();
      return true;
    }
    return false;
  }

  double finish(const Short& basic, Optimum& optimum) {
    for (int i = 0; i < g_.n(); ++i) r_[basis_[i]] = basic[i];
    if (!((z_ - g_.first().transpose().lazyProduct(r_)).norm() <= 2 * g_.n() * kFeasible)) {
      return HUGE_VAL;
    }
    optimum.basis = basis_;
    optimum.bound = y_.dot(z_) + (cost_ - g_.first().lazyProduct(y_)).cwiseMax(0).sum();
    std::ranges::copy(y_, optimum.dual.begin());
    for (int c = 0; c < g_.d(); ++c) optimum.point[c] = g_.second().col(c).dot(r_);
    return std::abs(optimum.bound - cost_.dot(r_));
  }

  const Generators& g_;
  const Vector& z_;
  Eigen::VectorXd cost_;
  Eigen::VectorXd norm_;
  Eigen::VectorXd r_;      // 0 or 1; basic entries are 0 until the finish
  Eigen::VectorXd slack_;  // the size of each moved reduced cost; infinite for basic entries
  Eigen::VectorXd rate_;
  std::vector<std::pair<double, int>> steps_;
  Basis basis_{};
  SmallLu<Square> lu_;
  Short y_;
  double least_rate_ = 0;
};

// Room for the kernels. It is on the stack unless the wavelengths are very many.
class Room {
 public:
  explicit Room(const Program& program) : stride_(program.rounded.stride) {
    if (stride_ <= kOnStack) return;
    many_floats_.resize(3 * stride_);
    many_places_.resize(stride_ + kPadding);
  }
  Scratch scratch() {
    float* const floats = stride_ <= kOnStack ? floats_.data() : many_floats_.data();
    return {floats, floats + stride_, floats + 2 * stride_,
            stride_ <= kOnStack ? places_.data() : many_places_.data()};
  }

 private:
  static constexpr std::size_t kOnStack = 2048;

  alignas(kPadding) std::array<float, 3 * kOnStack> floats_;
  std::array<std::int32_t, kOnStack + kPadding> places_;
  Aligned<float> many_floats_;
  Aligned<std::int32_t> many_places_;
  std::size_t stride_;
};

}  // namespace

Basis start_near(const Generators& generators, const Vector& z, const double* k, const Slope& dual,
                 Basis start) {
  if (generators.n() == 0 || generators.n() > std::ssize(dual)) return start;
  const Program program = generators.program(z);
  Room room(program);
  Optimum optimum{};
  optimum.basis = start;
  kernels<PivotKernels>().guess(program, k, dual, optimum, room.scratch());
  return optimum.basis;
}

Optimum maximise(const Generators& generators, const Vector& z, const double* k, const Basis& start,
                 double* reflectance) {
  const Program program = generators.program(z);
  Optimum optimum{};
  if (generators.n() == 0) {  // a solid needs no solver, only the sign of each cost
    kernels<ProductKernels>().optimal(program.columns, k, optimum.point.data(), reflectance);
    for (int c = 0; c < generators.d(); ++c) optimum.bound += k[c] * optimum.point[c];
    return optimum;
  }
  Room room(program);
  optimum.basis = start;
  if (kernels<PivotKernels>().pivot(program, k, optimum, room.scratch(), reflectance))
    return optimum;

  // A start with a huge y loses digits on the way back. Starting again from its end regains them.
  CarefulSimplex simplex(generators, z, k);
  for (const auto [allowed, least_rate] : kSimplexTries) {
    const double gap = simplex.solve(optimum, least_rate);
    if (gap <= allowed) {
      if (reflectance != nullptr) std::ranges::copy(simplex.reflectance(), reflectance);
      return optimum;
    }
    if (!(gap < HUGE_VAL) || allowed > kOptimal) optimum.basis = generators.cold_basis();
  }
  throw NumericalError("the simplex method could not prove its answer optimal");
}

}  // namespace metamerism::detail
