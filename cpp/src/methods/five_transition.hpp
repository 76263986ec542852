#pragma once

#include "base/context.hpp"
#include "metamerism/methods.hpp"
#include "problem/shape.hpp"
#include "problem/slice.hpp"

namespace metamerism::detail {

Shape five_transition(const Slice& slice, const FiveTransition& method, const Context& context);

}  // namespace metamerism::detail
