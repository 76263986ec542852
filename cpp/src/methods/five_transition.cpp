// Section 2.1 of the paper: the method of Logvinenko, Funt and Godau
// (doi 10.1109/TIP.2013.2283148). Draw spectra of 0 and 1 with five transitions, move the
// transitions until the colour matches, and take the hull. Transitions are continuous: a sample
// that holds one is fractional.
#include "methods/five_transition.hpp"

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "algebra/small_lu.hpp"
#include "base/random.hpp"
#include "base/tolerances.hpp"
#include "geometry/polytope.hpp"

namespace metamerism::detail {
namespace {

constexpr int kTransitions = 5;
constexpr int kTries = 40;              // starts for each spectrum, before it is given up
constexpr int kTriesPerSide = 4;        // before a spectrum that starts high tries starting low
constexpr std::int64_t kPerTask = 128;  // spectra, to be worth a thread
constexpr std::int64_t kPerBatch = 512 * kPerTask;  // between hulls, which bounds the memory

// The length of a dark sample on the ruler of brightness, as a share of the mean, and if all are
// dark.
constexpr double kDarkShare = 1e-3;
constexpr double kDarkLength = 1e-12;

// The search for a match. Its damping is a share of the trace of J'J: it falls after a step that
// helps and rises after one that does not, and at the most the search is stuck.
constexpr int kMostSteps = 100;
constexpr double kFirstDamping = 0.01;
constexpr double kLeastDamping = 1e-13;
constexpr double kMostDamping = 1e3;
constexpr double kDampingFall = 5;
constexpr double kDampingRise = 10;
constexpr double kNotSingular = 1e-100;  // for when every transition is in the dark

using Positions = Eigen::Matrix<double, kTransitions, 1>;
using Colour = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxJoint>;

struct Steps {
  Positions at;  // ascending, in samples from 0 to q
  bool starts_high;

  // Whether moving transition i to the right adds light or takes it away.
  [[nodiscard]] double rise(int i) const { return (i % 2 == 0) == starts_high ? 1 : -1; }
};

// A ruler along the spectrum, on which each sample has its own length.
class Ruler {
 public:
  explicit Ruler(const Vector& lengths) : marks_(lengths.size() + 1) {
    std::partial_sum(lengths.begin(), lengths.end(), marks_.begin() + 1);
  }
  [[nodiscard]] double total() const { return marks_.back(); }
  [[nodiscard]] double length(int j) const { return marks_[j + 1] - marks_[j]; }
  [[nodiscard]] double position(double reading) const {
    const auto j =
        std::upper_bound(marks_.begin() + 1, marks_.end() - 1, reading) - marks_.begin() - 1;
    return static_cast<double>(j) + (reading - marks_[j]) / length(static_cast<int>(j));
  }

 private:
  std::vector<double> marks_;
};

class Matcher {
 public:
  explicit Matcher(const Slice& slice)
      : g_(*slice.generators),
        z_(slice.z),
        sums_(Matrix::Zero(g_.count() + 1, g_.width())),
        rulers_{Ruler(Vector::Ones(g_.count())), Ruler(by_brightness(g_))} {
    for (int j = 0; j < g_.count(); ++j) sums_.row(j + 1) = sums_.row(j) + g_.rows().row(j);
  }

  // Alternate spectra start high and low. Starts are even in wavelength; those that follow a
  // failure take turns at being even in brightness, which steps over the gaps of a line spectrum.
  [[nodiscard]] std::optional<Steps> find(std::uint64_t seed, std::uint64_t number) const {
    const std::uint64_t stream = random_bits(seed, number);
    for (int attempt = 0; attempt < kTries; ++attempt) {
      const Ruler& ruler = rulers_[attempt % 2];
      Positions readings;
      for (int i = 0; i < kTransitions; ++i) {
        readings[i] = ruler.total() * random_uniform(stream, kTransitions * attempt + i);
      }
      if (auto steps = match(ruler, readings, (number + attempt / kTriesPerSide) % 2 == 1))
        return steps;
    }
    return std::nullopt;
  }

  [[nodiscard]] Colour colour(const Steps& steps) const {
    Colour total = sums_.row(g_.count()) * (steps.starts_high ? 0 : 1);
    for (int i = 0; i < kTransitions; ++i) {
      const int j = sample(steps.at[i]);
      total += steps.rise(i) * (sums_.row(j) + (steps.at[i] - j) * g_.rows().row(j));
    }
    return total;
  }

 private:
  static Vector by_brightness(const Generators& g) {
    const Vector sizes = g.first().rowwise().norm();
    return sizes.array() + kDarkShare * sizes.mean() + kDarkLength;
  }
  [[nodiscard]] int sample(double position) const {
    return std::min(static_cast<int>(position), g_.count() - 1);
  }

  // Levenberg and Marquardt's method on |A'r - z|, with the shortest step that would match.
  [[nodiscard]] std::optional<Steps> match(const Ruler& ruler, Positions readings,
                                           bool starts_high) const {
    const auto place = [&](Positions& trial) {
      Steps steps{{}, starts_high};
      trial = trial.cwiseMax(0).cwiseMin(ruler.total());
      std::ranges::sort(std::span(trial.data(), kTransitions));
      for (int i = 0; i < kTransitions; ++i) steps.at[i] = ruler.position(trial[i]);
      return steps;
    };
    const int n = g_.n();
    Steps steps = place(readings);
    Colour miss = z_ - colour(steps).head(n);
    double damping = kFirstDamping;
    for (int iteration = 0; iteration < kMostSteps && damping < kMostDamping; ++iteration) {
      if (miss.norm() < kFeasible) return steps;
      Eigen::Matrix<double, Eigen::Dynamic, kTransitions, 0, kMaxFirst, kTransitions> slopes(
          n, kTransitions);
      for (int i = 0; i < kTransitions; ++i) {
        const int j = sample(steps.at[i]);
        slopes.col(i) = g_.rows().row(j).head(n) * (steps.rise(i) / ruler.length(j));
      }
      Eigen::Matrix<double, kTransitions, kTransitions> normal =
          slopes.transpose().lazyProduct(slopes);
      normal.diagonal().array() += damping * normal.trace() + kNotSingular;
      Positions trial =
          readings + SmallLu(normal).solve<Positions>(slopes.transpose().lazyProduct(miss));
      if (!trial.allFinite()) break;
      const Steps moved = place(trial);
      const Colour new_miss = z_ - colour(moved).head(n);
      if (new_miss.norm() < miss.norm()) {
        readings = trial, steps = moved, miss = new_miss;
        damping = std::max(damping / kDampingFall, kLeastDamping);
      } else {
        damping *= kDampingRise;
      }
    }
    return std::nullopt;
  }

  const Generators& g_;
  const Vector& z_;
  Matrix sums_;  // row j is the sum of the generators before j
  std::array<Ruler, 2> rulers_;
};

void write_reflectance(const Steps& steps, int q, double* out) {
  for (int j = 0; j < q; ++j) {
    double value = steps.starts_high ? 0 : 1;
    for (int i = 0; i < kTransitions; ++i) {
      value += steps.rise(i) * std::clamp(steps.at[i] - j, 0.0, 1.0);
    }
    out[j] = value;
  }
}

}  // namespace

Shape five_transition(const Slice& slice, const FiveTransition& method, const Context& context) {
  const Matcher matcher(slice);
  const int d = slice.dimension();
  Shape shape;
  std::vector<Steps> spectra;
  std::optional<Polytope> hull;
  for (std::int64_t first = 0; first < method.samples; first += kPerBatch) {
    std::vector<std::optional<Steps>> found(std::min(kPerBatch, method.samples - first));
    context.in_chunks(found.size(), kPerTask, [&](std::size_t from, std::size_t to) {
      for (std::size_t i = from; i < to; ++i) found[i] = matcher.find(method.seed, first + i);
      context.report(static_cast<double>(first + to) / static_cast<double>(method.samples));
    });
    for (const std::optional<Steps>& steps : found) {
      if (!steps) continue;
      spectra.push_back(*steps);
      std::ranges::copy(matcher.colour(*steps).tail(d), shape.points.emplace_back().begin());
    }
    hull = polytope_of(shape.points, d, context);
    if (!hull) continue;
    shape.points = chosen(shape.points, hull->vertices);
    spectra = chosen(spectra, hull->vertices);
  }
  if (!hull) {
    throw std::invalid_argument(
        "too few spectra with five transitions match this colour to span its body; raise samples "
        "or use another method");
  }
  shape.volume = hull->volume;
  shape.bounds = {hull->volume, HUGE_VAL};
  shape.centroid = hull->centroid;
  shape.reflectance = [spectra = std::move(spectra), q = slice.generators->count()](
                          std::size_t i, double* out) { write_reflectance(spectra[i], q, out); };
  return shape;
}

}  // namespace metamerism::detail
