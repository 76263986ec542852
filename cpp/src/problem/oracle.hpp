// The one question that the inner methods ask of a body: its support function, which is the
// largest k . x over the body, for a direction k.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "base/context.hpp"
#include "problem/shape.hpp"
#include "problem/slice.hpp"

namespace metamerism::detail {

struct Support {
  Point direction;  // a unit vector
  Point point;      // in the body
  double bound;     // on direction . x, over the whole body
  Basis start;      // with the direction, enough to make the reflectance again
  Basis basis;
  std::shared_ptr<const Vector> reflectance;  // kept only from another solver
};

// Another solver: from the cost of each wavelength to the best reflectance and a bound on its cost.
using Maximise = std::function<std::pair<Vector, double>(const Vector& cost)>;

class Oracle {
 public:
  explicit Oracle(const Slice& slice) : Oracle(slice, {}) {}
  Oracle(const Slice& slice, Maximise solver)
      : generators_(slice.generators), z_(slice.z), solver_(std::move(solver)) {}

  [[nodiscard]] int dimension() const { return generators_->d(); }
  // `near` is the answer for a similar direction, or null.
  [[nodiscard]] Support support(const Point& direction, const Support* near) const;
  // A shape with these points and their reflectances, still to be measured.
  [[nodiscard]] Shape shape_of(std::vector<Support> supports) const;

 private:
  std::shared_ptr<const Generators> generators_;
  Vector z_;
  Maximise solver_;
};

// d + 1 extreme points that span the body.
std::vector<Support> spanning_simplex(const Oracle& oracle);

std::vector<Point> points_of(const std::vector<Support>& supports);

}  // namespace metamerism::detail
