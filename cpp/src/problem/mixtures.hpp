// The weighted means of measured reflectances (Alsam and Finlayson, 2007).
#pragma once

#include "problem/column_generation.hpp"
#include "problem/point_cloud.hpp"

namespace metamerism::detail {

class Mixtures : public ColumnSet {
 public:
  // `samples` is (k, q). Throws std::invalid_argument unless they look like reflectances.
  Mixtures(const ScaledSystems& systems, std::shared_ptr<const Matrix> samples);

  JointColour farthest(const JointColour& normal, double* reflectance) const override;

 private:
  std::shared_ptr<const Matrix> samples_;
  PointCloud colours_;
};

}  // namespace metamerism::detail
