#include "linprog/inequalities/table.hpp"

#include "base/tolerances.hpp"

namespace metamerism::detail {

InequalityTable::InequalityTable(Matrix rows, int first_watched)
    : rows_(std::move(rows)), columns_(rows_), first_watched_(first_watched) {
  const Vector lengths = rows_.rowwise().norm();
  longest_row_ = lengths.maxCoeff();
  row_scales_ = Vector::Ones(columns_.stride());
  row_scales_.head(lengths.size()) = lengths.cwiseMax(kDependent).cwiseInverse();
  const Matrix unit_rows = row_scales_.head(lengths.size()).asDiagonal() * rows_;
  unit_rows_ = ColumnTable<float>(
      (unit_rows.array().abs() < kDependent).select(0, unit_rows));  // no denormals
}

InequalityTable::Bounds InequalityTable::padded(const Vector& lower, const Vector& upper) const {
  Bounds bounds;
  bounds.lower.setConstant(columns_.stride(), -1);
  bounds.upper.setOnes(columns_.stride());
  bounds.lower.head(lower.size()) = lower;
  bounds.upper.head(upper.size()) = upper;
  bounds.unit_lower = bounds.lower.cwiseProduct(row_scales_).cast<float>();
  bounds.unit_upper = bounds.upper.cwiseProduct(row_scales_).cast<float>();
  return bounds;
}

Outcome InequalityTable::solve(const Bounds& padded, const double* cost, bool feasible,
                               InequalityOptimum& optimum, const Context& context) const {
  const Inequalities program{
      columns_.view(),     rows_of(rows_),      unit_rows_.view(),        row_scales_.data(),
      padded.lower.data(), padded.upper.data(), padded.unit_lower.data(), padded.unit_upper.data(),
      longest_row_,        first_watched_};
  return kernels<InequalityKernels>().solve(program, cost, feasible, optimum, context);
}

}  // namespace metamerism::detail
