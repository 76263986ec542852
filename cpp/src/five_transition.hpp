#pragma once

#include "context.hpp"
#include "metamerism/methods.hpp"
#include "shape.hpp"
#include "slice.hpp"

namespace metamerism::detail {

Shape five_transition(const Slice& slice, const FiveTransition& method, const Context& context);

}  // namespace metamerism::detail
