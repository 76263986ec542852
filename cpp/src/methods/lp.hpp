#pragma once

#include "metamerism/methods.hpp"
#include "problem/oracle.hpp"

namespace metamerism::detail {

Shape lp(const Slice& slice, const Oracle& oracle, const LP& method, const Context& context);

}  // namespace metamerism::detail
