#pragma once

#include <memory>
#include <string>
#include <variant>

#include "api/body_state.hpp"
#include "base/lazy.hpp"
#include "metamerism/mismatch.hpp"
#include "methods/halfspace/joint_solid.hpp"
#include "problem/box.hpp"
#include "problem/narrowed.hpp"

namespace metamerism::detail {

// Those of "bounds", "basis", "max_slope" and "mixtures" that leave some reflectances out.
std::vector<std::string> limits_in_force(const Allowed& allowed);

// What a Mismatch holds.
struct PairState {
  PairState(const MatrixView& a, const MatrixView& b, Allowed given);
  // With a tolerance in place of that of `filled_in`, whose samples may be too many to copy.
  PairState(const MatrixView& a, const MatrixView& b, std::shared_ptr<const Allowed> filled_in,
            const Vector& first_tolerance);

  // The pair that holds both colours fixed, and has no second system.
  [[nodiscard]] const PairState& joint() const;
  // The pair with the same tolerance that allows every reflectance. It may be this one.
  [[nodiscard]] const PairState& unnarrowed() const;

  [[nodiscard]] int q() const { return static_cast<int>(first.rows()); }
  [[nodiscard]] int n() const { return static_cast<int>(first.cols()); }
  [[nodiscard]] int m() const { return static_cast<int>(second.cols()); }
  // One of these is null.
  [[nodiscard]] const Box* box() const { return std::get_if<Box>(&route); }
  [[nodiscard]] const Narrowed* narrowed() const { return std::get_if<Narrowed>(&route); }
  [[nodiscard]] bool has_mixtures() const { return allowed->mixtures.size() > 0; }
  [[nodiscard]] Vector second_white() const { return second.colwise().sum(); }

  Matrix first, second;
  // With the bounds and the tolerance filled in, and the basis orthonormal, or empty if it spans
  // all.
  std::shared_ptr<const Allowed> allowed;

  Vector tolerance;

  std::variant<Box, Narrowed> route;
  mutable JointSolidCache solids;  // of the box

 private:
  Lazy<PairState> joint_, unnarrowed_;
};

// For the bindings.
struct Access {
  static const PairState& state_of(const Mismatch& pair) { return *pair.state_; }
  static const BodyState& state_of(const Body& body) { return *body.state_; }
};

}  // namespace metamerism::detail
