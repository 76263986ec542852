// The object colour solid of one system S (q, n): { S'r : 0 <= r <= 1 }.
#pragma once

#include "metamerism/body.hpp"
#include "metamerism/methods.hpp"
#include "metamerism/types.hpp"

namespace metamerism {

/// For n <= 4.
METAMERISM_API Body solid(const MatrixView& system, const Method& method = Adaptive{},
                          const Control& control = {});

/// Its volume, in closed form. Where that would take minutes (n = 4 with q over 1,200), Adaptive's
/// estimate.
METAMERISM_API double solid_volume(const MatrixView& system, const Control& control = {});

/// For each row of `colours`, whether some reflectance gives it. For n <= 12.
METAMERISM_API Column<bool> contains(const MatrixView& system, const MatrixView& colours,
                                     const Control& control = {});

/// The paper's R: for each row k of `directions`, 1 where k . S_j >= 0 and 0 elsewhere.
METAMERISM_API Matrix optimal_spectra(const MatrixView& system, const MatrixView& directions,
                                      const Control& control = {});

}  // namespace metamerism
