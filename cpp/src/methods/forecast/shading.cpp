#include "methods/forecast/shading.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/orthonormal.hpp"

namespace metamerism::detail {
namespace {

// As shares of white. Few measured surfaces are darker than the first or lighter than the second.
constexpr double kDarkest = 0.04;
constexpr double kLightest = 0.85;
constexpr double kFlare = 0.01;  // so that the darkest surfaces still vary

// As a share of a channel's length: nearer than this to a blend of the others, it adds nothing.
constexpr double kLeastNovelty = 1e-6;
// A channel sees lightness if white gives this share of the sum of its magnitudes.
constexpr double kLeastWhite = 0.5;

}  // namespace

Shading::Shading(const MatrixView& first, const Vector& tolerance) {
  const Matrix factor = triangular_factor(first, kLeastNovelty);
  for (int c = 0; c < first.cols(); ++c) {
    if (factor(c, c) == 0) continue;
    const double white = first.col(c).sum();
    const double size = first.col(c).lpNorm<1>();
    const bool sees = std::abs(white) > kLeastWhite * size;
    channels_.push_back({c, 1 / (sees ? white : size), sees ? 1 : white / size, sees});
    seeing_ += sees ? 1 : 0;
    blurred_ += sees ? tolerance[c] / std::abs(white) / 2 : 0;
  }
}

double Shading::Channel::stand_in(const double* colour, Shade shade) const {
  const double anchor = shade.anchor * white;
  return anchor + (shade.scale > 0 ? (colour[number] * per_unit - anchor) / shade.scale : 0);
}

Shade Shading::shade_of(const double* colour) const {
  if (seeing_ == 0) return {};
  double from_black = blurred_;
  double from_white = blurred_;
  for (const Channel& channel : channels_) {
    if (!channel.sees_lightness) continue;
    const double share = colour[channel.number] * channel.per_unit;
    from_black += std::abs(share);
    from_white += std::abs(1 - share);
  }
  if (from_black < kDarkest * seeing_) return {from_black / (kDarkest * seeing_), 0};
  return {std::min(1.0, from_white / ((1 - kLightest) * seeing_)), 1};
}

double Shading::gain(const double* colour, Shade shade) const {
  double sum = 0;
  for (const Channel& channel : channels_)
    sum += channel.sees_lightness ? std::abs(channel.stand_in(colour, shade)) : 0;
  return seeing_ > 0 ? std::sqrt(sum / seeing_ + kFlare) : 1;
}

void Shading::write_key(const double* colour, Shade shade, double* out) const {
  for (const Channel& channel : channels_) *out++ = std::cbrt(channel.stand_in(colour, shade));
}

}  // namespace metamerism::detail
