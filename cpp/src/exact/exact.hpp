#pragma once

#include "context.hpp"
#include "shape.hpp"
#include "slice.hpp"

namespace metamerism::detail {

Shape exact(const Slice& slice, const Context& context);

}  // namespace metamerism::detail
