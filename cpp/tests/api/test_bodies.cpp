#include <Eigen/LU>
#include <numeric>
#include <random>

#include "check.hpp"

namespace {

namespace mm = metamerism;

mm::Vector grey(const mm::Matrix& system, double level) { return level * system.colwise().sum(); }

void check_metamers(const mm::Body& body, const mm::Matrix& a, const mm::Matrix& b,
                    const mm::Vector& z) {
  if (!body.has_reflectances()) return;
  const mm::Matrix& vertices = body.mesh().vertices;
  std::vector<std::int64_t> all(vertices.rows());
  std::iota(all.begin(), all.end(), 0);
  const mm::Matrix r = body.reflectances(all);
  check(r.minCoeff() >= 0 && r.maxCoeff() <= 1, "reflectances lie from 0 to 1");
  check((r.lazyProduct(a).rowwise() - z.transpose()).isZero(1e-9), "they give the colour");
  check((r.lazyProduct(b) - vertices).isZero(1e-9), "they give the vertices");
}

void unit_simplices() {
  double volume = 1;
  for (int m = 1; m <= 4; ++m) {
    volume /= m;
    const mm::Mismatch pair(mm::Matrix::Ones(m + 1, 1), mm::Matrix::Identity(m + 1, m));
    const mm::Body body = pair.body(mm::Vector::Ones(1));
    check(near(body.volume(), volume) && body.mesh().vertices.rows() == m + 1, "volume 1 / m!");
    check(pair.body(mm::Vector::Ones(1), mm::HalfSpace{999}).volume() > volume * (1 - 1e-9),
          "enclosed");
  }
}

void methods_agree() {
  const mm::Matrix a = bells(70, 1);
  const mm::Matrix b = bells(70, 17);
  const mm::Mismatch pair(a, b);
  for (const double level : {0.3, 1e-9}) {
    const double exact = pair.body(grey(a, level), mm::Exact{}).volume();
    for (const mm::Method& method : every_method()) {
      const mm::Body body = pair.body(grey(a, level), method);
      check(body.volume_bounds()[0] <= exact && exact <= body.volume_bounds()[1], "bounds hold");
      check_metamers(body, a, b, grey(a, level));
    }
  }
  check(pair.body(grey(a, 1)).dimension() == 0, "white is a point");
}

void solids() {
  const mm::Matrix system = bells(25, 3);
  double volume = 0;
  for (int i = 0; i < 25; ++i) {
    for (int j = 0; j < i; ++j) {
      for (int k = 0; k < j; ++k) {
        volume += std::abs(Eigen::Matrix3d(system({i, j, k}, {0, 1, 2})).determinant());
      }
    }
  }
  check(near(mm::solid(system, mm::Exact{}).volume(), volume), "the sum of determinants");
  check(near(mm::solid_volume(system), volume), "likewise in closed form");
  const mm::Matrix corners =
      mm::optimal_spectra(system, mm::Matrix::Identity(3, 3) - mm::Matrix::Constant(3, 3, 0.3))
          .lazyProduct(system);
  check(mm::contains(system, corners).all(), "optimal colours are in the solid");
  check(!mm::contains(system, 1.001 * corners).any(), "and on its surface");
}

// Small integers: ties everywhere, flat bodies, and colours on the surface.
void ties() {
  std::mt19937 random(1);  // NOLINT(bugprone-random-generator-seed): the same cases every time
  for (int trial = 0; trial < 150; ++trial) {
    const int q = 4 + trial % 7;
    const auto draw = [&] { return static_cast<double>(random() % 3); };
    const mm::Matrix a = mm::Matrix::NullaryExpr(q, trial % 5, draw);
    const mm::Matrix b = mm::Matrix::NullaryExpr(q, 3, draw).array() - 1;
    const mm::Vector r = mm::Vector::NullaryExpr(q, draw) / 2;
    const mm::Vector z = a.transpose().lazyProduct(r);
    const mm::Mismatch pair(a, b);
    const mm::Body exact = pair.body(z, mm::Exact{});
    const mm::Body refined = pair.body(z, mm::Adaptive{1e-8});
    check(near(exact.volume(), refined.volume(), 1e-8), "the walk and the refinement agree");
    check(exact.mesh().vertices.rows() == refined.mesh().vertices.rows(), "on the vertices too");
    check_metamers(exact, a, b, z);
  }
}

void bad_input() {
  const mm::Matrix a = bells(20, 1);
  const mm::Mismatch pair(a, bells(20, 9));
  check(throws<mm::OutsideSolidError>([&] { return pair.body(grey(a, 1.01)); }), "outside");
  check(throws<std::invalid_argument>([&] { return pair.body(mm::Vector::Ones(2)); }), "short");
  check(throws<std::invalid_argument>([&] { return pair.body(grey(a, NAN)); }), "NaN");
  check(throws<std::invalid_argument>([&] { return pair.body(grey(a, 0.5), mm::LP{0}); }),
        "samples");
  check(throws<std::invalid_argument>([&] { return mm::Mismatch(a, bells(21, 1)); }), "rows");
  check(throws<std::out_of_range>([&] { return pair.body(grey(a, 0)).reflectances({1}); }),
        "vertex");
}

}  // namespace

Tests body_tests() {
  return {{"unit simplices", unit_simplices},
          {"methods agree", methods_agree},
          {"solids", solids},
          {"ties", ties},
          {"bad input", bad_input}};
}
