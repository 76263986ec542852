// Matrix products that keep the digits of a small result.
#pragma once

#include "metamerism/types.hpp"

namespace metamerism::detail {

// left * right, as if worked in twice the precision.
Matrix accurate_product(const MatrixView& left, const MatrixView& right);

// system' * reflectance, likewise.
Vector colour_of(const Vector& reflectance, const MatrixView& system);

// left * right in plain doubles. Eigen's own product takes seconds to compile, in each file.
Matrix product(const MatrixView& left, const MatrixView& right);

}  // namespace metamerism::detail
