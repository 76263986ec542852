#include "systems.hpp"

namespace {

// One first channel that sees all four wavelengths, and three second channels that see one each.
mm::Mismatch simplex_with(const mm::Allowed& allowed) {
  return {mm::Matrix::Ones(4, 1), mm::Matrix::Identity(4, 3), allowed};
}

TEST_CASE("bounds, a tolerance and mixtures change a simplex as they should") {
  const mm::Vector one = mm::Vector::Ones(1);
  mm::Allowed bounded;
  bounded.lower = mm::Vector::Constant(4, 0.125);
  const mm::Body half = simplex_with(bounded).body(one, mm::Exact{});
  CHECK(half.volume() == near(1.0 / 48));
  CHECK(half.reflectances({0}).minCoeff() == near(0.125));
  CHECK(half.reflectances({0}).sum() == near(1));

  mm::Allowed loose;
  loose.tolerance = one / 4;
  CHECK(simplex_with(loose).body(one / 4, mm::Exact{}).volume() == near(1.0 / 48));

  mm::Allowed corners;
  corners.mixtures = mm::Matrix::Identity(4, 4);
  CHECK(simplex_with(corners).body(one, mm::Exact{}).volume() == near(1.0 / 6));
  CHECK(simplex_with(corners).allows(mm::Vector::Constant(4, 0.25)));
  CHECK_FALSE(simplex_with(corners).allows(mm::Vector::Constant(4, 0.3)));
  CHECK_THROWS_AS(static_cast<void>(simplex_with(corners).body(one / 2)), mm::OutsideSolidError);
}

// The last wavelength is left out of the basis, and is dark. So one set is found by two solvers.
TEST_CASE("the slope's dynamic programme agrees with the simplex in a basis") {
  constexpr int kCount = 40;
  mm::Matrix a = bells(kCount, 1);
  mm::Matrix b = bells(kCount, 17);
  a.bottomRows(1).setZero();
  b.bottomRows(1).setZero();
  mm::Allowed slope;
  slope.upper = mm::Vector::LinSpaced(kCount, 0.6, 1);
  slope.max_step = mm::Vector::LinSpaced(kCount - 1, 0.02, 0.3);
  slope.max_step[kCount - 2] = HUGE_VAL;
  mm::Allowed both = slope;
  both.basis = mm::Matrix::Identity(kCount, kCount - 1);
  const mm::Body first = mm::Mismatch(a, b, slope).body(grey(a, 0.4), mm::Adaptive{0.02});
  const mm::Body second = mm::Mismatch(a, b, both).body(grey(a, 0.4), mm::Adaptive{0.02}, {3, {}});
  CHECK(first.volume_bounds()[0] < second.volume_bounds()[1]);
  CHECK(second.volume_bounds()[0] < first.volume_bounds()[1]);
  for (const mm::Body& body : {first, second}) {
    const mm::Vector r = body.reflectances({0}).row(0);
    CHECK(mm::Mismatch(a, b, slope).allows(r));
    CHECK((a.transpose().lazyProduct(r) - grey(a, 0.4)).isZero(1e-12));
    CHECK((r.transpose().lazyProduct(b) - body.mesh().vertices.row(0)).isZero(1e-12));
  }
}

// There are enough samples and wavelengths to fill several of the widest registers.
TEST_CASE("no mixture reaches beyond its samples, and the farthest is reached") {
  constexpr int kCount = 70;
  const mm::Matrix a = bells(kCount, 1), b = bells(kCount, 17);
  mm::Allowed allowed;
  allowed.mixtures = mm::Matrix::NullaryExpr(150, kCount, [](Eigen::Index i, Eigen::Index j) {
    return 0.5 + 0.4 * std::sin(static_cast<double>(i * i + (i % 11) * j) / 9);
  });
  allowed.tolerance = grey(a, 2);  // so wide that every sample is a metamer
  const mm::Matrix colours = allowed.mixtures.lazyProduct(b);
  const mm::Matrix ends = mm::Mismatch(a, b, allowed).ranges(grey(a, 0.5).transpose()).values;
  for (Eigen::Index c = 0; c < 3; ++c) {
    CHECK(ends(0, 2 * c) == near(colours.col(c).minCoeff()));
    CHECK(ends(0, 2 * c + 1) == near(colours.col(c).maxCoeff()));
  }
}

TEST_CASE("limits of the wrong size or sign are refused") {
  for (mm::Vector mm::Allowed::* member : {&mm::Allowed::lower, &mm::Allowed::upper,
                                           &mm::Allowed::max_step, &mm::Allowed::tolerance}) {
    for (const int size : {1, 2, 3, 4}) {
      mm::Allowed allowed;
      allowed.*member = mm::Vector::Constant(size, size == 2 ? 0.5 : -1);
      CHECK_THROWS_AS(simplex_with(allowed), std::invalid_argument);
    }
  }
  for (mm::Matrix mm::Allowed::* member : {&mm::Allowed::basis, &mm::Allowed::mixtures}) {
    mm::Allowed allowed;
    allowed.*member = mm::Matrix::Ones(3, 3);
    CHECK_THROWS_AS(simplex_with(allowed), std::invalid_argument);
  }
}

}  // namespace
