#pragma once

#include "oracle.hpp"

namespace metamerism::detail {

// Refines until upper - lower <= rtol * lower. With rtol = 0, until every vertex is found.
Shape adaptive(const Oracle& oracle, double rtol, const Context& context);

}  // namespace metamerism::detail
