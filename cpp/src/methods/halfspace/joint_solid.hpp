// The first half of the paper's section 5: the joint solid as half-spaces k . x <= b, with random k
// and b = sum of max(0, k . g_j).
#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>

#include "base/context.hpp"
#include "geometry/sphere.hpp"
#include "metamerism/methods.hpp"
#include "metamerism/mismatch.hpp"
#include "problem/pair.hpp"

namespace metamerism::detail {

// A normal, as its first entry within its block.
using Normal = const float*;

// The normals are floats by definition. The stored offsets are only for culling, and come from a
// few bands of wavelengths. They are never too high, since max(0, a + b) <= max(0, a) + max(0, b).
class JointSolid {
 public:
  // Keeps as many blocks as fit in `bytes`. `lift` takes [A B] of the slice to the given channels.
  JointSolid(std::shared_ptr<const Generators> generators, const Matrix& lift,
             const HalfSpace& method, std::size_t bytes, const Context& context);

  [[nodiscard]] int dimension() const { return generators_->d(); }
  [[nodiscard]] std::int64_t blocks() const { return blocks_for(samples_); }
  [[nodiscard]] std::size_t bytes() const { return stored_.size() * sizeof(float); }
  // About the most that rounding adds to a stored offset.
  [[nodiscard]] float margin() const { return margin_; }

  // Rows of [k, b]. A block that was not kept is drawn again, into `scratch`.
  [[nodiscard]] Columns<float> block(std::int64_t number, Aligned<float>& scratch) const;
  // The polar points of these half-spaces about `centre`, which is z and then a point inside the
  // body. Their offsets are found again, in full precision.
  [[nodiscard]] std::vector<Point> sliced(const std::vector<Normal>& normals,
                                          const Vector& centre) const;

 private:
  [[nodiscard]] std::size_t block_size() const;
  [[nodiscard]] Columns<float> view(std::int64_t number, const float* data) const;
  void draw(std::int64_t number, float* out) const;

  std::shared_ptr<const Generators> generators_;
  Table<float> bands_;
  Sphere sphere_;
  std::int64_t samples_;
  float margin_;
  Aligned<float> stored_;
};

// The joint solids of one pair, most recently used first.
class JointSolidCache {
 public:
  JointSolidCache() = default;
  JointSolidCache(const JointSolidCache&) = delete;
  JointSolidCache& operator=(const JointSolidCache&) = delete;
  ~JointSolidCache();

  std::shared_ptr<const JointSolid> get(const Pair& pair, const HalfSpace& method,
                                        const Context& context);

 private:
  struct Shelf {
    long process = 0;
    std::mutex mutex;
    std::list<std::pair<HalfSpace, std::shared_ptr<const JointSolid>>> solids;
  };

  Shelf& own_shelf();

  std::atomic<Shelf*> shelf_ = nullptr;
};

// The solid's half-spaces in the channels of the pair.
HalfSpaces given_halfspaces(const Pair& pair, const HalfSpace& method, const Context& context);

}  // namespace metamerism::detail
