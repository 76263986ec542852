// Gram and Schmidt's method, and what is made of it.
#pragma once

#include <cstdint>
#include <vector>

#include "metamerism/types.hpp"

namespace metamerism::detail {

// One step: takes from `vector` its parts along the rows of `axes`, and returns their sizes. It
// goes twice over, so that what is left is orthogonal to them however little that is.
Vector remove_parts(const MatrixView& axes, Eigen::Ref<Vector> vector);

// vectors = shares * axes, with a vector and an axis in each row. The axes are orthonormal.
struct Orthonormal {
  Matrix axes;
  Matrix shares;
  std::vector<std::int32_t> from;  // the vector that gave each axis
};

// Each vector in turn gives an axis, unless it is a blend of those before, to `least` of its
// length.
Orthonormal orthonormal_in_order(const MatrixView& vectors, double least);

// The vector with the longest remainder gives the next axis, until none is longer than `least`.
Orthonormal orthonormal_longest_first(const MatrixView& vectors, double least);

// The upper triangular R of columns = Q R, where Q is orthonormal. A column that gives no axis in
// its turn has a row of zeros.
Matrix triangular_factor(const MatrixView& columns, double least);

// The map that turns the columns into Q. A row of zeros in R gives a column of zeros.
Matrix inverse_of_factor(const Matrix& factor);

// Its product with the columns' transpose is 1 on the diagonal and 0 elsewhere, and it lies in
// their span. A column that gives no axis in its turn has a column of zeros.
Matrix dual_columns(const MatrixView& columns, double least);

// Unit vectors, as rows, that span all that is orthogonal to the independent rows of `span`.
// They are found with each column measured in its entry of `units`.
Matrix complement(const Matrix& span, const Vector& units);

}  // namespace metamerism::detail
