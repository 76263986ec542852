// Tables of numbers, laid out as the kernels read them.
#pragma once

#include <algorithm>
#include <utility>

#include "base/aligned.hpp"
#include "metamerism/types.hpp"

namespace metamerism::detail {

// Columns are padded with zeros to a multiple of this many entries, the most that a kernel takes
// at once, and start on a cache line. What a kernel writes must be padded too.
constexpr int kPadding = 64;

// Entry (i, c) is data[c * stride + i].
template <class T>
struct Columns {
  const T* data;
  int count;
  int width;
  int stride;
};

// Entry (i, c) is data[i * width + c].
template <class T>
struct Rows {
  const T* data;
  int count;
  int width;
};

// A table stored by columns and padded for the kernels.
template <class T>
class ColumnTable {
 public:
  ColumnTable() = default;
  ColumnTable(int count, int width)
      : count_(count),
        width_(width),
        stride_(round_up(count, kPadding)),
        data_(static_cast<std::size_t>(stride_) * width, T{0}) {}
  explicit ColumnTable(const MatrixView& rows)
      : ColumnTable(static_cast<int>(rows.rows()), static_cast<int>(rows.cols())) {
    matrix() = rows.cast<T>();
  }

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] T* data() { return data_.data(); }
  [[nodiscard]] Columns<T> view() const { return {data_.data(), count_, width_, stride()}; }
  [[nodiscard]] auto matrix() { return Map<Dense>(data(), count_, width_, stride()); }
  [[nodiscard]] auto matrix() const {
    return Map<const Dense>(data_.data(), count_, width_, stride());
  }

  void reserve(int count, int width) {
    if (count <= stride_ && width == width_) return;
    ColumnTable larger(std::max(count, 2 * stride_), width);
    if (count_ > 0) larger.matrix().topRows(count_) = matrix();
    larger.count_ = count_;
    *this = std::move(larger);
  }
  // Grows into the storage reserved.
  void resize(int count) { count_ = count; }

 private:
  using Dense = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic>;
  template <class M>
  using Map = Eigen::Map<M, 0, Eigen::OuterStride<>>;

  int count_ = 0;
  int width_ = 0;
  int stride_ = 0;
  Aligned<T> data_;
};

template <class T>
Rows<T> rows_of(const Table<T>& table) {
  return {table.data(), static_cast<int>(table.rows()), static_cast<int>(table.cols())};
}

}  // namespace metamerism::detail
