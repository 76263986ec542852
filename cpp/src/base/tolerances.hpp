// The tolerances that more than one file relies on. One that has a single user stands beside it.
#pragma once

namespace metamerism::detail {

// In units of a channel's size, which is the sum of its magnitudes (white, for most systems).

// A channel this near a blend of the others is such a blend: a table of 16 digits cannot say more.
constexpr double kDependent = 1e-12;
// A colour this near the surface of the solid is on it. It is the rounding of a sum over r.
constexpr double kColourRounding = 1e-14;
// So is a colour this far outside, which leaves a margin for the caller's own arithmetic.
constexpr double kOutside = 1e-12;
// A colour this large is outside, with no need to look further.
constexpr double kFarOutside = 2;
// The error of the colour of one reflectance, with margin: some roundings of a number under 1.
constexpr double kColumnRounding = 1e-15;

// In units of reflectance.

// A reflectance this near the allowed ones counts as allowed: less than any instrument resolves.
constexpr double kAllowedMiss = 1e-6;

// In a slice's orthonormal coordinates, where a body of all reflectances is from 1 to 100 across.

// The largest error in A'r = z of a metamer: some tens of roundings.
constexpr double kFeasible = 1e-13;
// The largest gap between an optimum and the dual bound that proves it.
constexpr double kOptimal = 1e-12;
// Entries under this change nothing, and are set to 0: in float32 they lead to slow denormals.
constexpr double kNegligible = 1e-20;

// As a share of a volume.

// Proven bounds are widened by this, to cover the rounding in the sums behind them.
constexpr double kBoundPadding = 1e-9;

}  // namespace metamerism::detail
