// The one question that the inner methods ask of a body: how far does it reach in a direction?
#pragma once

#include <memory>
#include <vector>

#include "context.hpp"
#include "shape.hpp"
#include "slice.hpp"

namespace metamerism::detail {

struct Support {
  Point direction;  // a unit vector
  Point point;      // in the body
  double bound;     // on direction . x, over the whole body
  Basis start;      // with the direction, enough to make the reflectance again
  Basis basis;
};

class Oracle {
 public:
  explicit Oracle(const Slice& slice) : generators_(slice.generators), z_(slice.z) {}

  [[nodiscard]] int dimension() const { return generators_->d(); }
  // `near` is the answer for a similar direction, or null.
  [[nodiscard]] Support support(const Point& direction, const Support* near) const;
  void reflectance(const Support& support, double* out) const;

 private:
  std::shared_ptr<const Generators> generators_;
  Vector z_;
};

// d + 1 extreme points that span the body.
std::vector<Support> spanning_simplex(const Oracle& oracle);

std::vector<Point> points_of(const std::vector<Support>& supports);

// A shape with these points and their reflectances, still to be measured.
Shape shape_of(const Oracle& oracle, std::vector<Support> supports);

}  // namespace metamerism::detail
