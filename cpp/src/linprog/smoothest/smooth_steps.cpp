// H is tridiagonal, but singular, since a flat grey has no steps. So the first wavelength is pinned
// by a spring, and one more unknown beside y is the force that undoes the spring. Eliminating the
// step leaves a system with a row for each constraint and one for that force. A miss that is free
// costs next to nothing, so eliminating it would swamp the rest. It keeps a row of its own.
#include "linprog/smoothest/smooth_steps.hpp"

#include <utility>

#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// The cost of a squared miss of the colour, as a share of white, beside that of a squared step.
constexpr double kMissWeight = 1e-7;
// The share of the spring that stays, in case no constraint sees a flat grey.
constexpr double kSpringLeft = 1e-10;

}  // namespace

Eigen::ArrayXd SmoothProgram::gradient(const Eigen::ArrayXd& t) const {
  // Apart, so that a narrow width keeps its digits beside a large base.
  const Eigen::ArrayXd moved = width * t;
  const Eigen::ArrayXd steps =
      (base.segment(1, q - 1) - base.head(q - 1)) + (moved.segment(1, q - 1) - moved.head(q - 1));
  Eigen::ArrayXd result = kMissWeight * (base + moved);
  result.head(q - 1) = -steps;
  result[q - 1] = 0;
  result.segment(1, q - 1) += steps;
  return width * result;
}

Eigen::VectorXd SmoothProgram::miss(const Vector& z, const Eigen::ArrayXd& t) const {
  Eigen::VectorXd result = z;
  for (int c = 0; c < z.size(); ++c) result[c] -= generators.first().col(c).dot(t.matrix());
  return result;
}

SmoothSteps::SmoothSteps(const SmoothProgram& program)
    : program_(program),
      diagonal_(program.width.square()),
      beside_(Eigen::ArrayXd::Zero(program.count())),
      carry_(program.count()),
      inverse_pivots_(program.count()),
      columns_(program.count(), program.generators.n() + 1) {
  const int q = program.q;
  diagonal_.head(q - 1) *= 2;
  diagonal_.tail(program.count() - q) *= kMissWeight;
  beside_.segment(1, q - 1) = program.width.head(q - 1) * program.width.segment(1, q - 1);
}

void SmoothSteps::factorise(const Eigen::ArrayXd& stiffness) {
  const Generators& g = program_.generators;
  const int n = g.n();
  std::array<double, kMaxConstraints + 1> last{};
  last[n] = program_.width[0];
  double inverse = 0;
  for (int j = 0; j < program_.count(); ++j) {
    const double carry = carry_[j] = beside_[j] * inverse;
    inverse = inverse_pivots_[j] = 1 / (diagonal_[j] + stiffness[j] - carry * beside_[j]);
    for (int c = 0; c < n; ++c) columns_(j, c) = last[c] = g.rows()(j, c) + carry * last[c];
    columns_(j, n) = last[n] *= j > 0 ? carry : 1;
    if (std::abs(last[n]) < kNegligible * program_.width[0]) last[n] = 0;  // no denormals
  }
  misses_.clear();
  for (int j = program_.q; j < program_.count(); ++j) {
    if (program_.width[j] > 0 && inverse_pivots_[j] > 1) misses_.push_back(j);
  }
  const auto size = n + 1 + std::ssize(misses_);
  Square border = Square::Zero(size, size);
  for (int row = n + 1; const int j : misses_) {
    for (int c = 0; c < n; ++c) border(c, row) = border(row, c) = g.rows()(j, c);
    border(row, row) = -1 / std::exchange(inverse_pivots_[j], 0);
    ++row;
  }
  Eigen::VectorXd weighted(program_.count());
  for (int c = 0; c <= n; ++c) {
    weighted = columns_.col(c).cwiseProduct(inverse_pivots_.matrix());
    for (int b = 0; b <= c; ++b) border(c, b) = border(b, c) = weighted.dot(columns_.col(b));
  }
  border(n, n) -= 1 + kSpringLeft;
  border_.compute(border);
}

Eigen::VectorXd SmoothSteps::solve(Eigen::ArrayXd& force, const Eigen::VectorXd& miss) const {
  const Eigen::Index n = miss.size();
  const int count = program_.count();
  double last = 0;
  for (int j = 0; j < count; ++j) force[j] = last = force[j] + carry_[j] * last;
  Eigen::VectorXd right(n + 1 + std::ssize(misses_));
  for (Eigen::Index row = n + 1; const int j : misses_) right[row++] = -force[j];
  force *= inverse_pivots_;
  for (int c = 0; c <= n; ++c)
    right[c] = (c < n ? miss[c] : 0) - columns_.col(c).dot(force.matrix());
  const Eigen::VectorXd y = border_.solve(right);
  for (int c = 0; c <= n; ++c) force += y[c] * inverse_pivots_ * columns_.col(c).array();
  last = 0;
  for (int j = count - 1; j >= 0; --j) last = carry_[j] * (force[j] += last);
  for (Eigen::Index row = n + 1; const int j : misses_) force[j] = y[row++];
  return y.head(n);
}

}  // namespace metamerism::detail
