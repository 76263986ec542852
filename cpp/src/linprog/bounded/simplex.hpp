// Maximise k . B'r subject to A'r = z and 0 <= r <= 1.
#pragma once

#include "linprog/bounded/generators.hpp"

namespace metamerism::detail {

// `k` is a unit vector and z lies well inside the solid of A. Any basis will do as `start`, and
// that of a nearby direction is quickest. The result is a function of the arguments alone.
// Writes r to `reflectance` if that is given.
Optimum maximise(const Generators& generators, const Vector& z, const double* k, const Basis& start,
                 double* reflectance = nullptr);

// A better start than `start`, from an estimate of the optimal dual, if there are few constraints.
Basis start_near(const Generators& generators, const Vector& z, const double* k, const Slope& dual,
                 Basis start);

}  // namespace metamerism::detail
