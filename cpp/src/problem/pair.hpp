// Two colour systems, as given and reduced.
#pragma once

#include "problem/reduction.hpp"

namespace metamerism::detail {

// The size of each channel of [A B]: the sum of its magnitudes.
Vector channel_units(const MatrixView& first, const MatrixView& second);

class Pair {
 public:
  // If something is subtracted from each colour before it comes here, `removed` is its size. That
  // counts
  // towards the first channels' units, since its rounding stays.
  Pair(const MatrixView& first, const MatrixView& second, const Vector& removed = {});

  [[nodiscard]] int q() const { return static_cast<int>(rows_.rows()); }
  [[nodiscard]] int n() const { return n_; }
  [[nodiscard]] int m() const { return static_cast<int>(rows_.cols()) - n_; }
  // [A B].
  [[nodiscard]] const Matrix& rows() const { return rows_; }
  [[nodiscard]] const Vector& units() const { return units_; }
  // Under the first system.
  [[nodiscard]] const Vector& white() const { return white_; }
  // How much the first system sees of each wavelength, in those units.
  [[nodiscard]] const Vector& row_sizes() const { return row_sizes_; }
  [[nodiscard]] const Reduction& reduction() const { return reduction_; }

 private:
  Matrix rows_;
  int n_;
  Vector units_;
  Vector white_;
  Vector row_sizes_;
  Reduction reduction_;
};

// Whether the colour is made again by z, its reduced form.
bool redundant_channels_agree(const Pair& pair, const Vector& colour, const Vector& z);

}  // namespace metamerism::detail
