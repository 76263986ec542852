#pragma once

#include "joint_solid.hpp"
#include "metamerism/mismatch.hpp"
#include "oracle.hpp"

namespace metamerism::detail {

// `solid` must have been built on the slice's generators.
Shape halfspace(const Slice& slice, const JointSolid& solid, const Context& context);

// The solid's half-spaces in the channels of the pair.
HalfSpaces given_halfspaces(const Pair& pair, const HalfSpace& method, const Context& context);

}  // namespace metamerism::detail
