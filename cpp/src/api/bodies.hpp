// From a colour to its body, by the route that the method and the allowed reflectances need.
#pragma once

#include <optional>

#include "api/pair_state.hpp"

namespace metamerism::detail {

// Another LP solver than the built-in ones, for the method LP. The Python layer brings HiGHS and
// OSQP. It sets up |A'r - z| <= tolerance, with r from 0 to 1 if the pair has a box, and otherwise
// among the reflectances that the pair allows. It is called on one thread only.
using Solver =
    std::function<Maximise(const Matrix& first, const Vector& z, const Vector& tolerance)>;

// Nothing if no allowed reflectance gives the colour. `solver` may be empty.
std::optional<Body> body_of(const PairState& state, const Vector& colour, const Method& method,
                            const Solver& solver, const Context& context);

// The same with its input checked, and OutsideSolidError in place of nothing.
Body checked_body(const PairState& state, const VectorView& colour, const Method& method,
                  const Solver& solver, Control control);

}  // namespace metamerism::detail
