#include "problem/pair.hpp"

#include <cmath>

#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// The range of a channel's size within which a product of five still fits in a double.
constexpr double kLeastUnit = 1e-60;
constexpr double kMostUnit = 1e60;

Vector channel_sizes(const MatrixView& system) {
  const Vector sums = system.cwiseAbs().colwise().sum();
  const double dead = sums.size() > 0 && sums.maxCoeff() > 0 ? sums.maxCoeff() : 1;
  return (sums.array() > 0).select(sums, dead);
}

}  // namespace

Vector channel_units(const MatrixView& first, const MatrixView& second) {
  Vector units(first.cols() + second.cols());
  units.head(first.cols()) = channel_sizes(first);
  units.tail(second.cols()) = channel_sizes(second);
  if (!(units.minCoeff() > kLeastUnit && units.maxCoeff() < kMostUnit)) {
    throw std::invalid_argument("each channel must sum to between 1e-60 and 1e60; rescale it");
  }
  return units;
}

Pair::Pair(const MatrixView& first, const MatrixView& second, const Vector& removed)
    : rows_(first.rows(), first.cols() + second.cols()),
      n_(static_cast<int>(first.cols())),
      units_(channel_units(first, second)) {
  units_.head(removed.size()) += removed;
  rows_.leftCols(n_) = first;
  rows_.rightCols(m()) = second;
  white_ = colour_of(Vector::Ones(q()), first);
  row_sizes_ = first.cwiseAbs() * units_.head(n_).cwiseInverse();
  // A channel of q even entries has length units / sqrt(q).
  reduction_ = reduce(rows_, n_, units_, kDependent / std::sqrt(q()));
}

bool redundant_channels_agree(const Pair& pair, const Vector& colour, const Vector& z) {
  constexpr double kRedundantMiss = 10 * kDependent;  // in units of each channel's size
  const Vector miss = pair.reduction().first_back.transpose() * z - colour;
  return (miss.array().abs() <= kRedundantMiss * pair.units().head(pair.n()).array()).all();
}

}  // namespace metamerism::detail
