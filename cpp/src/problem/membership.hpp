// Whether a given reflectance is itself allowed.
#pragma once

#include "base/context.hpp"
#include "metamerism/allowed.hpp"

namespace metamerism::detail {

// The most by which it breaks the bounds, the steps or the basis, which must be orthonormal.
double violation(const Allowed& allowed, const VectorView& reflectance);

// Whether some weighted mean of the rows of `samples` is within kAllowedMiss of it, as a root mean
// square.
bool is_mixture(const Matrix& samples, const VectorView& reflectance, const Context& context);

}  // namespace metamerism::detail
