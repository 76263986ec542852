#include "base/random.hpp"
#include "geometry/hull.hpp"
#include "geometry/intersection.hpp"
#include "systems.hpp"

namespace metamerism::detail {
namespace {

// Every point with coordinates 0, 1, ... side - 1: most lie within an edge or a face.
std::vector<Point> grid(int d, int side) {
  std::vector<Point> points(static_cast<std::size_t>(std::pow(side, d)));
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int c = 0, rest = static_cast<int>(i); c < d; ++c, rest /= side)
      points[i][c] = rest % side;
  }
  return points;
}

TEST_CASE("the hull of a grid is its cube") {
  for (int d = 1; d <= 4; ++d) {
    const Polytope cube = corners_of(grid(d, 4), d, Context({}));
    CHECK(cube.vertices.size() == std::exp2(d));
    CHECK(cube.volume == near(std::pow(3, d), 1e-14));
    for (int c = 0; c < d; ++c) CHECK(cube.centroid[c] == near(1.5, 1e-14));
  }
}

TEST_CASE("empty, single, collinear and coplanar points have no hull") {
  CHECK_FALSE(polytope_of({}, 3, Context({})));
  for (int d = 0; d < 3; ++d) CHECK_FALSE(polytope_of(grid(d, 3), 3, Context({})));
}

TEST_CASE("a hull is closed and holds every point, however nearly they tie") {
  for (const double noise : {1.0, 1e-8, 1e-11, 1e-15}) {
    std::vector<Point> points = grid(3, 6);
    for (std::size_t i = 0; i < 3 * points.size(); ++i) {
      points[i / 3][i % 3] += noise * random_uniform(1, i);
    }
    const Polytope hull = corners_of(points, 3, Context({}));
    CHECK(hull.faces.size() == 2 * hull.vertices.size() - 4);  // Euler's formula
    double highest = -HUGE_VAL;
    for (const Polytope::Face& face : hull.faces) {
      for (const Point& point : points) {
        highest = std::max(highest, vec(face.normal).dot(vec(point)) - face.support);
      }
    }
    CHECK(highest < 1e-9);
  }
}

TEST_CASE("a hull grows a point at a time") {
  Hull<2> hull({Point{0, 0}, Point{1, 0}, Point{0, 1}}, 1);
  CHECK(hull.measure().first == near(0.5));
  hull.insert({1, 1}, 0);  // face 0 is across from point 0
  CHECK(hull.measure().first == near(1));
  CHECK(hull.last_removed() == std::vector{0});
  CHECK(hull.last_added().size() == 2);
}

TEST_CASE("the half-spaces of a cube's corners meet in a cross-polytope") {
  for (int d = 1; d <= 4; ++d) {
    std::vector<Point> polar = grid(d, 2);
    for (Point& point : polar) {
      for (int c = 0; c < d; ++c) point[c] = 2 * point[c] - 1;
    }
    polar.push_back({0.5});
    const Intersection body = intersect(polar, d, Context({}));
    CHECK(body.volume == near(std::pow(2, d) / factorial(d)));
    CHECK(body.binding.size() == polar.size() - 1);
  }
}

}  // namespace
}  // namespace metamerism::detail
