// The rows [A B] of a problem, in each layout that the kernels read.
#pragma once

#include "linprog/bounded/pivot.hpp"

namespace metamerism::detail {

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
    return {n_, rows_of(rows_), columns_.view(), rounded_.view(), totals_.data(), z.data()};
  }

 private:
  Matrix rows_;
  int n_;
  ColumnTable<double> columns_;
  ColumnTable<float> rounded_;
  Matrix totals_;
  Basis cold_basis_{};
};

}  // namespace metamerism::detail
