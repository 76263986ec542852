// From a pair and a colour to a well-conditioned problem, on which every method works:
//
//   { B't : A't = z, 0 <= t <= 1 }, with [A B] orthonormal and z well inside the solid of A.
//
// That body is full-dimensional, whatever the dimension of the one that it stands for.
#pragma once

#include <optional>

#include "reduction.hpp"

namespace metamerism::detail {

struct Slice {
  std::shared_ptr<const Generators> generators;
  Vector z;

  // A point x of this body is the colour origin + x * back, and x = (colour - origin) * map.
  Vector origin;
  Matrix back;
  Matrix map;
  double volume_scale;

  // The reflectance is floor + width * t.
  Vector floor;
  Vector width;

  [[nodiscard]] int dimension() const { return generators->d(); }
};

// The two systems as given, and reduced.
class Pair {
 public:
  Pair(const MatrixView& first, const MatrixView& second);

  [[nodiscard]] int q() const { return static_cast<int>(rows_.rows()); }
  [[nodiscard]] int n() const { return n_; }
  [[nodiscard]] int m() const { return static_cast<int>(rows_.cols()) - n_; }
  [[nodiscard]] const Matrix& rows() const { return rows_; }
  // The size of each channel: the sum of its magnitudes.
  [[nodiscard]] const Vector& units() const { return units_; }
  [[nodiscard]] const Reduction& reduction() const { return reduction_; }

  // Nothing if no reflectance gives the colour.
  [[nodiscard]] std::optional<Slice> slice(const Vector& colour) const;
  // In the coordinates of the reduction, with t = r, wherever the colour lies.
  [[nodiscard]] Slice plain_slice(const Vector& colour) const;

 private:
  void check(const Slice& slice, const Vector& colour) const;

  Matrix rows_;
  int n_;
  Vector units_;
  Vector white_;
  Vector row_sizes_;
  Reduction reduction_;
};

}  // namespace metamerism::detail
