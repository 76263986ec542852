#include "metamerism/mismatch.hpp"

#include <limits>
#include <utility>

#include "api/body_state.hpp"
#include "api/checks.hpp"
#include "base/distinct.hpp"
#include "methods/adaptive.hpp"
#include "methods/exact/exact.hpp"
#include "methods/five_transition.hpp"
#include "methods/halfspace/halfspace.hpp"
#include "methods/lp.hpp"

namespace metamerism {
namespace detail {

struct PairState {
  explicit PairState(std::shared_ptr<const Pair> systems) : pair(std::move(systems)) {}

  std::shared_ptr<const Pair> pair;
  mutable JointSolidCache solids;
};

namespace {

// One overload for each method.
struct Runner {
  const PairState& state;
  const Slice& slice;
  const Context& context;

  Shape operator()(const Adaptive& method) const {
    return adaptive(Oracle(slice), method.rtol, context);
  }

  Shape operator()(const Exact& /*method*/) const {
    Shape shape = exact(slice, context);
    shape.bounds = {shape.volume, shape.volume};
    return shape;
  }

  Shape operator()(const LP& method) const { return lp(slice, Oracle(slice), method, context); }

  Shape operator()(const FiveTransition& method) const {
    return five_transition(slice, method, context);
  }

  Shape operator()(const HalfSpace& method) const {
    const Pair& pair = *state.pair;
    if (slice.generators == pair.reduction().generators) {
      return halfspace(slice, *state.solids.get(pair, method, context), context);
    }
    // A colour at the surface has its own, much smaller, joint solid, in orthonormal coordinates.
    const HalfSpace own{method.samples, true, method.seed};
    return halfspace(slice, JointSolid(slice.generators, {}, own, 0, context), context);
  }
};

Body body_of(const PairState& state, Slice slice, const Method& method, const Context& context) {
  // A flat point, segment or polygon is cheap to find whole, so no method samples it.
  const bool whole = slice.dimension() < std::min(state.pair->m(), 3);
  Shape shape = whole ? adaptive(Oracle(slice), 0, context)
                      : std::visit(Runner{state, slice, context}, method);
  return Body(std::make_shared<BodyState>(state.pair, std::move(slice), std::move(shape)));
}

}  // namespace
}  // namespace detail

Mismatch::Mismatch(const MatrixView& first, const MatrixView& second) {
  detail::check_systems(first, second);
  state_ = std::make_shared<detail::PairState>(std::make_shared<detail::Pair>(first, second));
}

Body Mismatch::body(const VectorView& colour, const Method& method, const Control& control) const {
  const detail::Pair& pair = *state_->pair;
  detail::check_colours(colour.transpose(), pair);
  detail::check_method(method, pair);
  std::optional<detail::Slice> slice = slice_of(pair, colour);
  if (!slice) detail::throw_outside(colour, pair);
  return detail::body_of(*state_, std::move(*slice), method, detail::Context(control));
}

Measurements Mismatch::measure(const MatrixView& colours, const Method& method,
                               const Control& control) const {
  const detail::Pair& pair = *state_->pair;
  detail::check_colours(colours, pair);
  detail::check_method(method, pair);
  const detail::Context context(control);
  const HalfSpace* sliced = std::get_if<HalfSpace>(&method);
  if (sliced != nullptr && colours.rows() > 0 && pair.reduction().generators->d() > 0) {
    state_->solids.get(pair, *sliced, context.silent());  // once, on every thread
  }

  const Eigen::Index count = colours.rows();
  const double nan = std::numeric_limits<double>::quiet_NaN();
  Measurements out{Column<bool>::Constant(count, false), Vector::Constant(count, nan),
                   Matrix::Constant(count, 2, nan), Matrix::Constant(count, pair.m(), nan)};
  const auto compute = [&](Eigen::Index i, const detail::Context& inner) {
    std::optional<detail::Slice> slice = slice_of(pair, colours.row(i));
    if (!slice) return;
    const Body body = detail::body_of(*state_, std::move(*slice), method, inner);
    out.inside[i] = true;
    out.volume[i] = body.volume();
    out.volume_bounds.row(i) << body.volume_bounds()[0], body.volume_bounds()[1];
    out.centroid.row(i) = body.centroid();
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
  const detail::Pair& pair = *state_->pair;
  detail::check_samples(method.samples);
  constexpr std::int64_t kMostNumbers = 100'000'000;  // 800 MB
  if (method.samples * (pair.n() + pair.m() + 1) > kMostNumbers) {
    throw std::invalid_argument(
        "so many half-spaces would take over 800 MB; ask for fewer, or call body, which streams "
        "them");
  }
  return detail::given_halfspaces(pair, method, detail::Context(control));
}

}  // namespace metamerism
