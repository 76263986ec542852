// Section 4 of the paper: maximise (S k) . r over the metamers, for random k, and take the hull.
//
// The first n entries of k add only a constant to the objective, and the rest are again uniform
// in direction, so only those are drawn. With orthonormal spectra they are uniform in the body's
// own coordinates; without, in the second system's.
#include "methods/lp.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "geometry/neighbours.hpp"
#include "geometry/polytope.hpp"
#include "geometry/sphere.hpp"

namespace metamerism::detail {
namespace {

constexpr std::int64_t kSortedBlocks = 64;  // of directions, sorted together
constexpr std::size_t kChain = 256;         // solves in a row, each started from the one before

// As a share of the hull's width: about the error of the method itself, at its default.
constexpr double kMostShrinking = 0.01;
// Points to gather before those inside their hull are dropped: some tens of megabytes.
constexpr std::size_t kCrowded = 1U << 18U;

std::vector<Point> draw_batch(const Sphere& sphere, int d, std::int64_t first_block,
                              std::int64_t samples) {
  std::vector<Point> directions;
  ColumnTable<float> block(kSphereBlock, d);
  const std::int64_t last_block = std::min(first_block + kSortedBlocks, blocks_for(samples));
  for (std::int64_t b = first_block; b < last_block; ++b) {
    sphere.draw(b, block.data());
    for (int i = 0; i < kSphereBlock && b * kSphereBlock + i < samples; ++i) {
      Eigen::Vector4d direction = Eigen::Vector4d::Zero();
      for (int c = 0; c < d; ++c) direction[c] = block.matrix()(i, c);
      directions.push_back(point_of(direction.normalized()));
    }
  }
  put_neighbours_together(directions, d);
  return directions;
}

// The volume of the hull, once it is shrunk about its centroid until each face has moved by the
// largest error of a vertex.
double surely_inside(const Polytope& hull, const std::vector<Support>& supports, int d) {
  double error = 0;
  for (const std::size_t i : hull.vertices) error = std::max(error, supports[i].error);
  double radius = HUGE_VAL;
  for (const Polytope::Face& face : hull.faces) {
    radius = std::min(radius, face.support - vec(face.normal).dot(vec(hull.centroid)));
  }
  if (!(error < kMostShrinking * radius)) {
    throw NumericalError("the body is so thin that the solver's rounding would show in its volume");
  }
  return hull.volume * std::pow(1 - error / radius, d);
}

}  // namespace

Shape lp(const Coordinates& coordinates, const Oracle& oracle, const LP& method,
         const Context& context) {
  const int d = oracle.dimension();
  const Sphere sphere =
      method.orthonormal ? Sphere(method.seed, d) : Sphere(method.seed, coordinates.back);
  const std::int64_t blocks = blocks_for(method.samples);
  std::vector<Support> supports;
  std::size_t crowded = kCrowded;
  for (std::int64_t block = 0; block < blocks; block += kSortedBlocks) {
    const std::vector<Point> directions = draw_batch(sphere, d, block, method.samples);
    const std::size_t known = supports.size();
    supports.resize(known + directions.size());
    context.in_chunks(directions.size(), kChain, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i) {
        supports[known + i] =
            oracle.support({directions[i], {i > first ? &supports[known + i - 1] : nullptr}});
      }
      context.report(static_cast<double>(block * kSphereBlock + last) /
                     static_cast<double>(method.samples));
    });
    if (supports.size() > crowded) {  // a body has finitely many vertices, which bounds the memory
      if (const auto hull = polytope_of(points_of(supports), d, context))
        supports = chosen(supports, hull->vertices);
      crowded = std::max(crowded, 2 * supports.size());
    }
  }

  std::optional<Polytope> hull = polytope_of(points_of(supports), d, context);
  if (!hull) {  // so few directions that they miss a dimension
    for (const Support& support : spanning_simplex(oracle)) supports.push_back(support);
    hull = corners_of(points_of(supports), d, context);
  }
  const double volume = surely_inside(*hull, supports, d);
  Shape shape = oracle.shape_of(std::move(supports));
  shape.volume = volume;
  shape.bounds = {volume, HUGE_VAL};
  shape.centroid = hull->centroid;
  return shape;
}

}  // namespace metamerism::detail
