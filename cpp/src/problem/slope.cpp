// The farthest reflectance comes from a dynamic programme over the wavelengths. The best total so
// far, as a function of the latest reflectance, is concave and piecewise linear. A step lets that
// reflectance move either way, which puts a level piece in at the peak; the bounds hide the ends;
// and the next cost tilts every piece alike, which moves the peak over a few of them. The way back
// then goes as near to each peak as the steps allow.
#include "problem/slope.hpp"

#include <algorithm>
#include <cmath>

#include "base/tolerances.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

constexpr int kLevelBits = 61;  // for the sum of all steps, which leaves two to spare

// A piece on one side of the peak. Every step moves it outward, so its outer end is kept less the
// sum of the steps so far, and its slope less the sum of the costs so far. Then neither has to be
// updated. A piece that has passed a bound never comes back, and so need not be removed either.
struct Piece {
  std::int64_t outer_end;
  double level_at;  // the sum of the costs at which its slope is 0
};

}  // namespace

LimitedSlope::LimitedSlope(const ScaledSystems& systems, const Allowed& allowed)
    : ColumnSet(systems),
      columns_(systems.rows()),
      lower_(allowed.lower),
      upper_(allowed.upper),
      limits_(q()) {
  const Vector steps = allowed.max_step.cwiseMin(1);
  unit_ = std::ldexp(1.0, std::ilogb(steps.sum() + 2) + 1 - kLevelBits);
  const auto level = [&](double value) { return std::llround(value / unit_); };
  for (int j = 0; j < q(); ++j)
    limits_[j] = {level(lower_[j]), level(upper_[j]), level(j > 0 ? steps[j - 1] : 1)};

  // Draw the bounds in to what the steps can attain. They then change by no more than a step
  // themselves.
  const auto draw_in = [&](int j, int beside) {
    const Level step = limits_[std::max(j, beside)].step;
    limits_[j].lower = std::max(limits_[j].lower, limits_[beside].lower - step);
    limits_[j].upper = std::min(limits_[j].upper, limits_[beside].upper + step);
  };
  for (int j = 1; j < q(); ++j) draw_in(j, j - 1);
  for (int j = q() - 2; j >= 0; --j) draw_in(j, j + 1);
  for (Limit& limit : limits_) {
    empty_ = empty_ || limit.lower - limit.upper > level(kOutside);
    limit.upper = std::max(limit.upper, limit.lower);
  }
}

std::shared_ptr<const Metamers> LimitedSlope::metamers_of(const Target& target,
                                                          const Context& context) const {
  return empty_ ? nullptr : ColumnSet::metamers_of(target, context);
}

void LimitedSlope::find_peaks(const double* costs, Level* peaks) const {
  // Two stacks, each with the piece that is nearest to the peak on top.
  const std::unique_ptr<Piece[]> storage(new Piece[2 * limits_.size()]);  // left as it is
  Piece* rising = storage.get();
  Piece* falling = rising + limits_.size();
  Level peak = limits_[0].lower;
  Level travel = 0;
  double sum = 0;
  for (const auto [lower, upper, step] : limits_) {
    const double level_at = sum;
    sum += *costs++;
    travel += step;
    if (sum > level_at) {
      *rising++ = {peak - step + travel, level_at};
      for (peak += step; peak < upper && sum > falling[-1].level_at;
           peak = falling->outer_end + travel) {
        *rising++ = {peak + travel, (--falling)->level_at};
      }
      peak = std::min(peak, upper);
    } else {
      *falling++ = {peak + step - travel, level_at};
      for (peak -= step; peak > lower && sum < rising[-1].level_at;
           peak = rising->outer_end - travel) {
        *falling++ = {peak - travel, (--rising)->level_at};
      }
      peak = std::max(peak, lower);
    }
    *peaks++ = peak;
  }
}

void LimitedSlope::follow_peaks(const Level* peaks, double* reflectance) const {
  const Limit* const limits = limits_.data();
  const double unit = unit_;
  Level r = peaks[q() - 1];
  Level step = 0;
  for (int j = q() - 1; j >= 0; --j) {
    r = std::min(std::max(peaks[j], r - step), r + step);
    step = limits[j].step;
    reflectance[j] = static_cast<double>(r) * unit;
  }
}

JointColour LimitedSlope::farthest(const JointColour& normal, double* reflectance) const {
  const auto& products = kernels<ProductKernels>();
  Vector values(columns_.stride());  // the costs, and then the reflectance
  Column<Level> peaks(q());
  products.along(columns_.view(), normal.data(), values.data());
  find_peaks(values.data(), peaks.data());
  follow_peaks(peaks.data(), values.data());
  JointColour colour{};
  products.colours({values.data(), 1, q()}, columns_.view(), colour.data());
  if (reflectance != nullptr) {
    Eigen::Map<Vector>(reflectance, q()) = values.head(q()).cwiseMax(lower_).cwiseMin(upper_);
  }
  return colour;
}

}  // namespace metamerism::detail
