#include "problem/narrowed.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/small_lu.hpp"
#include "algebra/span.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// A body is flat in a direction if its width there is under so many times its error, and also under
// a limit in units of each channel's size. The first rule takes in what is too thin for a volume to
// be good to 1%. The second is for a colour within rounding of the edge of those allowed, where a
// dim light makes the error large. Any other body in doubt is refused when it is measured.
struct FlatRule {
  double errors;
  double limit;
};
constexpr std::array<FlatRule, 2> kFlatRules{{{1e4, 1e-9}, {1e2, 1e-5}}};

constexpr double kMostShear = 2;  // in lengths of an axis
// In units of each channel's size: how far the tries at a width may stop short.
constexpr std::array kWidthSlacks{1e-3, 1e-5, 0.0};
constexpr double kMostWidthDoubt = 0.1;  // as a share of the width

const Extreme& extreme_of(const Support& support) {
  return static_cast<const Extreme&>(*support.solution);
}

// The extremes each way. Rough ones will do if the body is plainly not flat there.
std::array<std::shared_ptr<const Extreme>, 2> ends_along(const Metamers& metamers,
                                                         const Point& direction,
                                                         const Context& context) {
  const std::array costs{direction, point_of(-vec(direction))};
  std::array<std::shared_ptr<const Extreme>, 2> ends;
  for (const double slack : kWidthSlacks) {
    for (int i = 0; i < 2; ++i) {
      const Hint before{ends[i].get(), 0};
      ends[i] = metamers.maximise(costs[i], std::span(&before, slack > 0 && ends[i] ? 1 : 0), slack,
                                  context);
    }
    const double width = vec(direction).dot(vec(ends[0]->second) - vec(ends[1]->second));
    const double doubt = ends[0]->bound + ends[1]->bound - width;
    if (width > kFlatRules[1].limit && doubt < kMostWidthDoubt * width) break;
  }
  return ends;
}

// Chords of a needle are nearly parallel, and coordinates along them would lose digits. So each
// loses its part along the axes before, where that is little enough to keep the body round.
Eigen::Vector4d sheared(Eigen::Vector4d chord, const Eigen::Matrix4d& axes, int count) {
  for (int i = 0; i < count; ++i) {
    const double along = axes.row(i).dot(chord) / axes.row(i).squaredNorm();
    if (std::abs(along) <= kMostShear) chord -= along * axes.row(i).transpose();
  }
  return chord;
}

}  // namespace

Narrowed::Found Narrowed::metamers_of(const Vector& colour, const Context& context) const {
  const std::optional<Target> given = systems.target_of(colour);
  if (!given) return {};
  Target target = *given;
  if (auto metamers = set->metamers_of(target, context)) return {metamers, target};
  for (const double rounding : {kColumnRounding, kColourRounding, kOutside}) {
    const Vector slack = rounding * systems.magnification();
    if (!(slack.array() > kOutside).any()) continue;  // the set itself allows that much
    const auto near = set->metamers_of({target.z, target.tolerance + slack}, context);
    if (!near) continue;
    Vector r(systems.q());
    near->write_reflectance(*near->maximise({}, {}, 0, context), r.data());
    const Vector miss = colour_of(r, systems.rows().leftCols(systems.n())) - target.z;
    target.z += miss - miss.cwiseMax(-target.tolerance).cwiseMin(target.tolerance);
    return {set->metamers_of(target, context), target};
  }
  return {};
}

// The axes are chords of the body, each the longest across the span of those before. Along them a
// body is from 1 to a few wide, whatever its shape (Betke and Henk, 1993).
NarrowedOracle::NarrowedOracle(std::shared_ptr<const Metamers> metamers, const Vector& units,
                               const Context& context)
    : metamers_(std::move(metamers)), context_(context) {
  const auto m = static_cast<int>(units.size());
  Span tried;
  Span flats;
  Eigen::Matrix4d axes =
      Eigen::Matrix4d::Identity();  // the chords, and after them the flat directions
  int d = 0;
  for (int i = 0; i < m; ++i) {
    const Point across = tried.outside(m);
    const auto [ahead, behind] = ends_along(*metamers_, across, context);
    const Eigen::Vector4d chord = flats.remainder(vec(ahead->second) - vec(behind->second));
    if (i == 0) origin_ = (vec(ahead->second) + vec(behind->second)) / 2;
    const double width = std::max(vec(across).dot(chord), ahead->bound + behind->bound);
    const double error = ahead->error + behind->error;
    const auto applies = [&](FlatRule rule) {
      return width <= std::min(rule.limit, rule.errors * error);
    };
    if (std::ranges::any_of(kFlatRules, applies)) {
      tried.add(vec(across));
      flats.add(vec(across));
      axes.row(m - 1 - (i - d)) = vec(across);
    } else if (vec(across).dot(chord) > error) {
      tried.add(chord);
      axes.row(d) = sheared(chord, axes, d);
      ++d;
      error_ = std::max(error_, error / width);
    } else {
      throw NumericalError(
          "rounding hides the width of this body: the colour is too near the edge of those "
          "allowed; move it inward");
    }
  }

  const SmallLu<Eigen::Matrix4d> factors(axes);
  for (int c = 0; c < d; ++c)
    map_.col(c) = factors.solve<Eigen::Vector4d>(Eigen::Vector4d::Unit(c));
  coordinates_ = {.origin = origin_.head(m).cwiseProduct(units),
                  .back = axes.topLeftCorner(d, m) * units.asDiagonal(),
                  .map = units.cwiseInverse().asDiagonal() * map_.topLeftCorner(m, d),
                  .volume_scale = d == m ? std::abs(factors.determinant()) * units.prod() : 0};
}

NarrowedOracle NarrowedOracle::with(std::shared_ptr<const Metamers> metamers) const {
  NarrowedOracle other = *this;
  other.metamers_ = std::move(metamers);
  return other;
}

std::unique_ptr<Oracle> NarrowedOracle::lasting() const {
  auto copy = std::make_unique<NarrowedOracle>(*this);
  copy->context_ = Context({.threads = 1, .progress = nullptr});
  return copy;
}

Support NarrowedOracle::support(const Query& query) const {
  context_.poll();
  const Eigen::Vector4d weights = weights_of(query, dimension());
  std::array<Hint, kMaxSecond> hints{};
  std::size_t count = 0;
  for (const Support* near : query.near) {
    if (near == nullptr) break;
    hints[count] = {&extreme_of(*near), weights[static_cast<Eigen::Index>(count)]};
    ++count;
  }
  const Eigen::Vector4d cost = map_ * vec(query.direction);
  auto extreme =
      metamers_->maximise(point_of(cost), std::span(hints).first(count), query.slack, context_);
  return {.direction = query.direction,
          .point = point_of(map_.transpose() * (vec(extreme->second) - origin_)),
          .bound = extreme->bound - cost.dot(origin_),
          .error = extreme->error,
          .dual = extreme->slope,
          .solution = std::move(extreme)};
}

Oracle::WriteReflectance NarrowedOracle::reflectance_writer() const {
  return [metamers = metamers_](const Support& support, double* out) {
    metamers->write_reflectance(extreme_of(support), out);
  };
}

}  // namespace metamerism::detail
