#include "problem/scaled_systems.hpp"

#include "algebra/small_lu.hpp"
#include "base/limits.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// The solvers' tolerances would swallow the difference between nearly dependent channels. Those
// whose unit vectors span this squared volume magnify rounding no more than 170 times, and are left
// alone.
constexpr double kLeastSquaredVolume = 1e-4;

bool nearly_dependent(const Matrix& channels) {
  if (channels.cols() < 2) return false;
  const Vector lengths = channels.colwise().norm();
  const Eigen::MatrixXd unit = channels * lengths.cwiseInverse().asDiagonal();
  using Gram =
      Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kMaxConstraints, kMaxConstraints>;
  return !(SmallLu<Gram>(unit.transpose().lazyProduct(unit)).determinant() > kLeastSquaredVolume);
}

}  // namespace

ScaledSystems::ScaledSystems(const MatrixView& first, const MatrixView& second,
                             const Vector& tolerance)
    : units_(channel_units(first, second)), tolerance_(tolerance) {
  for (int c = 0; c < first.cols(); ++c) {
    if (tolerance[c] == 0) reduced_.push_back(c);
  }
  const Matrix exact = first(Eigen::all, reduced_);
  if (nearly_dependent(exact)) reduction_.emplace(exact, Matrix(first.rows(), 0));
  for (int c = 0; c < first.cols(); ++c) {
    if (!reduction_ || tolerance[c] > 0) kept_.push_back(c);
  }

  const Eigen::Index rank = reduction_ ? reduction_->reduction().generators->n() : 0;
  const auto kept = std::ssize(kept_);
  rows_.resize(first.rows(), rank + kept + second.cols());
  rows_.middleCols(rank, kept) = first(Eigen::all, kept_);
  rows_.rightCols(second.cols()) = second * units_.tail(second.cols()).cwiseInverse().asDiagonal();
  scales_.resize(rank + kept);
  scales_.tail(kept) = units_(kept_);
  magnification_.setOnes(rank + kept);
  if (reduction_) {
    const Reduction& reduction = reduction_->reduction();
    rows_.leftCols(rank) = reduction.generators->rows();
    scales_.head(rank) = rows_.leftCols(rank).cwiseAbs().colwise().sum();
    magnification_.head(rank) = colour_of(reduction_->units(), reduction.first_map.cwiseAbs())
                                    .cwiseQuotient(scales_.head(rank));
  }
  rows_.leftCols(n()).array().rowwise() /= scales_.transpose().array();
}

std::optional<Target> ScaledSystems::target_of(const Vector& colour) const {
  const Vector far = kFarOutside * units_.head(colour.size());
  if (((colour.cwiseAbs() - tolerance_).array() > far.array()).any()) return std::nullopt;
  Target target{Vector(n()), Vector::Zero(n())};
  const auto kept = std::ssize(kept_);
  target.z.tail(kept) = colour(kept_);
  // A tolerance that holds every colour is no wider for being huge, but would magnify rounding.
  target.tolerance.tail(kept) = Vector(tolerance_.cwiseMin(colour.cwiseAbs() + far))(kept_);
  if (reduction_) {
    const Vector exact = colour(reduced_);
    const Vector z = colour_of(exact, reduction_->reduction().first_map);
    if (!redundant_channels_agree(*reduction_, exact, z)) return std::nullopt;
    target.z.head(z.size()) = z;
  }
  return Target{target.z.cwiseQuotient(scales_), target.tolerance.cwiseQuotient(scales_)};
}

Vector ScaledSystems::per_colour(const Vector& per_target) const {
  const Vector unscaled = per_target.cwiseQuotient(scales_);
  const auto kept = std::ssize(kept_);
  Vector result = Vector::Zero(tolerance_.size());
  result(kept_) = unscaled.tail(kept);
  if (reduction_)
    result(reduced_) = Vector(reduction_->reduction().first_map * unscaled.head(n() - kept));
  return result;
}

}  // namespace metamerism::detail
