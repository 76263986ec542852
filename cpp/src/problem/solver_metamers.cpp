#include "problem/solver_metamers.hpp"

#include <algorithm>
#include <utility>

#include "problem/membership.hpp"

namespace metamerism::detail {
namespace {

struct GivenExtreme : Extreme {
  Vector reflectance;
};

struct SolverMetamers : Metamers {
  std::shared_ptr<const Metamers> native;
  const Maximise* solver = nullptr;
  Matrix rows;
  std::shared_ptr<const Allowed> allowed;
  Target target;

  [[nodiscard]] std::shared_ptr<const Extreme> maximise(const Point& cost,
                                                        std::span<const Hint> /*hints*/,
                                                        double /*slack*/,
                                                        const Context& context) const override {
    const Eigen::Index n = target.z.size();
    const Eigen::Index m = rows.cols() - n;
    const auto best = std::make_shared<GivenExtreme>();
    Vector& r = best->reflectance;
    std::tie(r, best->bound) = (*solver)(rows.rightCols(m) * vec(cost).head(m));
    if (r.size() != rows.rows() || !r.allFinite()) throw_not_a_metamer();
    const Vector colour = rows.transpose() * r;
    std::ranges::copy(colour.tail(m), best->second.begin());

    // A mean of the samples is made from weights, so only its colour can be wrong.
    double miss = allowed->mixtures.size() > 0 ? 0 : violation(*allowed, r);
    for (int c = 0; c < n; ++c)
      miss = std::max(miss, std::abs(colour[c] - target.z[c]) - target.tolerance[c]);
    if (!(miss < kSolverMiss)) throw_not_a_metamer();
    const std::shared_ptr<const Extreme> own = native->maximise(cost, {}, 0, context);
    best->error = own->error + own->sensitivity * miss;
    return best;
  }

  void write_reflectance(const Extreme& extreme, double* out) const override {
    std::ranges::copy(static_cast<const GivenExtreme&>(extreme).reflectance, out);
  }
};

}  // namespace

std::shared_ptr<const Metamers> solver_metamers(std::shared_ptr<const Metamers> native,
                                                const Maximise& solver,
                                                const ScaledSystems& systems,
                                                std::shared_ptr<const Allowed> allowed,
                                                const Target& target) {
  const auto metamers = std::make_shared<SolverMetamers>();
  metamers->native = std::move(native);
  metamers->solver = &solver;
  metamers->rows = systems.rows();
  metamers->allowed = std::move(allowed);
  metamers->target = target;
  return metamers;
}

}  // namespace metamerism::detail
