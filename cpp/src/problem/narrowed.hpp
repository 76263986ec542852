// A narrowed set of reflectances: the mixtures of some samples, those of limited slope, or those in
// a basis. Each only has to maximise a cost over the metamers of a colour, with a bound.
//
// Colours here are in units of each channel's size, so that white is about 1.
#pragma once

#include <memory>
#include <span>

#include "metamerism/allowed.hpp"
#include "problem/coordinates.hpp"
#include "problem/oracle.hpp"
#include "problem/scaled_systems.hpp"

namespace metamerism::detail {

// The metamer whose second colour has the largest cost.
struct Extreme : Solution {
  Point second{};
  double bound = 0;        // on the cost of any metamer
  double error = 0;        // how far rounding may have moved its cost or the bound
  Slope slope{};           // of the bound, with the target
  double sensitivity = 0;  // how fast its cost would change if every constraint gave way
};

// Earlier answers, the nearest first. If the weights are not all 0, the cost is the weighted sum of
// theirs.
struct Hint {
  const Extreme* extreme;
  double weight;
};

// Those of one colour.
class Metamers {
 public:
  virtual ~Metamers() = default;

  // May stop once the bound is within `slack` of the cost.
  [[nodiscard]] virtual std::shared_ptr<const Extreme> maximise(const Point& cost,
                                                                std::span<const Hint> hints,
                                                                double slack,
                                                                const Context& context) const = 0;
  virtual void write_reflectance(const Extreme& extreme, double* out) const = 0;
};

class NarrowedSet : public std::enable_shared_from_this<NarrowedSet> {
 public:
  virtual ~NarrowedSet() = default;

  // Null if there are none.
  [[nodiscard]] virtual std::shared_ptr<const Metamers> metamers_of(
      const Target& target, const Context& context) const = 0;
};

// A set, with the systems as it takes them.
struct Narrowed {
  struct Found {
    std::shared_ptr<const Metamers> metamers;  // null if there are none
    Target target;
  };

  // A colour that is outside only by its own rounding, as magnified, is first moved in.
  [[nodiscard]] Found metamers_of(const Vector& colour, const Context& context) const;

  ScaledSystems systems;
  std::shared_ptr<const NarrowedSet> set;
};

// A narrowed body may be any share of the full one in each direction, so it is first measured, and
// then given coordinates of its own.
class NarrowedOracle : public Oracle {
 public:
  // `units` are those of the second system's channels.
  NarrowedOracle(std::shared_ptr<const Metamers> metamers, const Vector& units,
                 const Context& context);

  [[nodiscard]] const Coordinates& coordinates() const { return coordinates_; }
  // The largest error of a support along those axes.
  [[nodiscard]] double error() const { return error_; }
  // The same coordinates, for another solver of the same problem.
  [[nodiscard]] NarrowedOracle with(std::shared_ptr<const Metamers> metamers) const;
  // A copy that may outlive the call. It does not look for Ctrl-C.
  [[nodiscard]] std::unique_ptr<Oracle> lasting() const;

  [[nodiscard]] int dimension() const override { return coordinates_.dimension(); }
  [[nodiscard]] Support support(const Query& query) const override;
  [[nodiscard]] bool heavy() const override { return true; }

 private:
  [[nodiscard]] WriteReflectance reflectance_writer() const override;

  std::shared_ptr<const Metamers> metamers_;
  Context context_;
  Coordinates coordinates_;
  // The origin and map again, in units and padded with zeros.
  Eigen::Vector4d origin_;
  Eigen::Matrix4d map_ = Eigen::Matrix4d::Zero();
  double error_ = 0;
};

}  // namespace metamerism::detail
