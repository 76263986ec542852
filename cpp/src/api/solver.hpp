// Bodies by another LP solver than the built-in one. The Python layer brings HiGHS and OSQP.
#pragma once

#include "metamerism/body.hpp"
#include "metamerism/methods.hpp"
#include "problem/oracle.hpp"

namespace metamerism::detail {

struct Solver {
  // Sets up the constraints A'r = z and 0 <= r <= 1, for orthonormal A. Gives an empty function if
  // they cannot be met.
  std::function<Maximise(const Matrix& first, const Vector& z)> prepare;
  // The solver adds constraints of its own on r, so the shape of the body is unknown.
  bool narrows = false;
};

// The method is Adaptive or LP. The solver is called on this thread only.
Body body_by_solver(const MatrixView& first, const MatrixView& second, const VectorView& colour,
                    const Method& method, const Solver& solver, Control control);

}  // namespace metamerism::detail
