// The rows of some inequalities, in each layout that the kernel reads.
#pragma once

#include "linprog/inequalities/inequalities.hpp"

namespace metamerism::detail {

class InequalityTable {
 public:
  // The least and the most of each row.
  struct Bounds {
    Vector lower, upper;
    Column<float> unit_lower, unit_upper;
  };

  InequalityTable(Matrix rows, int first_watched);

  [[nodiscard]] const Matrix& rows() const { return rows_; }

  // As `solve` needs them.
  [[nodiscard]] Bounds padded(const Vector& lower, const Vector& upper) const;

  // As InequalityKernels::solve.
  Outcome solve(const Bounds& padded, const double* cost, bool feasible, InequalityOptimum& optimum,
                const Context& context) const;

 private:
  Matrix rows_;
  ColumnTable<double> columns_;
  ColumnTable<float> unit_rows_;
  Vector row_scales_;
  double longest_row_;
  int first_watched_;
};

}  // namespace metamerism::detail
