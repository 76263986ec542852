#include "api/checks.hpp"

#include <array>
#include <cstdio>
#include <string>

namespace metamerism::detail {
namespace {

using std::to_string;

void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

void require_at_most(Eigen::Index count, int limit, const char* subject, const char* things) {
  if (count <= limit) return;
  throw std::invalid_argument(std::string(subject) + " takes at most " + to_string(limit) + " " +
                              things + ", but was given " + to_string(count));
}

std::string describe(const VectorView& colour) {
  std::string text;
  for (const double value : colour) {
    std::array<char, 32> digits{};
    static_cast<void>(std::snprintf(digits.data(), digits.size(), "%.9g", value));
    text += (text.empty() ? "(" : ", ") + std::string(digits.data());
  }
  return text + ")";
}

}  // namespace

void check_system(const MatrixView& system, const char* subject, int most_channels) {
  if (system.size() == 0)
    throw std::invalid_argument(std::string(subject) + " has no wavelengths or no channels");
  require_at_most(system.rows(), kMaxWavelengths, subject, "wavelengths (rows)");
  require_at_most(system.cols(), most_channels, subject, "channels (columns)");
  if (!system.allFinite())
    throw std::invalid_argument(std::string(subject) + " holds NaN or infinity");
}

void check_systems(const MatrixView& first, const MatrixView& second) {
  if (first.rows() != second.rows()) {
    throw std::invalid_argument(
        "the systems need one row for each of the same wavelengths, but the first has " +
        to_string(first.rows()) + " rows and the second " + to_string(second.rows()));
  }
  if (first.cols() > 0) check_system(first, "the first system", kMaxFirst);
  check_system(second, "the second system", kMaxSecond);
}

void check_colours(const MatrixView& colours, const Pair& pair) {
  if (colours.cols() != pair.n()) {
    throw std::invalid_argument("a colour needs " + to_string(pair.n()) +
                                " values, one for each channel of the first system, but has " +
                                to_string(colours.cols()));
  }
  require(colours.allFinite(), "the colour holds NaN or infinity");
}

void check_samples(std::int64_t samples) {
  require(samples >= 1 && samples <= kMaxSamples, "samples must be from 1 to 10^10");
}

void check_method(const Method& method, const Pair& pair) {
  std::visit(
      [&]<class Kind>(const Kind& settings) {
        if constexpr (std::is_same_v<Kind, Adaptive>) {
          require(settings.rtol >= kMinRtol && settings.rtol < HUGE_VAL,
                  "rtol must be finite and at least 1e-8; use Exact for more");
        } else if constexpr (std::is_same_v<Kind, Exact>) {
          require_at_most(pair.q(), kMaxExactWavelengths, "Exact", "wavelengths");
          require_at_most(pair.m(), kMaxExactSecond, "Exact", "channels in its result");
        } else {
          check_samples(settings.samples);
        }
      },
      method);
}

void throw_outside(const VectorView& colour, const Pair& pair) {
  throw OutsideSolidError("no reflectance gives the colour " + describe(colour) +
                          ": it is outside the first system's colour solid, whose white is " +
                          describe(pair.rows().leftCols(pair.n()).colwise().sum().transpose()) +
                          "; check its scale and its light");
}

}  // namespace metamerism::detail
