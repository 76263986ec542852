// The bodies of many colours, as a table.
#pragma once

#include "api/bodies.hpp"
#include "api/pair_state.hpp"

namespace metamerism::detail {

// `samples` are as for Mismatch::measure_with_delta_e. If they are null, delta_e is left empty.
MeasurementsWithDeltaE measure(const PairState& state, const MatrixView& colours,
                               const MatrixView* samples, const Method& method,
                               const Solver& solver, Control control);

// The method for a body whose colour difference is to be taken from its centroid.
Method with_sure_centroid(const Method& method);

// Every row NaN, and not inside.
MeasurementsWithDeltaE blank_measurements(Eigen::Index count, int m, bool with_delta_e);

// From the row's sample, or from the centroid if the row is empty. NaN if the sample is not finite.
double drift_of(const Body& body, const Vector& sample, const Vector& white,
                const Context& context);

}  // namespace metamerism::detail
