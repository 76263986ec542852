#include "api/pair_state.hpp"

#include <utility>

#include "problem/linear_model.hpp"
#include "problem/mixtures.hpp"
#include "problem/slope.hpp"

namespace metamerism::detail {
namespace {

Allowed filled_in(Allowed allowed, Eigen::Index q, Eigen::Index n) {
  if (allowed.lower.size() == 0) allowed.lower.setZero(q);
  if (allowed.upper.size() == 0) allowed.upper.setOnes(q);
  if (allowed.tolerance.size() == 0) allowed.tolerance.setZero(n);
  if (allowed.basis.size() > 0) allowed.basis = orthonormal_basis(allowed.basis);
  if (allowed.basis.cols() == q) allowed.basis.resize(0, 0);
  return allowed;
}

std::variant<Box, Narrowed> route_for(const Matrix& first, const Matrix& second,
                                      const std::shared_ptr<const Allowed>& allowed,
                                      const Vector& tolerance) {
  if (allowed->mixtures.size() + allowed->basis.size() + allowed->max_step.size() == 0)
    return Box(first, second, *allowed, tolerance);
  Narrowed narrowed{{first, second, tolerance}, nullptr};
  if (allowed->mixtures.size() > 0) {
    narrowed.set = std::make_shared<Mixtures>(
        narrowed.systems, std::shared_ptr<const Matrix>(allowed, &allowed->mixtures));
  } else if (allowed->basis.size() > 0) {
    narrowed.set = std::make_shared<LinearModel>(narrowed.systems, *allowed);
  } else {
    narrowed.set = std::make_shared<LimitedSlope>(narrowed.systems, *allowed);
  }
  return narrowed;
}

}  // namespace

std::vector<std::string> limits_in_force(const Allowed& allowed) {
  std::vector<std::string> names;
  if ((allowed.lower.array() > 0).any() || (allowed.upper.array() < 1).any())
    names.emplace_back("bounds");
  if (allowed.basis.size() > 0) names.emplace_back("basis");
  if (allowed.max_step.size() > 0) names.emplace_back("max_slope");
  if (allowed.mixtures.size() > 0) names.emplace_back("mixtures");
  return names;
}

PairState::PairState(const MatrixView& a, const MatrixView& b, Allowed given)
    : PairState(a, b, std::make_shared<Allowed>(filled_in(std::move(given), a.rows(), a.cols())),
                {}) {}

PairState::PairState(const MatrixView& a, const MatrixView& b,
                     std::shared_ptr<const Allowed> filled_in, const Vector& first_tolerance)
    : first(a),
      second(b),
      allowed(std::move(filled_in)),
      tolerance(first_tolerance.size() > 0 ? first_tolerance : allowed->tolerance),
      route(route_for(first, second, allowed, tolerance)) {}

const PairState& PairState::joint() const {
  return joint_.get([&] {
    Matrix both(q(), n() + m());
    both.leftCols(n()) = first;
    both.rightCols(m()) = second;
    Vector padded = Vector::Zero(n() + m());
    padded.head(n()) = tolerance;
    return std::make_unique<PairState>(both, Matrix(q(), 0), allowed, padded);
  });
}

const PairState& PairState::unnarrowed() const {
  if (limits_in_force(*allowed).empty()) return *this;
  return unnarrowed_.get([&] {
    Allowed any;
    any.tolerance = tolerance;
    return std::make_unique<PairState>(first, second, any);
  });
}

}  // namespace metamerism::detail
