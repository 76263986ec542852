// The volume of a colour solid, in closed form.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "api/checks.hpp"
#include "base/context.hpp"
#include "metamerism/solid.hpp"

namespace metamerism {
namespace detail {
namespace {

// In four channels the sum takes as q^3, and minutes beyond this many wavelengths.
constexpr int kMostSummedInFour = 1200;

// A zonotope's volume is the sum of |det| over all sets of d generators. This is the part of that
// sum in which row i is the first: shear it onto an axis, and measure the later rows without it.
double volume_from(const Matrix& rows, Eigen::Index i, const Context& context);

double zonotope_volume(const Matrix& rows, const Context& context) {
  if (rows.cols() == 0) return 1;
  if (rows.cols() == 1) return rows.cwiseAbs().sum();
  double volume = 0;
  if (rows.cols() > 2) {
    for (Eigen::Index i = 0; i < rows.rows(); ++i) volume += volume_from(rows, i, context);
    return volume;
  }
  // In the upper half-plane and in order of angle, every determinant is positive.
  context.poll();
  std::vector<std::array<double, 3>> sorted;
  sorted.reserve(rows.rows());
  for (const auto& row : rows.rowwise()) {
    const double x = row[1] < 0 ? -row[0] : row[0];
    const double y = std::abs(row[1]);
    if (x != 0 || y != 0) sorted.push_back({-x / (std::abs(x) + y), x, y});
  }
  std::ranges::sort(sorted, {}, [](const auto& entry) { return entry[0]; });
  std::array<double, 2> before{};
  for (const auto& [angle, x, y] : sorted) {
    volume += before[0] * y - before[1] * x;
    before = {before[0] + x, before[1] + y};
  }
  return volume;
}

double volume_from(const Matrix& rows, Eigen::Index i, const Context& context) {
  Eigen::Index axis = 0;
  const double size = rows.row(i).cwiseAbs().maxCoeff(&axis);
  if (size == 0) return 0;
  const auto later = rows.bottomRows(rows.rows() - i - 1);
  Matrix rest(later.rows(), rows.cols() - 1);
  for (Eigen::Index c = 0; c < rest.cols(); ++c) {
    const Eigen::Index from = c < axis ? c : c + 1;
    rest.col(c) = later.col(from) - later.col(axis) * (rows(i, from) / rows(i, axis));
  }
  return size * zonotope_volume(rest, context);
}

}  // namespace
}  // namespace detail

double solid_volume(const MatrixView& system, const Control& control) {
  detail::check_system(system, "a solid", detail::kMaxSecond);
  const detail::Pair pair(Matrix(system.rows(), 0), system);
  const detail::Reduction& reduction = pair.reduction();
  if (reduction.volume_scale == 0) return 0;
  if (pair.m() == 4 && pair.q() > detail::kMostSummedInFour)
    return solid(system, Adaptive{}, control).volume();
  const detail::Context context(control);
  std::vector<double> parts(pair.q());
  context.parallel(parts.size(), [&](std::size_t i) {
    parts[i] =
        detail::volume_from(reduction.generators->rows(), static_cast<Eigen::Index>(i), context);
  });
  return reduction.volume_scale * std::accumulate(parts.begin(), parts.end(), 0.0);
}

}  // namespace metamerism
