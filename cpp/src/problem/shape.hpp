// What a method finds, in the coordinates of its slice.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "base/context.hpp"
#include "base/point.hpp"
#include "problem/runs.hpp"

namespace metamerism::detail {

struct Support;

struct Shape {
  double volume = 0;
  std::array<double, 2> bounds{};
  Point centroid{};
  // NaN unless it is from `adaptive`. For any other first colour, the d-th root of the upper bound,
  // moved by this times the change, is an upper bound still.
  Slope slope{kNaN, kNaN, kNaN};
  // The body is their convex hull.
  std::vector<Point> points;
  // The first few hundred that `adaptive` found, which spare a later search its own. The spanning
  // simplex comes first. It is null for the other methods.
  std::shared_ptr<const std::vector<Support>> outline;
  // Writes the reflectance behind a point. Empty if the points lie outside the true body.
  std::function<void(std::size_t, double*)> reflectance;
  // The same as runs, if that is quicker.
  std::function<void(std::size_t, RunWriter&)> runs;

  // The exact method keeps only its points at first. This makes them again, with their
  // reflectances, and for a large body with the triangles between them.
  std::function<Shape(const Context&)> unfolded;
  Table<std::int32_t> triangles;  // wound outward
  Matrix planes;                  // for each, its outward normal, and room for its offset
};

}  // namespace metamerism::detail
