// Random directions. Block number b depends only on the seed and b, so a larger sample extends a
// smaller one, and threads may draw blocks in any order.
#pragma once

#include <cstdint>

#include "base/point.hpp"
#include "metamerism/types.hpp"

namespace metamerism::detail {

constexpr int kSphereBlock = 1024;  // directions: a block of six channels fits in the L1 cache

constexpr std::int64_t blocks_for(std::int64_t samples) {
  return (samples + kSphereBlock - 1) / kSphereBlock;
}

// Direction i of `count` that are evenly spread in three dimensions, along a Fibonacci spiral.
Point on_spiral(int i, int count);

class Sphere {
 public:
  // Uniform in `width` dimensions.
  Sphere(std::uint64_t seed, int width) : seed_(seed), width_(width) {}
  // Uniform in map.cols() dimensions, then carried by `map` into map.rows().
  Sphere(std::uint64_t seed, const Matrix& map);

  // Writes kSphereBlock unit vectors, column after column.
  void draw(std::int64_t block, float* out) const;

 private:
  std::uint64_t seed_;
  int width_;
  Matrix map_;
};

}  // namespace metamerism::detail
