#include "geometry/sphere.hpp"

#include <numbers>

#include "base/random.hpp"
#include "base/tolerances.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {

Point on_spiral(int i, int count) {
  const double height = 1 - (2 * i + 1.0) / count;
  const double radius = std::sqrt(1 - height * height);
  const double angle = 2 * std::numbers::pi * i / std::numbers::phi;
  return {radius * std::cos(angle), radius * std::sin(angle), height};
}

Sphere::Sphere(std::uint64_t seed, const Matrix& map)
    : seed_(seed), width_(static_cast<int>(map.rows())), map_(map) {}

// A vector of normal numbers has a uniform direction (Muller, 1959).
void Sphere::draw(std::int64_t block, float* out) const {
  const std::uint64_t key = random_bits(seed_, block);
  Eigen::Map<Eigen::Array<float, kSphereBlock, Eigen::Dynamic>> vectors(out, kSphereBlock, width_);
  if (map_.size() == 0) {
    kernels<ProductKernels>().gaussian(key, kSphereBlock * width_, out);
    Eigen::Array<float, kSphereBlock, 1> scale = Eigen::Array<float, kSphereBlock, 1>::Zero();
    for (int c = 0; c < width_; ++c) scale += vectors.col(c).square();
    scale = scale.sqrt().inverse();
    for (int c = 0; c < width_; ++c) vectors.col(c) *= scale;
    return;
  }
  Eigen::MatrixXf normal(kSphereBlock, map_.cols());
  kernels<ProductKernels>().gaussian(key, static_cast<int>(normal.size()), normal.data());
  const Eigen::ArrayXXd mapped = normal.cast<double>().lazyProduct(map_.transpose()).array();
  const Eigen::ArrayXd length = mapped.matrix().rowwise().norm();
  const Eigen::ArrayXXd unit = mapped.colwise() / length;
  vectors = (unit.abs() < kNegligible).select(0, unit).cast<float>();
}

}  // namespace metamerism::detail
