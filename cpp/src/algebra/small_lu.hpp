// LU factors with partial pivoting, for a matrix of a few rows. At that size Eigen's take several
// times as long, which would be a quarter of the time of column generation, and seconds to compile.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <utility>

namespace metamerism::detail {

// Square is an Eigen matrix. A singular one gives infinity or NaN.
template <class Square>
class SmallLu {
 public:
  SmallLu() = default;
  explicit SmallLu(const Square& matrix) { compute(matrix); }

  void compute(const Square& matrix) {
    lu_ = matrix;
    for (int k = 0; k < size(); ++k) {
      int best = k;
      for (int i = k + 1; i < size(); ++i)
        best = std::abs(lu_(i, k)) > std::abs(lu_(best, k)) ? i : best;
      swapped_[k] = best;
      for (int c = 0; c < size(); ++c) std::swap(lu_(k, c), lu_(best, c));
      lu_(k, k) = 1 / lu_(k, k);
      for (int i = k + 1; i < size(); ++i) {
        lu_(i, k) *= lu_(k, k);
        for (int c = k + 1; c < size(); ++c) lu_(i, c) -= lu_(i, k) * lu_(k, c);
      }
    }
  }

  [[nodiscard]] double determinant() const {
    double product = 1;
    for (int k = 0; k < size(); ++k) product /= swapped_[k] == k ? lu_(k, k) : -lu_(k, k);
    return product;
  }

  template <class Line>
  [[nodiscard]] Line solve(Line x) const {
    for (int i = 0; i < size(); ++i) std::swap(x[i], x[swapped_[i]]);
    for (int i = 0; i < size(); ++i) {
      for (int c = 0; c < i; ++c) x[i] -= lu_(i, c) * x[c];
    }
    for (int i = size() - 1; i >= 0; --i) {
      for (int c = i + 1; c < size(); ++c) x[i] -= lu_(i, c) * x[c];
      x[i] *= lu_(i, i);
    }
    return x;
  }

  template <class Line>
  [[nodiscard]] Line solve_transposed(const Line& right) const {
    Line x = right;
    for (int i = 0; i < size(); ++i) {
      for (int c = 0; c < i; ++c) x[i] -= lu_(c, i) * x[c];
      x[i] *= lu_(i, i);
    }
    for (int i = size() - 1; i >= 0; --i) {
      for (int c = i + 1; c < size(); ++c) x[i] -= lu_(c, i) * x[c];
    }
    for (int i = size() - 1; i >= 0; --i) std::swap(x[i], x[swapped_[i]]);
    return x;
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(lu_.rows()); }

  Square lu_;  // with the reciprocals of the diagonal
  std::array<int, Square::MaxRowsAtCompileTime> swapped_{};
};

}  // namespace metamerism::detail
