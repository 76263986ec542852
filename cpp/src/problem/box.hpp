// All reflectances between two bounds, for which every method works.
//
// Bounds are a change of variables, r = lower + range * t with t from 0 to 1. A tolerance is one
// more wavelength for each first channel, which only that channel sees.
#pragma once

#include <optional>

#include "metamerism/allowed.hpp"
#include "problem/shape.hpp"
#include "problem/slice.hpp"

namespace metamerism::detail {

class Box {
 public:
  // Of `allowed` it takes only the bounds, which must be filled in.
  Box(const MatrixView& first, const MatrixView& second, const Allowed& allowed,
      const Vector& tolerance);

  // The systems as t sees them, and the joint colour of t = 0.
  [[nodiscard]] const Pair& pair() const { return pair_; }
  [[nodiscard]] const Vector& corner() const { return corner_; }

  // First colours, as rows, as t sees them.
  [[nodiscard]] Matrix less_corner(const Matrix& colours) const {
    return colours.rowwise() - corner_.head(colours.cols()).transpose();
  }

  // Nothing if no reflectance gives the colour.
  [[nodiscard]] std::optional<Slice> slice(const Vector& colour) const;
  // Makes a shape that was found on `slice` write t, for the true wavelengths only.
  void restore_reflectances(const Slice& slice, Shape& shape) const;

 private:
  int q_;
  Pair pair_;
  Vector corner_;
  Vector rounding_;  // of a colour less the corner
};

}  // namespace metamerism::detail
