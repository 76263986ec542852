#include "problem/linear_model.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "algebra/orthonormal.hpp"
#include "base/random.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {

struct ModelExtreme : Extreme {
  InequalityOptimum optimum;
  ActiveSet thinned;  // that of the optimum among the thinned rows, or empty
};

namespace {

// From one vertex to the next, each place where a spectrum touches a bound slides by one
// wavelength. So a fine grid is first solved at about this many, and the few rows then violated are
// taken in.
constexpr int kThinnedWavelengths = 650;
constexpr int kLeastThinning = 3;

Matrix rows_of_model(const ScaledSystems& systems, const Allowed& allowed) {
  const Matrix& basis = allowed.basis;
  const Eigen::Index steps = allowed.max_step.size();
  Matrix rows(systems.q() + systems.n() + steps, basis.cols());
  rows.topRows(systems.q()) = basis;
  rows.middleRows(systems.q(), systems.n()) =
      product(systems.rows().leftCols(systems.n()).transpose(), basis);
  rows.bottomRows(steps) = basis.bottomRows(steps) - basis.topRows(steps);
  return rows;
}

}  // namespace

Matrix orthonormal_basis(const Matrix& basis) {
  Matrix spectra = basis.transpose();
  for (auto spectrum : spectra.rowwise()) {
    if (!spectrum.isZero(0))
      spectrum = (spectrum / spectrum.lpNorm<Eigen::Infinity>()).normalized();
  }
  return orthonormal_longest_first(spectra, kDependent).axes.transpose();
}

class LinearModel::OfColour : public Metamers {
 public:
  OfColour(std::shared_ptr<const LinearModel> model, const Target& target)
      : model_(std::move(model)) {
    Vector lower = model_->lower_;
    Vector upper = model_->upper_;
    lower.segment(model_->q_, target.z.size()) = target.z - target.tolerance;
    upper.segment(model_->q_, target.z.size()) = target.z + target.tolerance;
    bounds_ = model_->table_.padded(lower, upper);
    const auto& rows = model_->thinned_rows_;
    if (model_->thinned_) thinned_bounds_ = model_->thinned_->padded(lower(rows), upper(rows));
  }

  // False if there is no metamer. Any cost will do, and a random one has no ties.
  bool find_first(const Context& context) {
    Eigen::VectorXd cost(model_->second_.rows());
    for (int c = 0; c < cost.size(); ++c) cost[c] = random_uniform(2, c) - 0.5;
    if (solve_thinned_first(cost, {}, first_, context)) return true;
    first_.optimum.active = model_->cold_;
    const Outcome outcome = solve(cost, false, first_.optimum, context);
    if (outcome == Outcome::kFailed)
      throw NumericalError("the colour could not be placed inside or outside those allowed");
    return outcome == Outcome::kSolved;
  }

  [[nodiscard]] std::shared_ptr<const Extreme> maximise(const Point& cost,
                                                        std::span<const Hint> hints,
                                                        double /*slack*/,
                                                        const Context& context) const override {
    const Eigen::VectorXd costs = model_->second_ * vec(cost);
    const auto best = std::make_shared<ModelExtreme>();
    InequalityOptimum& optimum = best->optimum;
    const auto& near = hints.empty() ? first_ : static_cast<const ModelExtreme&>(*hints[0].extreme);
    const auto solve_from = [&](const ActiveSet& start, bool feasible) {
      optimum.active = start;
      return solve(costs, feasible, optimum, context) == Outcome::kSolved;
    };
    if (!solve_thinned_first(costs, near.thinned, *best, context) &&
        !solve_from(near.optimum.active, true) && !solve_from(model_->cold_, false)) {
      throw NumericalError("the simplex method could not prove its answer optimal");
    }
    const Eigen::Map<const Eigen::VectorXd> x(optimum.x.data(), costs.size());
    best->second = point_of(model_->second_.transpose() * x);
    best->bound = optimum.bound;
    best->slope = optimum.watched;
    best->sensitivity = optimum.sensitivity;
    // The cost may be a small difference of large channels, whose rounding does not cancel.
    best->error = optimum.error + kColumnRounding *
                                      model_->second_.colwise().norm().dot(vec(cost).cwiseAbs()) *
                                      x.norm();
    return best;
  }

  void write_reflectance(const Extreme& extreme, double* out) const override {
    const std::vector<double>& x = static_cast<const ModelExtreme&>(extreme).optimum.x;
    const int q = model_->q_;
    Eigen::Map<Vector>(out, q) =
        (model_->table_.rows().topRows(q) * Eigen::Map<const Vector>(x.data(), std::ssize(x)))
            .cwiseMax(bounds_.lower.head(q))
            .cwiseMin(bounds_.upper.head(q));
  }

 private:
  Outcome solve(const Eigen::VectorXd& cost, bool feasible, InequalityOptimum& optimum,
                const Context& context) const {
    return model_->table_.solve(bounds_, cost.data(), feasible, optimum, context);
  }

  // `start` is an optimum among the thinned rows, or empty. False unless both stages end solved.
  bool solve_thinned_first(const Eigen::VectorXd& cost, const ActiveSet& start, ModelExtreme& out,
                           const Context& context) const {
    if (!model_->thinned_) return false;
    ActiveSet& active = out.optimum.active;
    const bool warm = !start.rows.empty();
    active = warm ? start : model_->cold_;
    if (!warm) std::iota(active.rows.begin(), active.rows.end(), 0);
    if (model_->thinned_->solve(thinned_bounds_, cost.data(), warm, out.optimum, context) !=
        Outcome::kSolved)
      return false;
    out.thinned = active;
    for (std::int32_t& row : active.rows) row = model_->thinned_rows_[row];
    return solve(cost, false, out.optimum, context) == Outcome::kSolved;
  }

  std::shared_ptr<const LinearModel> model_;
  InequalityTable::Bounds bounds_, thinned_bounds_;
  ModelExtreme first_;
};

LinearModel::LinearModel(const ScaledSystems& systems, const Allowed& allowed)
    : q_(systems.q()), table_(rows_of_model(systems, allowed), q_) {
  const Matrix& basis = allowed.basis;
  upper_ = Vector::Ones(table_.rows().rows());
  upper_.head(q_) = allowed.upper;
  upper_.tail(allowed.max_step.size()) = allowed.max_step.cwiseMin(2);  // no step can be over 1
  lower_ = -upper_;
  lower_.head(q_) = allowed.lower;

  second_.setZero(basis.cols(), kMaxSecond);
  second_.leftCols(systems.m()) = product(basis.transpose(), systems.rows().rightCols(systems.m()));

  cold_.rows = orthonormal_longest_first(basis, kDependent).from;
  cold_.sides.assign(cold_.rows.size(), -1);
  if (q_ >= kLeastThinning * kThinnedWavelengths) thin(q_ / kThinnedWavelengths, systems.n());
}

void LinearModel::thin(int stride, int channels) {
  thinned_rows_ = cold_.rows;
  for (int j = 0; j < table_.rows().rows(); ++j) {
    const bool wanted = j % stride == 0 || (j >= q_ - 1 && j < q_ + channels);
    if (wanted && std::ranges::count(cold_.rows, j) == 0) thinned_rows_.push_back(j);
  }
  thinned_.emplace(table_.rows()(thinned_rows_, Eigen::all), 0);
}

std::shared_ptr<const Metamers> LinearModel::metamers_of(const Target& target,
                                                         const Context& context) const {
  const auto metamers = std::make_shared<OfColour>(
      std::static_pointer_cast<const LinearModel>(shared_from_this()), target);
  return metamers->find_first(context) ? metamers : nullptr;
}

}  // namespace metamerism::detail
