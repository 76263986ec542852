// Three ways to solve a SmoothProgram, from the quickest to the surest. Each checks its own answer.
#pragma once

#include <optional>

#include "base/context.hpp"
#include "linprog/smoothest/smooth_steps.hpp"

namespace metamerism::detail {

// Where no bound binds, t is a linear map of z.
class SmoothestMap {
 public:
  explicit SmoothestMap(const SmoothProgram& program);

  // Writes t, which must be padded, and returns whether it is within its bounds.
  bool apply(const double* z, double* t) const;

 private:
  ColumnTable<double> map_;  // of [z 1]
  bool sound_ = true;
};

// Guesses which bounds bind, starting from those that `t` is beyond. It usually takes a few rounds,
// but may not settle.
std::optional<Eigen::ArrayXd> smoothest_by_active_set(const SmoothProgram& program, const Vector& z,
                                                      Eigen::ArrayXd t);

// For a z that is well inside the solid. Throws NumericalError if it fails even so.
Eigen::ArrayXd smoothest_by_interior_point(const SmoothProgram& program, const Vector& z,
                                           const Context& context);

}  // namespace metamerism::detail
