#include "linprog/bounded/generators.hpp"

#include <utility>

#include "base/tolerances.hpp"

namespace metamerism::detail {

Generators::Generators(Matrix rows, int n) : rows_(std::move(rows)), n_(n) {
  rows_ = (rows_.array().abs() < kNegligible).select(0, rows_);
  columns_ = ColumnTable<double>(rows_);
  rounded_ = ColumnTable<float>(count(), width() + 1);
  auto rounded = rounded_.matrix();
  totals_.setZero(count() + 1, width());
  for (int c = 0; c < width(); ++c) {
    rounded.col(c) = columns_.matrix().col(c).cast<float>();
    rounded.col(width()) = rounded.col(width()).cwiseMax(rounded.col(c).cwiseAbs());
  }
  std::array<double, kMaxJoint> lost{};  // Kahan's summation, so that each total is rounded once
  for (int j = 0; j < count(); ++j) {
    for (int c = 0; c < width(); ++c) {
      const double term = rows_(j, c) + lost[c];
      totals_(j + 1, c) = totals_(j, c) + term;
      lost[c] = term - (totals_(j + 1, c) - totals_(j, c));
    }
  }

  Eigen::MatrixXd rest = first();  // Gaussian elimination with partial pivoting
  for (int i = 0; i < n_; ++i) {
    Eigen::Index j = 0;
    rest.col(i).cwiseAbs().maxCoeff(&j);
    cold_basis_[i] = static_cast<std::int16_t>(j);
    for (int c = i + 1; c < n_; ++c) rest.col(c) -= rest(j, c) / rest(j, i) * rest.col(i);
  }
}

}  // namespace metamerism::detail
