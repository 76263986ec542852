// Section 3 of the paper. A solid is the mismatch body of a first system with no channels.
#include "metamerism/solid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "checks.hpp"
#include "context.hpp"
#include "distinct.hpp"
#include "metamerism/mismatch.hpp"

namespace metamerism {
namespace detail {
namespace {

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

// Settles the colours that are plainly inside a polytope within the solid, or plainly beyond the
// solid's reach along one of its normals. That leaves about 1 in 100 for the linear program.
class Sieve {
 public:
  Sieve(const Pair& pair, Eigen::Index colours, const Control& control) {
    if (colours < 200 || pair.n() > 3 || pair.reduction().generators->n() < pair.n()) return;
    const Body body = solid(pair.rows(), Adaptive{}, control);
    const Matrix& equations = body.mesh(control).equations;
    normals_ = equations.leftCols(pair.n());
    const Eigen::VectorXd margin = 1e-9 * normals_.cwiseAbs().lazyProduct(pair.units());
    inner_ = -equations.rightCols(1) - margin;
    outer_ = normals_.lazyProduct(pair.rows().transpose()).cwiseMax(0).rowwise().sum() + margin;
  }

  [[nodiscard]] std::optional<bool> decide(const VectorView& colour) const {
    if (normals_.size() == 0) return std::nullopt;
    const Eigen::VectorXd reach = normals_ * colour;
    if ((reach - inner_).maxCoeff() < 0) return true;
    if ((reach - outer_).maxCoeff() > 0) return false;
    return std::nullopt;
  }

 private:
  Eigen::MatrixXd normals_;
  Eigen::VectorXd inner_, outer_;
};

}  // namespace
}  // namespace detail

Body solid(const MatrixView& system, const Method& method, const Control& control) {
  detail::check_system(system, "a solid", detail::kMaxSecond);
  return Mismatch(Matrix(system.rows(), 0), system).body(Vector(), method, control);
}

double solid_volume(const MatrixView& system, const Control& control) {
  detail::check_system(system, "a solid", detail::kMaxSecond);
  const detail::Pair pair(Matrix(system.rows(), 0), system);
  const detail::Reduction& reduction = pair.reduction();
  if (reduction.volume_scale == 0) return 0;
  if (pair.m() == 4 && pair.q() > 1200) return solid(system, Adaptive{}, control).volume();
  const detail::Context context(control);
  std::vector<double> parts(pair.q());
  context.parallel(parts.size(), [&](std::size_t i) {
    parts[i] =
        detail::volume_from(reduction.generators->rows(), static_cast<Eigen::Index>(i), context);
  });
  return reduction.volume_scale * std::accumulate(parts.begin(), parts.end(), 0.0);
}

Column<bool> contains(const MatrixView& system, const MatrixView& colours, const Control& control) {
  detail::check_system(system, "a system", detail::kMaxFirst);
  const detail::Pair pair(system, Matrix(system.rows(), 0));
  detail::check_colours(colours, pair);
  Column<bool> inside(colours.rows());
  const detail::Sieve sieve(pair, colours.rows(), control);
  detail::for_distinct_rows(
      colours, detail::Context(control),
      [&](Eigen::Index i, const detail::Context&) {
        const std::optional<bool> plain = sieve.decide(colours.row(i));
        inside[i] = plain ? *plain : pair.slice(colours.row(i)).has_value();
      },
      [&](Eigen::Index i, Eigen::Index same) { inside[i] = inside[same]; });
  return inside;
}

Matrix optimal_spectra(const MatrixView& system, const MatrixView& directions,
                       const Control& control) {
  detail::check_system(system, "a system", detail::kMaxJoint);
  if (directions.cols() != system.cols() || !directions.allFinite()) {
    throw std::invalid_argument("a direction needs one finite value for each channel");
  }
  const detail::ColumnTable<double> table(system);
  Matrix spectra(directions.rows(), system.rows());
  detail::Context(control).in_chunks(
      directions.rows(), 1024, [&](std::size_t first, std::size_t last) {
        std::array<double, detail::kMaxJoint> colour{};
        for (auto i = static_cast<Eigen::Index>(first); std::cmp_less(i, last); ++i) {
          detail::kernels().optimal(table.view(), directions.row(i).data(), colour.data(),
                                    spectra.row(i).data());
        }
      });
  return spectra;
}

}  // namespace metamerism
