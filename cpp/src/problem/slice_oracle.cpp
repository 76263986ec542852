#include "problem/slice_oracle.hpp"

#include <algorithm>
#include <cmath>

#include "linprog/bounded/simplex.hpp"

namespace metamerism::detail {
namespace {

struct GivenReflectance : Solution {
  Vector values;
};

}  // namespace

Support SliceOracle::support(const Query& query) const {
  const Generators& g = *generators_;
  const Point& direction = query.direction;
  if (!solver_) {
    Basis start = query.near[0] != nullptr ? query.near[0]->basis : g.cold_basis();
    // The dual changes smoothly with the direction.
    if (const Eigen::Vector4d weights = weights_of(query, g.d()); !weights.isZero(0)) {
      Slope dual{};
      for (int i = 0; i < g.d(); ++i) {
        for (std::size_t c = 0; c < dual.size(); ++c)
          dual[c] += weights[i] * query.near[i]->dual[c];
      }
      start = start_near(g, z_, direction.data(), dual, start);
    }
    const Optimum optimum = maximise(g, z_, direction.data(), start);
    return {.direction = direction,
            .point = optimum.point,
            .bound = optimum.bound,
            .dual = {optimum.dual[0], optimum.dual[1], optimum.dual[2]},
            .start = start,
            .basis = optimum.basis};
  }
  const auto given = std::make_shared<GivenReflectance>();
  Vector& r = given->values;
  Support found{.direction = direction, .point = {}, .bound = 0, .solution = given};
  std::tie(r, found.bound) = solver_(g.second().lazyProduct(vec(direction).head(g.d())));
  const bool valid =
      r.size() == g.count() && r.allFinite() && r.minCoeff() >= 0 && r.maxCoeff() <= 1;
  if (!valid || std::isnan(found.bound) ||
      !((g.first().transpose().lazyProduct(r) - z_).norm() < kSolverMiss)) {
    throw_not_a_metamer();
  }
  for (int c = 0; c < g.d(); ++c) found.point[c] = g.second().col(c).dot(r);
  return found;
}

// For q wavelengths and d dimensions it is about q^(d - 1) times this.
double SliceOracle::usual_vertices() const {
  constexpr std::array kShares{0.0, 0.0, 1.0, 1.0, 0.2};
  const auto seen = (generators_->rows().array() != 0).rowwise().any().count();
  return kShares[dimension()] * std::pow(seen, dimension() - 1);
}

Oracle::WriteReflectance SliceOracle::reflectance_writer() const {
  return [g = generators_, z = z_](const Support& support, double* out) {
    if (support.solution) {
      std::ranges::copy(static_cast<const GivenReflectance&>(*support.solution).values, out);
    } else {
      maximise(*g, z, support.direction.data(), support.start, out);
    }
  };
}

}  // namespace metamerism::detail
