// The rows [A B] of a problem, in each layout that the kernels read.
#pragma once

#include <algorithm>
#include <utility>

#include "aligned.hpp"
#include "kernels/kernels.hpp"
#include "metamerism/types.hpp"

namespace metamerism::detail {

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
  // Grows into the room reserved.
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

class Generators {
 public:
  // The columns should be about orthonormal. The first n are A.
  Generators(Matrix rows, int n);

  [[nodiscard]] int count() const { return static_cast<int>(rows_.rows()); }
  [[nodiscard]] int n() const { return n_; }
  [[nodiscard]] int d() const { return width() - n_; }
  [[nodiscard]] int width() const { return static_cast<int>(rows_.cols()); }
  [[nodiscard]] const Matrix& rows() const { return rows_; }
  [[nodiscard]] auto first() const { return columns_.matrix().leftCols(n_); }
  [[nodiscard]] auto second() const { return columns_.matrix().rightCols(d()); }

  // n rows of A that are far from dependent.
  [[nodiscard]] const Basis& cold_basis() const { return cold_basis_; }
  [[nodiscard]] Program program(const Vector& z) const {
    return {n_, rows_of(rows_), columns_.view(), rounded_.view(), z.data()};
  }

 private:
  Matrix rows_;
  int n_;
  ColumnTable<double> columns_;
  ColumnTable<float> rounded_;
  Basis cold_basis_{};
};

}  // namespace metamerism::detail
