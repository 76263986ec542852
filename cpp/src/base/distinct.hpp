// A loop over colours that works on each distinct one once.
#pragma once

#include <functional>

#include "base/context.hpp"

namespace metamerism::detail {

// Calls compute(i, inner) in parallel for the first of each set of equal rows, and then
// copy(i, first) for the others.
void for_distinct_rows(const MatrixView& rows, const Context& context,
                       const std::function<void(Eigen::Index, const Context&)>& compute,
                       const std::function<void(Eigen::Index, Eigen::Index)>& copy);

}  // namespace metamerism::detail
