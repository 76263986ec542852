#include "api/measure.hpp"

#include <algorithm>
#include <cmath>

#include "api/bodies.hpp"
#include "api/checks.hpp"
#include "base/distinct.hpp"

namespace metamerism::detail {

// A coarser body's centroid can put the difference 2% off. At this rtol it is under 0.6%.
constexpr double kMostRtolForCentroid = 0.03;

Method with_sure_centroid(const Method& method) {
  const auto* refining = std::get_if<Adaptive>(&method);
  if (refining == nullptr || !std::isfinite(refining->rtol)) return method;
  return Adaptive{std::min(refining->rtol, kMostRtolForCentroid)};
}

MeasurementsWithDeltaE blank_measurements(Eigen::Index count, int m, bool with_delta_e) {
  return {{Column<bool>::Constant(count, false), Vector::Constant(count, kNaN),
           Matrix::Constant(count, 2, kNaN), Matrix::Constant(count, m, kNaN)},
          Vector::Constant(with_delta_e ? count : 0, kNaN)};
}

double drift_of(const Body& body, const Vector& sample, const Vector& white,
                const Context& context) {
  const Vector reference = sample.size() > 0 ? sample : body.centroid();
  if (!is_reference(reference, white)) return kNaN;
  return delta_e_of(Access::state_of(body), reference, white, context);
}

MeasurementsWithDeltaE measure(const PairState& state, const MatrixView& colours,
                               const MatrixView* samples, const Method& method,
                               const Solver& solver, Control control) {
  if (samples != nullptr) check_delta_e(state, colours, *samples);
  if (solver) control.threads = 1;
  check_channels(colours, state.n());
  check_method(method, state);
  const bool sampled = samples != nullptr && samples->cols() > 0;
  const Method used = samples != nullptr && !sampled ? with_sure_centroid(method) : method;
  const Context context(control);
  const HalfSpace* sliced = std::get_if<HalfSpace>(&method);
  if (sliced != nullptr && colours.rows() > 0 && state.box() != nullptr &&
      state.box()->pair().reduction().generators->d() > 0) {
    state.solids.get(state.box()->pair(), *sliced, context.silent());  // once, on every thread
  }

  const Eigen::Index count = colours.rows();
  MeasurementsWithDeltaE out = blank_measurements(count, state.m(), samples != nullptr);
  const Vector white = state.second_white();
  const auto compute = [&](Eigen::Index i, const Context& inner) {
    try {
      const std::optional<Body> body = body_of(state, colours.row(i), used, solver, inner);
      if (!body) return;
      if (samples != nullptr) {
        out.delta_e[i] =
            drift_of(*body, sampled ? Vector(samples->row(i)) : Vector(), white, inner);
      }
      out.inside[i] = true;
      out.volume[i] = body->volume();
      out.volume_bounds.row(i) << body->volume_bounds()[0], body->volume_bounds()[1];
      out.centroid.row(i) = body->centroid();
    } catch (const NumericalError&) {
      out.inside[i] = true;
    }
  };
  const auto copy = [&](Eigen::Index i, Eigen::Index same) {
    out.inside[i] = out.inside[same];
    out.volume[i] = out.volume[same];
    out.volume_bounds.row(i) = out.volume_bounds.row(same);
    out.centroid.row(i) = out.centroid.row(same);
    if (samples != nullptr) out.delta_e[i] = out.delta_e[same];
  };
  if (sampled) {
    Matrix both(count, state.n() + 3);
    both << colours, *samples;
    for_distinct_rows(both, context, compute, copy);
  } else {
    for_distinct_rows(colours, context, compute, copy);
  }
  return out;
}

}  // namespace metamerism::detail
