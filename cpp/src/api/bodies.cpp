#include "api/bodies.hpp"

#include <algorithm>
#include <utility>

#include "api/checks.hpp"
#include "base/tolerances.hpp"
#include "methods/adaptive.hpp"
#include "methods/exact/exact.hpp"
#include "methods/five_transition.hpp"
#include "methods/halfspace/halfspace.hpp"
#include "methods/lp.hpp"
#include "problem/solver_metamers.hpp"

namespace metamerism::detail {
namespace {

// A flat polygon under a basis or a slope may have a great many corners, so it is found only to
// this share of its area, and to some times its error.
constexpr double kFlatRtol = 1e-6;
constexpr double kErrorsInFlatRtol = 1e3;
// Exact's bounds are made equal if they are no further apart than their padding makes them.
constexpr double kExactSpread = 4 * kBoundPadding;

// Refining costs as the inverse of rtol. The exact walk costs as the square of the wavelengths and
// the cube of the channels. With three first channels it takes over once rtol is under the first of
// these, and also under the second over that square.
constexpr double kFinestRefined = 1e-4;
constexpr double kWalkIsQuicker = 8;
constexpr double kUsualChannels = 6;

bool walk_is_quicker(const Generators& generators, double rtol) {
  const double q = generators.count();
  const double effort = std::pow(std::max(1.0, generators.width() / kUsualChannels), 3);
  return rtol * effort <= std::min(kFinestRefined, kWalkIsQuicker / (q * q));
}

// A flat point, segment or polygon is cheap to find whole, so no method samples it.
bool found_whole(const Coordinates& coordinates, const PairState& state) {
  return coordinates.dimension() < std::min(state.m(), 3);
}

Vector slope_of(const Shape& shape, Eigen::Index channels) {
  return Eigen::Map<const Vector>(shape.slope.data(), channels);
}

// One overload for each method.
struct OnSlice {
  const PairState& state;
  const Pair& pair;
  const Slice& slice;
  const Solver& solver;
  const Context& context;

  Shape operator()(const Adaptive& method) const {
    if (slice.dimension() == 3 && state.q() <= kMaxExactWavelengths &&
        walk_is_quicker(*slice.generators, method.rtol)) {
      try {
        Shape shape = exact(slice, context);
        shape.bounds = {shape.volume * (1 - kBoundPadding), shape.volume * (1 + kBoundPadding)};
        return shape;
      } catch (const NumericalError&) {  // NOLINT(bugprone-empty-catch): refining is the way left
      }
    }
    return adaptive(SliceOracle(slice), method.rtol, context);
  }

  Shape operator()(const Exact& /*method*/) const {
    Shape shape = exact(slice, context);
    shape.bounds = {shape.volume, shape.volume};
    return shape;
  }

  Shape operator()(const LP& method) const {
    const Maximise other =
        solver ? solver(slice.generators->first(), slice.z, Vector::Zero(slice.z.size())) : nullptr;
    return lp(slice, SliceOracle(slice, other), method, context);
  }

  Shape operator()(const FiveTransition& method) const {
    return five_transition(slice, method, context);
  }

  Shape operator()(const HalfSpace& method) const {
    if (slice.generators == pair.reduction().generators) {
      return halfspace(slice, *state.solids.get(pair, method, context), context);
    }
    // A colour at the surface has its own, much smaller, joint solid, in orthonormal coordinates.
    const HalfSpace own{method.samples, true, method.seed};
    return halfspace(slice, JointSolid(slice.generators, {}, own, 0, context), context);
  }
};

std::optional<Body> body_in_box(const PairState& state, const Box& box, const Vector& colour,
                                const Method& method, const Solver& solver,
                                const Context& context) {
  const std::optional<Slice> slice = box.slice(colour);
  if (!slice) return std::nullopt;
  const auto body = std::make_shared<BodyState>();
  body->shape = found_whole(*slice, state)
                    ? adaptive(SliceOracle(*slice), 0, context)
                    : std::visit(OnSlice{state, box.pair(), *slice, solver, context}, method);
  box.restore_reflectances(*slice, body->shape);
  body->oracle = std::make_unique<SliceOracle>(*slice);
  if (state.n() <= kMaxInterpolatedFirst &&
      slice->z.size() == box.pair().reduction().generators->n())
    body->slope = slice->first_map * slope_of(body->shape, slice->z.size());
  body->coordinates = static_cast<const Coordinates&>(*slice);
  body->units = box.pair().units().tail(state.m());
  body->lower = state.allowed->lower;
  body->range = state.allowed->upper - state.allowed->lower;
  return Body(body);
}

// The mixtures of some samples have few faces, so refining finds them all.
Shape every_face(const Oracle& oracle, const Context& context) {
  Shape shape = adaptive(oracle, 0, context);
  if (shape.bounds[1] - shape.bounds[0] <= kExactSpread * shape.volume)
    shape.bounds = {shape.volume, shape.volume};
  return shape;
}

std::optional<Body> narrowed_body(const PairState& state, const Narrowed& narrowed,
                                  const Vector& colour, const Method& method, const Solver& solver,
                                  const Context& context) {
  const ScaledSystems& systems = narrowed.systems;
  const auto [metamers, target] = narrowed.metamers_of(colour, context);
  if (!metamers) return std::nullopt;

  const auto body = std::make_shared<BodyState>();
  body->units = systems.second_units();
  const NarrowedOracle oracle(metamers, body->units, context);
  body->coordinates = oracle.coordinates();
  body->oracle = oracle.lasting();
  if (found_whole(body->coordinates, state)) {
    const double rtol = state.has_mixtures() ? 0 : kFlatRtol + kErrorsInFlatRtol * oracle.error();
    body->shape = adaptive(oracle, rtol, context);
  } else if (const auto* refining = std::get_if<Adaptive>(&method)) {
    body->shape = adaptive(oracle, refining->rtol, context);
  } else if (const auto* sampling = std::get_if<LP>(&method)) {
    const Maximise other =
        solver ? solver(systems.rows().leftCols(systems.n()), target.z, target.tolerance) : nullptr;
    const auto chosen =
        other ? solver_metamers(metamers, other, systems, state.allowed, target) : metamers;
    body->shape = lp(body->coordinates, oracle.with(chosen), *sampling, context);
  } else {
    body->shape = every_face(oracle, context);
  }
  if (state.n() <= kMaxInterpolatedFirst)
    body->slope = systems.per_colour(slope_of(body->shape, systems.n()));
  body->lower = Vector::Zero(state.q());
  body->range = Vector::Ones(state.q());
  return Body(body);
}

}  // namespace

std::optional<Body> body_of(const PairState& state, const Vector& colour, const Method& method,
                            const Solver& solver, const Context& context) {
  if (!colour.allFinite()) return std::nullopt;
  if (const Box* const box = state.box())
    return body_in_box(state, *box, colour, method, solver, context);
  return narrowed_body(state, *state.narrowed(), colour, method, solver, context);
}

Body checked_body(const PairState& state, const VectorView& colour, const Method& method,
                  const Solver& solver, Control control) {
  check_colours(colour.transpose(), state.n());
  check_method(method, state);
  if (solver) control.threads = 1;
  const std::optional<Body> body = body_of(state, colour, method, solver, Context(control));
  if (!body) throw_outside(colour, state);
  return *body;
}

}  // namespace metamerism::detail
