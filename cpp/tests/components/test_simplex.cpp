#include <Eigen/LU>

#include "base/random.hpp"
#include "linprog/bounded/simplex.hpp"
#include "problem/slice.hpp"
#include "systems.hpp"

namespace metamerism::detail {
namespace {

bool has_bit(unsigned bits, std::size_t place) { return ((bits >> place) & 1U) != 0; }

// The best of all vertices: every choice of n free reflectances, and of 0 or 1 for the others.
double by_brute_force(const Generators& g, const Vector& z, const Vector& cost) {
  double best = -HUGE_VAL;
  const unsigned subsets = 1U << static_cast<unsigned>(g.count());
  for (unsigned free = 0; free < subsets; ++free) {
    if (std::popcount(free) != g.n()) continue;
    std::vector<int> places;
    for (int j = 0; j < g.count(); ++j) {
      if (has_bit(free, j)) places.push_back(j);
    }
    const Eigen::MatrixXd square = g.first()(places, Eigen::all).transpose();
    if (std::abs(square.determinant()) < 1e-9) continue;
    const Eigen::MatrixXd inverse = square.inverse();
    for (unsigned held = 0; held < subsets; ++held) {
      if ((held & free) != 0) continue;
      Vector r =
          Vector::NullaryExpr(g.count(), [&](auto j) { return has_bit(held, j) ? 1.0 : 0.0; });
      const Vector values = inverse * (z - g.first().transpose() * r);
      r(places) = values;
      if (r.minCoeff() > -1e-12 && r.maxCoeff() < 1 + 1e-12) best = std::max(best, cost.dot(r));
    }
  }
  return best;
}

TEST_CASE("the simplex finds the best vertex, and its dual proves it") {
  for (int trial = 0; trial < 40; ++trial) {
    std::uint64_t counter = 0;
    const auto draw = [&] {  // every other trial has small integers, which tie
      const double value = random_uniform(trial, counter++);
      return trial % 2 == 0 ? value : std::floor(3 * value);
    };
    const Matrix a = Matrix::NullaryExpr(8, 1 + trial / 2 % 3, draw);
    const Pair pair(a, Matrix(Matrix::NullaryExpr(8, 3, draw)));
    const Slice slice = plain_slice(pair, grey(a, 0.4));
    const Generators& g = *slice.generators;
    const Vector k = Vector::Unit(g.d(), trial % g.d());
    const Vector cost = g.second() * k;

    Vector r(g.count());
    const Optimum optimum = maximise(g, slice.z, k.data(), g.cold_basis(), r.data());
    const double best = by_brute_force(g, slice.z, cost);
    CHECK(std::abs(optimum.bound - best) < 1e-11);
    CHECK(std::abs(cost.dot(r) - best) < 1e-11);
    CHECK((g.first().transpose() * r - slice.z).norm() < 1e-12);
    CHECK((g.second().transpose() * r - vec(optimum.point).head(g.d())).norm() < 1e-12);
    const Eigen::Map<const Vector> y(optimum.dual.data(), g.n());
    CHECK(std::abs(y.dot(slice.z) + (cost - g.first() * y).cwiseMax(0).sum() - best) < 1e-11);
  }
}

}  // namespace
}  // namespace metamerism::detail
