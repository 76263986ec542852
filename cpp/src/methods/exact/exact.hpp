#pragma once

#include "base/context.hpp"
#include "problem/shape.hpp"
#include "problem/slice.hpp"

namespace metamerism::detail {

Shape exact(const Slice& slice, const Context& context);

}  // namespace metamerism::detail
