#include "api/checks.hpp"

#include <array>
#include <cstdio>
#include <limits>
#include <string>

namespace metamerism::detail {
namespace {

using std::to_string;

// Published whites come from other tables and ranges, and differ from a system's by less than this.
constexpr double kNearWhite = 0.005;

// In multiples of white: far beyond any colour, and far from overflow.
constexpr double kFarthestReference = 1e12;

// No collection of surfaces could vouch for more.
constexpr double kMostShare = 0.9999;

void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

void require_at_most(Eigen::Index count, int limit, const char* subject, const char* things) {
  if (count <= limit) return;
  throw std::invalid_argument(std::string(subject) + " takes at most " + to_string(limit) + " " +
                              things + ", but was given " + to_string(count));
}

std::string describe(double value, int digits) {
  std::array<char, 32> text{};
  static_cast<void>(std::snprintf(text.data(), text.size(), "%.*g", digits, value));
  return text.data();
}

std::string describe(const VectorView& colour) {
  std::string text;
  for (const double value : colour) text += (text.empty() ? "(" : ", ") + describe(value, 9);
  return text + ")";
}

// As in "within the bounds and the basis", or empty if every reflectance is allowed.
std::string describe(const Allowed& allowed) {
  if (allowed.mixtures.size() > 0) return "among the mixtures";
  std::string text;
  for (const std::string& name : limits_in_force(allowed))
    text += (text.empty() ? "within " : " and ") + (name == "max_slope" ? name : "the " + name);
  return text;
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

void check_channels(const MatrixView& colours, int n) {
  if (colours.cols() != n) {
    throw std::invalid_argument("a colour needs " + to_string(n) +
                                " values, one for each channel of the first system, but has " +
                                to_string(colours.cols()));
  }
}

void check_colours(const MatrixView& colours, int n) {
  check_channels(colours, n);
  require(colours.allFinite(), "the colour holds NaN or infinity");
}

void check_targets(const MatrixView& targets, Eigen::Index count, int m) {
  require(targets.rows() == count && targets.cols() == m,
          "the second colours need one row for each colour, with one value for each channel of "
          "the second system");
}

void check_method(const Interpolated& method, const PairState& pair) {
  require_at_most(pair.n(), kMaxInterpolatedFirst, "Interpolated", "channels in the first system");
  require(method.rtol >= kMinInterpolatedRtol && method.rtol < HUGE_VAL,
          "the rtol of Interpolated must be finite and at least 1e-4; use Adaptive for more");
}

void check_white(const VectorView& white, Eigen::Index channels) {
  require(channels == 3 && white.size() == 3, "CIELAB needs three channels: X, Y and Z");
  require(white.allFinite() && white.minCoeff() > 0,
          "CIELAB needs a white that is positive in X, Y and Z");
}

bool is_reference(const VectorView& colour, const VectorView& white) {
  return (colour.array().abs() <= kFarthestReference * white.array()).all();
}

void check_reference(const VectorView& reference, const VectorView& white) {
  check_colours(reference.transpose(), 3);
  require(is_reference(reference, white), "the reference is far beyond white; check its scale");
}

void check_delta_e(const PairState& pair, const MatrixView& colours, const MatrixView& samples) {
  check_white(pair.second_white(), pair.m());
  if (samples.cols() > 0) check_targets(samples, colours.rows(), pair.m());
}

void check_forecast(const PairState& pair, const MatrixView& surfaces, double share) {
  require(share > 0 && share <= kMostShare,
          "share must be over 0 and at most 0.9999, such as 0.95");
  require(surfaces.cols() == pair.q(), "the surfaces need one column for each wavelength");
  require_at_most(surfaces.rows(), kMaxMixtures, "a forecast", "surfaces");
  require(surfaces.allFinite(), "the surfaces hold NaN or infinity");
  require(surfaces.size() == 0 ||
              (surfaces.minCoeff() >= kLeastMeasured && surfaces.maxCoeff() <= kMostMeasured),
          "the surfaces must be reflectances from 0 to 1; divide percent by 100");
}

void check_samples(std::int64_t samples) {
  require(samples >= 1 && samples <= kMaxSamples, "samples must be from 1 to 10^10");
}

void check_allowed(const Allowed& allowed, Eigen::Index q, Eigen::Index n) {
  const auto& [lower, upper, basis, max_step, mixtures, tolerance] = allowed;
  const auto fits = [](const Vector& values, Eigen::Index size, double most) {
    return (values.size() == 0 || values.size() == size) &&
           (values.array() >= 0 && values.array() <= most).all();
  };
  constexpr double kFinite = std::numeric_limits<double>::max();
  require(fits(lower, q, 1) && fits(upper, q, 1) &&
              (lower.size() != upper.size() || (lower.array() <= upper.array()).all()),
          "the bounds need one value for each wavelength, with 0 <= lower <= upper <= 1");
  require(fits(max_step, q - 1, HUGE_VAL),
          "max_step needs one value, from 0 up, for each wavelength but the last");
  require(fits(tolerance, n, kFinite),
          "the tolerance needs one finite value, from 0 up, for each channel of the first system");
  require(
      basis.size() == 0 || (basis.rows() == q && basis.allFinite() && !basis.isZero(0)),
      "the basis needs one row for each wavelength, and values that are finite and not all zero");
  if (mixtures.size() == 0) return;
  require(mixtures.cols() == q, "the mixtures need one column for each wavelength");
  require_at_most(mixtures.rows(), kMaxMixtures, "mixtures", "reflectances");
  require(limits_in_force(allowed).size() == 1,
          "mixtures cannot be combined with bounds, basis or max_slope");
}

void check_method(const Method& method, const PairState& pair) {
  const bool inner = std::holds_alternative<Adaptive>(method) || std::holds_alternative<LP>(method);
  if (pair.has_mixtures()) {
    require(inner || std::holds_alternative<Exact>(method),
            "mixtures work with Adaptive, LP and Exact, and with no other method");
  } else if (pair.narrowed() != nullptr) {
    require(inner, "basis and max_slope work with Adaptive and LP, and with no other method");
  }
  require(!std::holds_alternative<FiveTransition>(method) || pair.allowed->tolerance.isZero(0),
          "FiveTransition matches the colour exactly, so it takes no tolerance");
  std::visit(
      [&]<class Kind>(const Kind& settings) {
        if constexpr (std::is_same_v<Kind, Adaptive>) {
          require(settings.rtol >= kMinRtol && settings.rtol < HUGE_VAL,
                  "rtol must be finite and at least 1e-8; use Exact for more");
        } else if constexpr (std::is_same_v<Kind, Exact>) {
          if (pair.box() != nullptr)
            require_at_most(pair.q(), kMaxExactWavelengths, "Exact", "wavelengths");
          require_at_most(pair.m(), kMaxExactSecond, "Exact", "channels in its result");
        } else {
          check_samples(settings.samples);
        }
      },
      method);
}

void throw_outside(const VectorView& colour, const PairState& pair) {
  if (const std::string narrowing = describe(*pair.allowed); !narrowing.empty()) {
    if (pair.unnarrowed().box()->slice(colour)) {
      throw OutsideSolidError(
          "no reflectance " + narrowing + " gives the colour " + describe(colour) +
          ", though other reflectances do; allow more of them, or widen the tolerance");
    }
  }
  const Vector white = pair.first.colwise().sum();
  const std::string start = "no reflectance gives the colour " + describe(colour) + ": it is ";
  const Eigen::ArrayXd off_white = (colour - white).array().abs() / white.array().abs();
  if ((off_white < kNearWhite).all()) {
    throw OutsideSolidError(
        start + "just outside the first system's colour solid, " +
        describe(100 * off_white.maxCoeff(), 1) + "% from its white, " + describe(white) +
        ". Published whites are rounded, and come from other wavelengths. For the perfect white, "
        "pass reflectance=1 (--grey 1 on the command line)");
  }
  throw OutsideSolidError(start + "outside the first system's colour solid, whose white is " +
                          describe(white) + "; check its scale and its light");
}

}  // namespace metamerism::detail
