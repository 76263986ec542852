#pragma once

#include "base/point.hpp"

namespace metamerism::detail {

// Grows an orthonormal basis for a set of vectors.
class Span {
 public:
  [[nodiscard]] Eigen::Vector4d remainder(Eigen::Vector4d vector) const {
    for (int i = 0; i < rank_; ++i) vector -= vec(axes_[i]).dot(vector) * vec(axes_[i]);
    return vector;
  }
  void add(const Eigen::Vector4d& vector) {
    const Point axis = point_of(remainder(remainder(vector)).normalized());
    axes_[rank_++] = axis;
  }
  // A unit vector in the first d coordinates that is orthogonal to the span.
  [[nodiscard]] Point outside(int d) const {
    Eigen::Vector4d longest = remainder(Eigen::Vector4d::Unit(0));
    for (int c = 1; c < d; ++c) {
      const Eigen::Vector4d axis = remainder(Eigen::Vector4d::Unit(c));
      if (axis.squaredNorm() > longest.squaredNorm()) longest = axis;
    }
    return point_of(longest.normalized());
  }

 private:
  std::array<Point, kMaxSecond> axes_{};
  int rank_ = 0;
};

}  // namespace metamerism::detail
