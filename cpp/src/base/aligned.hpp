// Storage that starts on a cache line, for the vector kernels.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace metamerism::detail {

template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  AlignedAllocator() = default;
  template <class U>
  explicit AlignedAllocator(const AlignedAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(operator new(count * sizeof(T), kLine)); }
  void deallocate(T* data, std::size_t /*count*/) { operator delete(data, kLine); }
  // New entries are left as they are, since the kernels fill them.
  void construct(T* /*place*/) {}
  bool operator==(const AlignedAllocator&) const = default;
};

template <class T>
using Aligned = std::vector<T, AlignedAllocator<T>>;

constexpr int round_up(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

}  // namespace metamerism::detail
