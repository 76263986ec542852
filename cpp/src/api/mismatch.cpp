#include "metamerism/mismatch.hpp"

#include <limits>
#include <utility>

#include "api/bodies.hpp"
#include "api/checks.hpp"
#include "base/distinct.hpp"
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
  const detail::PairState& state = *state_;
  detail::check_colours(colours, state.n());
  detail::check_method(method, state);
  const detail::Context context(control);
  const HalfSpace* sliced = std::get_if<HalfSpace>(&method);
  if (sliced != nullptr && colours.rows() > 0 && state.box &&
      state.box->pair().reduction().generators->d() > 0) {
    state.solids.get(state.box->pair(), *sliced, context.silent());  // once, on every thread
  }

  const Eigen::Index count = colours.rows();
  const double nan = std::numeric_limits<double>::quiet_NaN();
  Measurements out{Column<bool>::Constant(count, false), Vector::Constant(count, nan),
                   Matrix::Constant(count, 2, nan), Matrix::Constant(count, state.m(), nan)};
  const auto compute = [&](Eigen::Index i, const detail::Context& inner) {
    try {
      const std::optional<Body> body = body_of(state, colours.row(i), method, nullptr, inner);
      if (!body) return;
      out.inside[i] = true;
      out.volume[i] = body->volume();
      out.volume_bounds.row(i) << body->volume_bounds()[0], body->volume_bounds()[1];
      out.centroid.row(i) = body->centroid();
    } catch (const NumericalError&) {
      out.inside[i] = true;
    }
  };
  detail::for_distinct_rows(colours, context, compute, [&](Eigen::Index i, Eigen::Index same) {
    out.inside[i] = out.inside[same];
    out.volume[i] = out.volume[same];
    out.volume_bounds.row(i) = out.volume_bounds.row(same);
    out.centroid.row(i) = out.centroid.row(same);
  });
  return out;
}

HalfSpaces Mismatch::halfspaces(const HalfSpace& method, const Control& control) const {
  const std::optional<detail::Box>& box = state_->box;
  if (!box) {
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
