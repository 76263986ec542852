#pragma once

#include "context.hpp"
#include "shape.hpp"
#include "slice.hpp"

namespace metamerism::detail {

// For a slice of three dimensions.
Shape exact(const Slice& slice, const Context& context);

}  // namespace metamerism::detail
