// Section 3 of the paper. A solid is the mismatch body of a first system with no channels.
#include "metamerism/solid.hpp"

#include <optional>
#include <utility>

#include "api/checks.hpp"
#include "base/context.hpp"
#include "base/distinct.hpp"
#include "kernels/products.hpp"
#include "metamerism/mismatch.hpp"

namespace metamerism {
namespace detail {
namespace {

// Making the sieve costs about as much as the linear programs for this many colours.
constexpr Eigen::Index kColoursWorthASieve = 200;
// In units of each channel's size: how near its planes the sieve leaves a colour undecided.
constexpr double kSieveMargin = 1e-9;
constexpr std::size_t kDirectionsPerTask = 1024;  // to be worth a thread

// Decides the colours that are plainly inside a polytope within the solid, or plainly beyond the
// solid's support along one of its normals. That leaves about 1 in 100 for the linear program.
class Sieve {
 public:
  Sieve(const Pair& pair, Eigen::Index colours, const Control& control) {
    if (colours < kColoursWorthASieve || pair.n() > 3 ||
        pair.reduction().generators->n() < pair.n())
      return;
    const Body body = solid(pair.rows(), Adaptive{}, control);
    const Matrix& equations = body.mesh(control).equations;
    normals_ = equations.leftCols(pair.n());
    const Eigen::VectorXd margin = kSieveMargin * normals_.cwiseAbs().lazyProduct(pair.units());
    inner_ = -equations.rightCols(1) - margin;
    outer_ = normals_.lazyProduct(pair.rows().transpose()).cwiseMax(0).rowwise().sum() + margin;
  }

  [[nodiscard]] std::optional<bool> decide(const VectorView& colour) const {
    if (normals_.size() == 0) return std::nullopt;
    const Eigen::VectorXd heights = normals_ * colour;
    if ((heights - inner_).maxCoeff() < 0) return true;
    if ((heights - outer_).maxCoeff() > 0) return false;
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

Column<bool> contains(const MatrixView& system, const MatrixView& colours, const Control& control) {
  detail::check_system(system, "a system", detail::kMaxFirst);
  const detail::Pair pair(system, Matrix(system.rows(), 0));
  detail::check_colours(colours, pair.n());
  Column<bool> inside(colours.rows());
  const detail::Sieve sieve(pair, colours.rows(), control);
  detail::for_distinct_rows(
      colours, detail::Context(control),
      [&](Eigen::Index i, const detail::Context&) {
        const std::optional<bool> plain = sieve.decide(colours.row(i));
        inside[i] = plain ? *plain : slice_of(pair, colours.row(i)).has_value();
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
      directions.rows(), detail::kDirectionsPerTask, [&](std::size_t first, std::size_t last) {
        std::array<double, detail::kMaxJoint> colour{};
        for (auto i = static_cast<Eigen::Index>(first); std::cmp_less(i, last); ++i) {
          detail::kernels<detail::ProductKernels>().optimal(table.view(), directions.row(i).data(),
                                                            colour.data(), spectra.row(i).data());
        }
      });
  return spectra;
}

}  // namespace metamerism
