// Section 5 of the paper. The joint solid lies within half-spaces k . (z, x) <= b, so for one
// colour z the body lies within their slices, and their intersection is an upper bound.
//
// About a point c inside the body, a sliced half-space is p . (x - c) <= 1 for its polar point p.
#include "methods/halfspace/halfspace.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "geometry/intersection.hpp"
#include "methods/halfspace/cull.hpp"

namespace metamerism::detail {
namespace {

// How far away the box is, as a multiple of the radius of the joint solid.
constexpr double kBoxDistance = 1e4;

// The polar points of a box that keeps the intersection bounded, however few the samples.
std::vector<Point> distant_box(const Slice& slice) {
  const double nearness = 1 / kBoxDistance / std::sqrt(slice.generators->count());
  std::vector<Point> box(2 * slice.dimension());
  for (std::size_t c = 0; c < box.size(); ++c) box[c][c / 2] = c % 2 == 0 ? nearness : -nearness;
  return box;
}

// Intersects the half-spaces within the box, and keeps only those of them that bind.
Intersection intersect_and_prune(std::vector<Point>& polar, const std::vector<Point>& box, int d,
                                 const Context& context) {
  const std::size_t count = polar.size();
  polar.insert(polar.end(), box.begin(), box.end());
  Intersection body = intersect(polar, d, context);
  std::erase_if(body.binding, [&](std::size_t i) { return i >= count; });
  polar = chosen(polar, body.binding);
  return body;
}

}  // namespace

Shape halfspace(const Slice& slice, const JointSolid& solid, const Context& context) {
  const int d = slice.dimension();
  const Point inside = point_inside(SliceOracle(slice));
  const std::vector<Point> box = distant_box(slice);
  Vector centre(slice.generators->width());
  centre << slice.z, vec(inside).head(d);

  // Slice the half-spaces a batch at a time, leave out those that cannot bind, and intersect.
  Cull cull(solid, centre, box, context);
  std::vector<Point> polar;
  Intersection body;
  std::size_t crowded = 0;
  while (!cull.done()) {
    const std::vector<Point> more = cull.next_batch();
    polar.insert(polar.end(), more.begin(), more.end());
    if (polar.size() < crowded && !cull.done()) continue;
    body = intersect_and_prune(polar, box, d, context);
    cull.tighten(body.vertices);
    crowded = polar.size() + polar.size() / 2;  // so that the cost of intersecting grows slowly
  }

  Shape shape;
  for (const Point& vertex : body.vertices) {
    shape.points.push_back(point_of(vec(vertex) + vec(inside)));
  }
  shape.volume = body.volume;
  shape.bounds = {0, body.volume};
  shape.centroid = point_of(vec(body.centroid) + vec(inside));
  return shape;
}

}  // namespace metamerism::detail
