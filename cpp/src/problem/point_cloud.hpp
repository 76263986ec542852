// Which of many points lies farthest along a normal.
#pragma once

#include <vector>

#include "kernels/tables.hpp"

namespace metamerism::detail {

// In coordinates where the cloud of points is round, most are near its middle and cannot be the
// farthest. So they are scanned from the outside in, in float, and only rivals meet in double.
class PointCloud {
 public:
  // A point in each row, with entries of a few units at most.
  explicit PointCloud(Matrix points);

  [[nodiscard]] const Matrix& points() const { return points_; }
  // The row with the largest product with `normal`.
  [[nodiscard]] int farthest(const double* normal) const;

 private:
  Matrix points_;
  Matrix factor_;  // each point is the middle plus its round coordinates times this
  std::vector<std::int32_t> order_;  // of the points, outermost first, padded with the innermost
  ColumnTable<float> round_;         // their round coordinates, in that order
  std::vector<float> radii_;         // of every kPadding-th of them
};

}  // namespace metamerism::detail
