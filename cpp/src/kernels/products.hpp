// Products of many directions with many points: the paper's P S, and its relatives.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/dispatch.hpp"
#include "kernels/tables.hpp"

namespace metamerism::detail {

// Points, and a copy of them in other coordinates, by falling distance from the origin there.
struct Shells {
  Columns<float> copy;
  const float* radii;         // that distance, for every kPadding-th of the copy
  const std::int32_t* order;  // the point that each of the copy is
  Rows<double> points;
  float error;  // twice that of a product of the copy with a unit vector
};

struct ProductKernels {
  // `count` (a multiple of 2 * kPadding) standard normal numbers.
  void (*gaussian)(std::uint64_t key, int count, float* out);

  // out[i] = sum over j of max(0, normal_i . g_j).
  void (*offsets)(Columns<double> normals, Rows<double> generators, double* out);
  void (*float32_offsets)(Columns<float> normals, Rows<float> generators, float* out);

  // The optimal spectrum for k, 1 where k . g_j >= 0, and its colour. `reflectance` may be null,
  // and needs no padding.
  void (*optimal)(Columns<double> generators, const double* k, double* colour, double* reflectance);

  // Lists and counts the points with point . vertex >= 1, or nearly, for some vertex.
  int (*cutting)(Columns<float> points, Rows<float> vertices, std::int32_t* out);
  // The largest ray_i . point_j for each i, or 0 if none is positive, and its j.
  void (*farthest)(Columns<double> rays, Columns<double> points, double* largest, double* where);
  void (*float32_farthest)(Columns<float> rays, Columns<float> points, float* largest,
                           float* where);
  // The polar points of half-spaces [normal, offset], sliced at `centre` and moved in by `margin`:
  // the last d entries of the normal over its slack. `out` has the same stride.
  void (*polar)(Columns<float> halfspaces, const float* centre, int d, float margin, float* out);

  // out[i] = row_i . normal.
  void (*along)(Columns<double> rows, const double* normal, double* out);
  // A row with the largest row . normal. The rows of the padding take part.
  int (*best_row)(Columns<double> rows, const double* normal);
  // The point with the largest product with `normal`, which in the copy is along `unit`.
  int (*outermost)(const Shells& shells, const float* unit, const double* normal);
  // out = spectra * system, as rows. Returns the least and the most of the spectra.
  std::array<double, 2> (*colours)(Rows<double> spectra, Columns<double> system, double* out);

  template <InstructionSet>
  static ProductKernels compiled_for();
};

}  // namespace metamerism::detail
