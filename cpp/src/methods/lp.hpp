#pragma once

#include "metamerism/methods.hpp"
#include "problem/coordinates.hpp"
#include "problem/oracle.hpp"

namespace metamerism::detail {

Shape lp(const Coordinates& coordinates, const Oracle& oracle, const LP& method,
         const Context& context);

}  // namespace metamerism::detail
