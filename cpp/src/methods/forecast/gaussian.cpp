#include "methods/forecast/gaussian.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/lazy.hpp"
#include "geometry/sphere.hpp"

namespace metamerism::detail {
namespace {

using std::numbers::pi;

double share_beyond(double radius, int dimension) {
  const double density = std::exp(-radius * radius / 2);
  if (dimension % 2 == 0) return density * (dimension == 2 ? 1 : 1 + radius * radius / 2);
  const double tails = std::erfc(radius / std::numbers::sqrt2);
  return dimension == 1 ? tails : tails + std::sqrt(2 / pi) * radius * density;
}

}  // namespace

double radius_holding(double share, int dimension) {
  constexpr double kBeyondAnyShare = 10;
  constexpr int kHalvings = 44;
  double radius = 0;
  double step = kBeyondAnyShare;
  for (int i = 0; i < kHalvings && dimension > 0; ++i) {
    step /= 2;
    if (share_beyond(radius + step, dimension) > 1 - share) radius += step;
  }
  return radius;
}

double volume_of_ball(double radius, int dimension) {
  constexpr std::array kUnitBalls{1.0, 2.0, pi, 4 * pi / 3, pi * pi / 2};
  return kUnitBalls[dimension] * std::pow(radius, dimension);
}

// Their directions are from the R2 sequence, which fills a square evenly. Its steps are the inverse
// of the plastic number, and the square of that.
const std::vector<std::array<float, 3>>& gaussian_points() {
  using Points = std::vector<std::array<float, 3>>;
  constexpr double kStep = 0.7548776662466927;
  static const Lazy<Points> kPoints;
  return kPoints.get([] {
    auto points = std::make_unique<Points>();
    for (int i = 0; i < kGaussianPoints; ++i) {
      const double radius = radius_holding((i + 0.5) / kGaussianPoints, 3);
      const double height = 2 * std::fmod(0.5 + i * kStep, 1) - 1;
      const double angle = 2 * pi * i * kStep * kStep;
      const double across = radius * std::sqrt(1 - height * height);
      points->push_back({static_cast<float>(radius * height),
                         static_cast<float>(across * std::cos(angle)),
                         static_cast<float>(across * std::sin(angle))});
    }
    return points;
  });
}

GaussianRays gaussian_rays(double share) {
  GaussianRays rays{.axes = {},
                    .radius = static_cast<float>(std::max(1.0, radius_holding(share, 2))),
                    .tail = static_cast<float>(1 - share)};
  for (int i = 0; i < kGaussianRays; ++i) {
    const Point direction = on_spiral(i, kGaussianRays);
    for (int c = 0; c < 3; ++c) rays.axes[(c + 1) % 3][i] = static_cast<float>(direction[c]);
  }
  return rays;
}

}  // namespace metamerism::detail
