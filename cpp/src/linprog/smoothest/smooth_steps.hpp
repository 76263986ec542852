// The quadratic programme of the smoothest reflectance, and the linear solve that each of its
// methods repeats.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "algebra/small_lu.hpp"
#include "linprog/bounded/generators.hpp"

namespace metamerism::detail {

// With r = base + width * t, minimise half the sum of (r[j + 1] - r[j])^2 over the first `q`
// entries, subject to A't = z and 0 <= t <= 1. Later entries are misses within a tolerance. Each
// costs so little that it only breaks ties.
struct SmoothProgram {
  const Generators& generators;
  int q;
  Eigen::ArrayXd base;
  Eigen::ArrayXd width;

  [[nodiscard]] int count() const { return generators.count(); }
  [[nodiscard]] Eigen::ArrayXd gradient(const Eigen::ArrayXd& t) const;
  // z - A't.
  [[nodiscard]] Eigen::VectorXd miss(const Vector& z, const Eigen::ArrayXd& t) const;
};

// Solves (H + D) step - A y = force and A' step = miss, where H is the programme's Hessian.
class SmoothSteps {
 public:
  explicit SmoothSteps(const SmoothProgram& program);

  // `stiffness` is the diagonal D. Where it is infinite the step is 0.
  void factorise(const Eigen::ArrayXd& stiffness);
  // Turns `force` into the step, and returns y.
  Eigen::VectorXd solve(Eigen::ArrayXd& force, const Eigen::VectorXd& miss) const;

 private:
  static constexpr int kMostRows = kMaxConstraints + 1 + kMaxFirst;
  using Square = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kMostRows, kMostRows>;

  const SmoothProgram& program_;
  Eigen::ArrayXd diagonal_, beside_;  // of H, with its first entry pinned
  // Its factors are L P L'. These are the subdiagonal of L, 1 / P, and L \ [A pin].
  Eigen::ArrayXd carry_, inverse_pivots_;
  Eigen::MatrixXd columns_;
  std::vector<int> misses_;  // those with rows in the border
  SmallLu<Square> border_;
};

}  // namespace metamerism::detail
