// Each check that stands between a failure and a wrong number, shown to fire.
#include "geometry/hull.hpp"
#include "geometry/intersection.hpp"
#include "linprog/bounded/simplex.hpp"
#include "methods/adaptive.hpp"
#include "methods/exact/first_facet.hpp"
#include "methods/exact/region.hpp"
#include "methods/halfspace/joint_solid.hpp"
#include "methods/lp.hpp"
#include "problem/slice_oracle.hpp"
#include "problem/slope.hpp"
#include "problem/solver_metamers.hpp"
#include "systems.hpp"

#define CHECK_WITHHELD(expression, words) \
  CHECK_THROWS_WITH_AS(static_cast<void>(expression), doctest::Contains(words), NumericalError)

namespace metamerism::detail {
namespace {

struct Grey {
  Matrix a = bells(20, 1);
  Pair pair{a, bells(20, 9)};
  Vector colour = grey(a, 0.5);
  Slice slice = plain_slice(pair, colour);
  Context context{Control{}};

  // A solver whose right answers are then spoiled.
  template <class Spoil>
  Shape adaptive_with(const Spoil& spoil) const {
    const auto solver = [&](const Vector& cost) {
      const Generators& g = *slice.generators;
      const Vector k = g.second().transpose() * cost;
      Vector r(g.count());
      double bound = maximise(g, slice.z, k.data(), g.cold_basis(), r.data()).bound;
      spoil(r, bound);
      return std::pair{r, bound};
    };
    return adaptive(SliceOracle(slice, solver), 0.01, context);
  }
};

TEST_CASE_FIXTURE(Grey, "a solver's wrong answers are withheld") {
  CHECK(adaptive_with([](Vector&, double&) {}).volume > 0);
  CHECK_WITHHELD(adaptive_with([](Vector& r, double&) { r *= 0.999; }), "not a metamer");
  CHECK_WITHHELD(adaptive_with([](Vector& r, double&) { r.setConstant(0.5); }), "too thin");
  CHECK_WITHHELD(adaptive_with([](Vector&, double& bound) { bound -= 0.1; }), "crossed");
  CHECK_WITHHELD(adaptive_with([](Vector&, double& bound) { bound += 0.1; }), "stopped closing");
}

TEST_CASE_FIXTURE(Grey, "the simplex withholds what it cannot prove") {
  const Point k{1};
  const Generators& g = *slice.generators;
  CHECK_WITHHELD(maximise(g, 3 * slice.z, k.data(), g.cold_basis()), "could not prove");
}

TEST_CASE_FIXTURE(Grey, "a slice that misses either colour is withheld") {
  CHECK_NOTHROW(check_slice(slice, pair, colour));
  CHECK_WITHHELD(check_slice(slice, pair, colour * (1 + 1e-7)), "too near the surface");
  slice.origin *= 1 + 1e-6;
  CHECK_WITHHELD(check_slice(slice, pair, colour), "too near the surface");
}

TEST_CASE_FIXTURE(Grey, "half-spaces that miss the inside point or leave it open are withheld") {
  const JointSolid solid(slice.generators, {}, HalfSpace{100}, 0, context);
  Aligned<float> scratch;
  const Columns<float> block = solid.block(0, scratch);
  Vector beyond(6);
  for (int c = 0; c < 6; ++c) beyond[c] = 100 * block.data[c * block.stride];
  CHECK_WITHHELD(solid.sliced({block.data}, beyond), "strictly inside");

  CHECK_WITHHELD(intersect({{1, 0}, {2, 1}, {2, -1}}, 2, context), "do not enclose");
  CHECK_WITHHELD(intersect({{1}, {2}}, 1, context), "do not enclose");
  CHECK_WITHHELD(intersect({{1, 0}, {2, 0}, {-1, 0}}, 2, context), "could not be intersected");
}

TEST_CASE_FIXTURE(Grey, "a broken hull is withheld") {
  Hull<2> hull({Point{0, 0}, Point{1, 0}, Point{0, 1}}, 1);
  CHECK_WITHHELD(hull.insert({0.2, 0.2}, 0), "fell inside");
  CHECK_WITHHELD(corners_of({{0, 0}, {1, 1}, {2, 2}}, 2, context), "too thin");
}

TEST_CASE_FIXTURE(Grey, "an exact body that is not closed is withheld") {
  const Vector middle = slice.generators->second().colwise().sum() / 2;
  const PerturbedGenerators generators(slice, {middle[0], middle[1], middle[2]});
  Region region(generators, 0);
  const std::uint64_t no_such_edge = 12345;
  region.inbox.push_back({first_facet(generators, context), no_such_edge, 0});
  CHECK_WITHHELD(region.advance(0, context), "did not close");
  CHECK_FALSE(region.closed());
  CHECK(region.cones.volume > 0);
  CHECK_WITHHELD(region.cones.check_closed(), "did not close");
}

// A cube of this width, whose every answer has this error.
struct DoubtfulCube : Metamers {
  double width = 0;
  double error = 0;

  [[nodiscard]] std::shared_ptr<const Extreme> maximise(const Point& cost,
                                                        std::span<const Hint> /*hints*/,
                                                        double /*slack*/,
                                                        const Context& /*context*/) const override {
    const auto corner = std::make_shared<Extreme>();
    for (int c = 0; c < 3; ++c) corner->second[c] = cost[c] > 0 ? width : 0;
    corner->bound = vec(cost).dot(vec(corner->second));
    corner->error = error * vec(cost).norm();
    return corner;
  }
  void write_reflectance(const Extreme& /*extreme*/, double* /*out*/) const override {}
};

TEST_CASE_FIXTURE(Grey, "errors widen the bounds, until a body is withheld or flat") {
  const auto cube = [&](double width, double error) {
    const auto metamers = std::make_shared<DoubtfulCube>();
    metamers->width = width;
    metamers->error = error;
    return NarrowedOracle(metamers, Vector::Ones(3), context);
  };
  const NarrowedOracle oracle = cube(1, 1e-4);
  const Shape shape = adaptive(oracle, 0.01, context);
  CHECK(shape.bounds[0] * oracle.coordinates().volume_scale == near(std::pow(1 - 2e-4, 3), 1e-6));
  CHECK(shape.bounds[1] * oracle.coordinates().volume_scale == near(std::pow(1 + 2e-4, 3), 1e-6));
  CHECK_WITHHELD(adaptive(oracle, 1e-4, context), "raise rtol");
  CHECK_WITHHELD(lp(oracle.coordinates(), cube(1, 0.1), LP{}, context), "rounding would show");
  CHECK_WITHHELD(cube(1, 1), "hides the width");
  CHECK(cube(1e-12, 1e-15).dimension() == 0);
}

TEST_CASE_FIXTURE(Grey, "another solver's reflectance that breaks the slope is withheld") {
  const auto allowed = std::make_shared<Allowed>();
  allowed->lower.setZero(20);
  allowed->upper.setOnes(20);
  allowed->max_step.setConstant(19, 0.1);
  const ScaledSystems systems(a, bells(20, 9), Vector::Zero(3));
  const Target any{Vector::Zero(3), Vector::Ones(3)};
  const auto native = std::make_shared<LimitedSlope>(systems, *allowed)->metamers_of(any, context);
  const Maximise spike = [](const Vector&) { return std::pair{Vector(Vector::Unit(20, 5)), 0.0}; };
  CHECK_WITHHELD(
      solver_metamers(native, spike, systems, allowed, any)->maximise({1}, {}, 0, context),
      "not a metamer");
}

TEST_CASE("a sign beyond the highest precision is withheld") {
  CHECK_WITHHELD(decide_with_rising_precision([](auto) { return false; }), "512-bit");
  CHECK_WITHHELD(FixedPoint512(0x1p100) * FixedPoint512(0x1p100), "512-bit");
  CHECK_WITHHELD(reciprocal(FixedPoint512(0)), "512-bit");
}

}  // namespace
}  // namespace metamerism::detail
