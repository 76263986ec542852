#include "api/pair_state.hpp"

#include <utility>

#include "problem/linear_model.hpp"
#include "problem/mixtures.hpp"
#include "problem/slope.hpp"

namespace metamerism::detail {
namespace {

Allowed filled_in(Allowed allowed, int q, int n) {
  if (allowed.lower.size() == 0) allowed.lower.setZero(q);
  if (allowed.upper.size() == 0) allowed.upper.setOnes(q);
  if (allowed.tolerance.size() == 0) allowed.tolerance.setZero(n);
  if (allowed.basis.size() > 0) allowed.basis = orthonormal_basis(allowed.basis);
  if (allowed.basis.cols() == q) allowed.basis.resize(0, 0);
  return allowed;
}

}  // namespace

PairState::PairState(const MatrixView& a, const MatrixView& b, Allowed given)
    : first(a),
      second(b),
      allowed(std::make_shared<Allowed>(filled_in(std::move(given), q(), n()))) {
  if (!has_mixtures() && allowed->basis.size() == 0 && allowed->max_step.size() == 0) {
    box.emplace(first, second, *allowed);
    return;
  }
  const ScaledSystems& systems = scaled.emplace(first, second, allowed->tolerance);
  if (has_mixtures()) {
    narrowed = std::make_shared<Mixtures>(
        systems, std::shared_ptr<const Matrix>(allowed, &allowed->mixtures));
  } else if (allowed->basis.size() > 0) {
    narrowed = std::make_shared<LinearModel>(systems, *allowed);
  } else {
    narrowed = std::make_shared<LimitedSlope>(systems, *allowed);
  }
}

}  // namespace metamerism::detail
