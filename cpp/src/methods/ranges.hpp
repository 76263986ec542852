// The least and the most of each second channel among the metamers of a colour, in that order.
#pragma once

#include "problem/box.hpp"
#include "problem/narrowed.hpp"
#include "problem/sieve.hpp"

namespace metamerism::detail {

// These two are empty if no allowed reflectance gives the colour.
Vector ranges_in_box(const Box& box, const Vector& colour);
Vector narrowed_ranges(const Narrowed& narrowed, const Vector& colour, const Context& context);

// Writes a row of `ends` for each colour that is well inside the box's solid, and returns the other
// rows that are finite. Each solve starts from that of a similar colour.
std::vector<Eigen::Index> ranges_well_inside(const Box& box, const Sieve& sieve,
                                             const Matrix& colours, Eigen::Ref<Matrix> ends,
                                             const Context& context);

}  // namespace metamerism::detail
