#include "metamerism/mismatch.hpp"

#include <utility>

#include "api/bodies.hpp"
#include "api/checks.hpp"
#include "api/forecast.hpp"
#include "api/interpolate.hpp"
#include "api/measure.hpp"
#include "api/questions.hpp"
#include "base/tolerances.hpp"
#include "problem/membership.hpp"

namespace metamerism {

Mismatch::Mismatch(const MatrixView& first, const MatrixView& second)
    : Mismatch(first, second, {}) {}

Mismatch::Mismatch(const MatrixView& first, const MatrixView& second, Allowed allowed) {
  detail::check_systems(first, second);
  detail::check_allowed(allowed, first.rows(), first.cols());
  state_ = std::make_shared<detail::PairState>(first, second, std::move(allowed));
}

bool Mismatch::allows(const VectorView& reflectance, const Control& control) const {
  if (reflectance.size() != state_->q() || !reflectance.allFinite()) {
    throw std::invalid_argument("a reflectance needs one finite value for each wavelength");
  }
  const Allowed& allowed = *state_->allowed;
  if (state_->has_mixtures())
    return is_mixture(allowed.mixtures, reflectance, detail::Context(control));
  return detail::violation(allowed, reflectance) <= detail::kAllowedMiss;
}

Body Mismatch::body(const VectorView& colour, const Method& method, const Control& control) const {
  return checked_body(*state_, colour, method, nullptr, control);
}

Measurements Mismatch::measure(const MatrixView& colours, const Method& method,
                               const Control& control) const {
  MeasurementsWithDeltaE found =
      detail::measure(*state_, colours, nullptr, method, nullptr, control);
  return std::move(static_cast<Measurements&>(found));
}

MeasurementsWithDeltaE Mismatch::measure_with_delta_e(const MatrixView& colours,
                                                      const MatrixView& samples,
                                                      const Method& method,
                                                      const Control& control) const {
  return detail::measure(*state_, colours, &samples, method, nullptr, control);
}

Measurements Mismatch::interpolate(const MatrixView& colours, const Interpolated& method,
                                   const Control& control) const {
  MeasurementsWithDeltaE found =
      detail::interpolate(*state_, colours, nullptr, method, {}, control);
  return std::move(static_cast<Measurements&>(found));
}

MeasurementsWithDeltaE Mismatch::interpolate_with_delta_e(const MatrixView& colours,
                                                          const MatrixView& samples,
                                                          const Interpolated& method,
                                                          const Control& control) const {
  detail::check_delta_e(*state_, colours, samples);
  return detail::interpolate(*state_, colours, &samples, method, {}, control);
}

Forecast Mismatch::forecast(const MatrixView& colours, const MatrixView& surfaces, double share,
                            const Control& control) const {
  return detail::forecast(*state_, colours, nullptr, surfaces, share, control);
}

Forecast Mismatch::forecast_with_delta_e(const MatrixView& colours, const MatrixView& references,
                                         const MatrixView& surfaces, double share,
                                         const Control& control) const {
  detail::check_delta_e(*state_, colours, references);
  return detail::forecast(*state_, colours, &references, surfaces, share, control);
}

Answers<Column<bool>> Mismatch::contains(const MatrixView& colours, const MatrixView& targets,
                                         const Control& control) const {
  detail::check_channels(colours, state_->n());
  detail::check_targets(targets, colours.rows(), state_->m());
  return detail::possible(state_->joint(), {colours, targets}, detail::Context(control));
}

Answers<Matrix> Mismatch::ranges(const MatrixView& colours, const Control& control) const {
  detail::check_channels(colours, state_->n());
  return detail::ranges(*state_, colours, detail::Context(control));
}

Answers<Matrix> Mismatch::metamer(const MatrixView& colours, const MatrixView& targets,
                                  const Control& control) const {
  detail::check_channels(colours, state_->n());
  const bool aimed = targets.cols() > 0;
  if (aimed) detail::check_targets(targets, colours.rows(), state_->m());
  return detail::metamers(aimed ? state_->joint() : *state_, {colours, targets},
                          detail::Context(control));
}

HalfSpaces Mismatch::halfspaces(const HalfSpace& method, const Control& control) const {
  const detail::Box* const box = state_->box();
  if (box == nullptr) {
    throw std::invalid_argument(
        "with basis, max_slope or mixtures the joint solid has no half-spaces in closed form");
  }
  detail::check_samples(method.samples);
  constexpr std::int64_t kMostNumbers = 100'000'000;  // 800 MB
  if (method.samples * (state_->n() + state_->m() + 1) > kMostNumbers) {
    throw std::invalid_argument(
        "so many half-spaces would take over 800 MB; ask for fewer, or call body, which streams "
        "them");
  }
  HalfSpaces found = detail::given_halfspaces(box->pair(), method, detail::Context(control));
  found.offsets += found.normals * box->corner();
  return found;
}

}  // namespace metamerism
