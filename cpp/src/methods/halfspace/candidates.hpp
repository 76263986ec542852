// The half-spaces of a slice that are still in the running, as polar points in float.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "kernels/products.hpp"

namespace metamerism::detail {

// Rows of a table. Those made here live in the `storage` given.
using List = std::span<const std::int32_t>;

inline List all_of(const Columns<float>& polar, Aligned<std::int32_t>& storage) {
  storage.resize(polar.count);
  std::iota(storage.begin(), storage.end(), 0);
  return storage;
}

// The half-spaces that cut a polytope, which is given by its vertices.
inline List cutting(const Columns<float>& polar, const Table<float>& polytope,
                    Aligned<std::int32_t>& storage) {
  storage.resize(polar.count + 2 * kPadding);
  return List(storage).first(
      kernels<ProductKernels>().cutting(polar, rows_of(polytope), storage.data()));
}

struct Candidates {
  std::vector<const float*> normals;  // the first entry of each, in its block
  ColumnTable<float> polar;

  template <class NormalOf>
  void append(const Columns<float>& from, List rows, const NormalOf& normal_of) {
    const auto known = static_cast<int>(normals.size());
    polar.reserve(known + static_cast<int>(rows.size()), from.width);
    polar.resize(known + static_cast<int>(rows.size()));
    for (int c = 0; c < from.width; ++c) {
      float* out = polar.data() + c * polar.stride() + known;
      for (const int i : rows) *out++ = from.data[c * from.stride + i];
    }
    normals.resize(polar.count());
    std::ranges::transform(rows, normals.begin() + known, normal_of);
  }

  // Keeps those that cut a polytope.
  void cull(const Table<float>& polytope) {
    Aligned<std::int32_t> storage;
    Candidates kept;
    kept.append(polar.view(), cutting(polar.view(), polytope, storage),
                [&](int i) { return normals[i]; });
    *this = std::move(kept);
  }
};

inline Candidates merged(const std::vector<Candidates>& parts) {
  Aligned<std::int32_t> storage;
  Candidates all;
  for (const Candidates& part : parts) {
    all.append(part.polar.view(), all_of(part.polar.view(), storage),
               [&](int i) { return part.normals[i]; });
  }
  return all;
}

}  // namespace metamerism::detail
