#include "problem/mixtures.hpp"

#include <algorithm>
#include <utility>

#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

Matrix checked_colours(const Matrix& samples, const Matrix& system) {
  Matrix colours(samples.rows(), system.cols());
  const auto [least, most] = kernels<ProductKernels>().colours(
      rows_of(samples), ColumnTable<double>(system).view(), colours.data());
  if (!colours.allFinite()) throw std::invalid_argument("the mixtures hold NaN or infinity");
  if (least < kLeastMeasured || most > kMostMeasured) {
    throw std::invalid_argument(
        "the mixtures must be reflectances from 0 to 1; divide percent by 100");
  }
  return colours;
}

}  // namespace

Mixtures::Mixtures(const ScaledSystems& systems, std::shared_ptr<const Matrix> samples)
    : ColumnSet(systems),
      samples_(std::move(samples)),
      colours_(checked_colours(*samples_, systems.rows())) {}

JointColour Mixtures::farthest(const JointColour& normal, double* reflectance) const {
  const int best = colours_.farthest(normal.data());
  if (reflectance != nullptr) std::ranges::copy(samples_->row(best), reflectance);
  JointColour colour{};
  std::ranges::copy(colours_.points().row(best), colour.begin());
  return colour;
}

}  // namespace metamerism::detail
