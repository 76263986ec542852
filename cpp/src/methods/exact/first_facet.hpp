#pragma once

#include "base/context.hpp"
#include "methods/exact/facet.hpp"

namespace metamerism::detail {

// Where the walk starts: the facet through which a ray from the inside point leaves the body.
Facet first_facet(const PerturbedGenerators& generators, const Context& context);

}  // namespace metamerism::detail
