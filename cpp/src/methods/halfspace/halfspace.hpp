#pragma once

#include "methods/halfspace/joint_solid.hpp"
#include "problem/slice_oracle.hpp"

namespace metamerism::detail {

// `solid` must have been built on the slice's generators.
Shape halfspace(const Slice& slice, const JointSolid& solid, const Context& context);

}  // namespace metamerism::detail
