// Most forecasts need no body. Take a chord through the centre. If the sieve shows both its ends to
// be possible, so is the centre, and so is the first colour. If an end is as far from the reference
// as the forecast says, the body's own difference is no less. With no reference, the body's
// difference is from its centroid, which is not known. But wherever that lies, it is about half the
// chord or more from one end.
//
// The other forecasts are tried against a few far points of the body: first with the wavelengths
// joined into bands, and then with all of them. Only if those are too near is the body searched.
#include "methods/forecast/reconcile.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/adaptive.hpp"
#include "methods/drift/drift.hpp"
#include "problem/bands.hpp"
#include "problem/slice_oracle.hpp"

namespace metamerism::detail {
namespace {

// A forecast stays under these shares of the body's difference as it is found here, so that it
// stays under what any method finds. The second allows for the centroid of a coarse body.
constexpr double kShareFromReference = 0.995;
constexpr double kShareFromCentroid = 0.97;
constexpr double kCoarseRtol = 0.5;
constexpr double kLimitRtol = 2e-3;

// A chord starts this much longer than it should need to be, and is stretched up to so many times.
constexpr double kSpareLength = 1.05;
constexpr int kMostStretches = 3;

constexpr int kBandsForFarPoints = 32;
// How far to draw a centre in, as shares of the way to an inside point. The least that will do is
// taken.
constexpr std::array kSharesDrawnIn{0.01, 0.02, 0.035, 0.05, 0.07, 0.1, 0.14, 0.19,
                                    0.25, 0.32, 0.4,   0.5,  0.6,  0.7, 0.8,  0.9};

// How far one of two points must be from the reference, or with none, from the other. That would be
// twice the difference for a metric. CIEDE2000 is none: it shrinks steps of chroma more than steps
// of hue, and the more so the larger they are. That is allowed for up to kMostCurved.
double length_needed(const Prediction& prediction) {
  constexpr double kMostCurved = 35;
  constexpr double kTwiceWithMargin = 2.03;
  const double delta_e = prediction.delta_e;
  if (prediction.reference) return delta_e / kShareFromReference;
  return delta_e < kMostCurved ? kTwiceWithMargin * delta_e / (1 - delta_e / kMostCurved)
                               : HUGE_VAL;
}

using Chord = std::array<Eigen::Vector4d, 2>;

// Nothing if none that is long enough is found.
std::optional<Chord> chord_of(const Prediction& prediction, const Tristimulus& white) {
  const Eigen::Vector4d& centre = prediction.landing.centre;
  const double needed = length_needed(prediction);
  const double behind = prediction.reference ? 0 : 1;
  double stretch = kSpareLength * needed / prediction.delta_e / (1 + behind);
  for (int i = 0; i < kMostStretches && stretch < HUGE_VAL; ++i) {
    Chord chord{centre - behind * stretch * prediction.reach, centre + stretch * prediction.reach};
    const Lab start(prediction.reference.value_or(chord[0].head<3>()), white);
    const double shortfall = needed / ciede2000(start, {chord[1].head<3>(), white});
    if (shortfall <= 1) return chord;
    stretch *= kSpareLength * shortfall * shortfall;
  }
  return std::nullopt;
}

// Tries the body's far points along a*, b* and L*, as they run at the centre.
bool reaches_far_enough(const Slice& slice, const Prediction& prediction,
                        const Tristimulus& white) {
  const Eigen::Array3d shares = prediction.landing.centre.head<3>().cwiseQuotient(white);
  constexpr double kLabKnee = 0.008856;
  const Eigen::Array3d rates = shares.max(kLabKnee).pow(-2.0 / 3) / white.array();
  const double needed = length_needed(prediction);
  const SliceOracle oracle(slice);
  std::vector<Lab> known;
  if (prediction.reference) known.emplace_back(*prediction.reference, white);
  for (const Eigen::Array3d& axis : {Eigen::Array3d(1, -1, 0), {0, 1, -1}, {0, 1, 0}}) {
    Eigen::Vector4d direction = Eigen::Vector4d::Zero();
    for (int i = 0; i < slice.dimension(); ++i)
      direction[i] = Tristimulus(slice.back.row(i)).dot((axis * rates).matrix());
    if (direction.isZero(0)) continue;
    for (const double sign : {1, -1}) {
      const Point point = oracle.support({point_of(sign * direction.stableNormalized())}).point;
      const Lab lab(slice.colour_at(point), white);
      if (std::ranges::any_of(known,
                              [&](const Lab& other) { return ciede2000(other, lab) >= needed; }))
        return true;
      if (!prediction.reference) known.push_back(lab);
    }
  }
  return false;
}

// The prediction's difference, or a little under the body's own if that is less.
double limited_difference(const Slice& slice, const Prediction& prediction,
                          const Tristimulus& white, const Context& context) {
  const SliceOracle oracle(slice);
  const double share = prediction.reference ? kShareFromReference : kShareFromCentroid;
  const Tristimulus from =
      prediction.reference
          ? *prediction.reference
          : Tristimulus(slice.colour_at(adaptive(oracle, kCoarseRtol, context).centroid));
  const DriftQuestion question{from, white, kLimitRtol, 0, prediction.delta_e / share};
  return std::min(prediction.delta_e,
                  share * largest_drift(oracle, slice, question, context).delta_e);
}

Eigen::Index wavelengths_in(const Box& box, const Vector& tolerance) {
  return box.pair().q() - (tolerance.isZero(0) ? 0 : tolerance.size());
}

Box coarse_box(const Box& box, const Vector& tolerance) {
  const Pair& pair = box.pair();
  const Eigen::Index q = wavelengths_in(box, tolerance);
  const Matrix bands = joined_into_bands(
      pair.rows().topRows(q), pair.reduction().generators->rows().topRows(q), kBandsForFarPoints);
  Allowed any;
  any.lower.setZero(bands.rows());
  any.upper.setOnes(bands.rows());
  return {bands.leftCols(pair.n()), bands.rightCols(pair.m()), any, tolerance};
}

}  // namespace

Reconciler::Reconciler(const Box& box, const Box& joint, const Vector& tolerance,
                       const GaussianRays& rays)
    : box_(box),
      joint_(joint),
      n_(box.pair().n()),
      m_(box.pair().m()),
      white_(box.pair().rows().topRows(wavelengths_in(box, tolerance)).colwise().sum()),
      coarse_(coarse_box(box, tolerance)),
      first_sieve_(box.pair()),
      joint_sieve_(joint.pair()),
      rays_(rays) {}

void Reconciler::reconcile(const MatrixView& colours, std::span<Prediction> predictions,
                           const Context& context) const {
  try_chords(colours, predictions);
  const std::vector<Verdict> firsts = sift_left(colours, predictions, false);
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    if (firsts[i] == Verdict::kOutside) predictions[i].standing = Standing::kImpossible;
  }
  const std::vector<Verdict> centres = sift_left(colours, predictions, true);
  Eigen::Index last = -1;  // neighbouring pixels are often equal, as where they are white
  for (Eigen::Index i = 0; i < colours.rows(); ++i) {
    Prediction& prediction = predictions[i];
    if (prediction.standing != Standing::kUnchecked) continue;
    if (last >= 0 && colours.row(i) == colours.row(last) &&
        prediction.reference == predictions[last].reference &&
        std::isnan(prediction.delta_e) == std::isnan(predictions[last].delta_e)) {
      prediction = predictions[last];
      continue;
    }
    try {
      use_body(colours.row(last = i), centres[i], prediction, context);
    } catch (const NumericalError&) {
      prediction.standing = Standing::kFailed;
    }
  }
}

// A dark colour is tried as its stand-in, which the sieve finds more easily. If that is possible,
// so is any blend of it with black. The same goes for white.
void Reconciler::try_chords(const MatrixView& colours, std::span<Prediction> predictions) const {
  Matrix ends(2 * colours.rows(), n_ + m_);
  std::vector<Eigen::Index> rows;
  for (Eigen::Index i = 0; i < colours.rows(); ++i) {
    Prediction& prediction = predictions[i];
    const Shade shade = prediction.landing.shade;
    const auto add = [&](const Eigen::Vector4d& end) {
      for (int c = 0; c < n_ + m_; ++c) {
        const double anchor = shade.anchor * white_[c];
        const double value = c < n_ ? colours(i, c) : end[c - n_];
        ends(std::ssize(rows), c) = anchor + (value - anchor) / shade.scale - joint_.corner()[c];
      }
      rows.push_back(i);
      prediction.standing = Standing::kAgrees;  // unless the sieve does not find this end
    };
    if (!(shade.scale > 0)) {
      if (colours.row(i).isZero(0)) prediction.standing = Standing::kAgrees;
    } else if (!(prediction.delta_e > 0)) {
      add(prediction.landing.centre);
    } else if (const std::optional<Chord> chord = chord_of(prediction, white_.tail<3>())) {
      std::ranges::for_each(*chord, add);
    }
  }
  const std::vector<Verdict> verdicts = joint_sieve_.sift_roughly(ends.topRows(std::ssize(rows)));
  for (std::size_t e = 0; e < rows.size(); ++e) {
    if (verdicts[e] != Verdict::kInside) predictions[rows[e]].standing = Standing::kUnchecked;
  }
}

std::vector<Verdict> Reconciler::sift_left(const MatrixView& colours,
                                           std::span<const Prediction> predictions,
                                           bool with_centres) const {
  std::vector<Eigen::Index> rows;
  Matrix points(colours.rows(), with_centres ? n_ + m_ : n_);
  for (Eigen::Index i = 0; i < colours.rows(); ++i) {
    if (predictions[i].standing != Standing::kUnchecked) continue;
    for (int c = 0; c < points.cols(); ++c) {
      const double value = c < n_ ? colours(i, c) : predictions[i].landing.centre[c - n_];
      points(std::ssize(rows), c) = value - joint_.corner()[c];
    }
    rows.push_back(i);
  }
  const Sieve& sieve = with_centres ? joint_sieve_ : first_sieve_;
  std::vector<Verdict> verdicts(colours.rows(), Verdict::kUndecided);
  for (std::size_t i = 0; const Verdict verdict : sieve.sift(points.topRows(std::ssize(rows))))
    verdicts[rows[i++]] = verdict;
  return verdicts;
}

void Reconciler::use_body(const Vector& colour, Verdict centre, Prediction& prediction,
                          const Context& context) const {
  context.poll();
  Landing& landing = prediction.landing;
  prediction.standing = Standing::kAgrees;
  if (centre == Verdict::kInside && !(prediction.delta_e > 0)) return;
  const bool finite = landing.centre.allFinite() && landing.root.allFinite();
  try {
    const std::optional<Slice> rough = finite ? coarse_.slice(colour) : std::nullopt;
    if (rough && rough->dimension() == box_.pair().reduction().generators->d() &&
        use_slice(*rough, colour, centre, prediction)) {
      return;
    }
  } catch (const NumericalError&) {  // NOLINT(bugprone-empty-catch): the true body decides
  }

  const std::optional<Slice> slice = colour.allFinite() ? box_.slice(colour) : std::nullopt;
  if (!slice) {
    prediction.standing = Standing::kImpossible;
    return;
  }
  if (!finite) throw NumericalError("the surfaces give no forecast for this colour");
  if (slice->dimension() < m_) landing.volume_scale = 0;
  if (slice->dimension() == 0) {
    landing.centre.head(m_) = slice->origin;
    landing.root.setZero();
    if (!std::isnan(prediction.delta_e)) prediction.take_difference(rays_, white_.tail<3>());
  } else if (!use_slice(*slice, colour, centre, prediction)) {
    prediction.delta_e = limited_difference(*slice, prediction, white_.tail<3>(), context);
  }
}

bool Reconciler::use_slice(const Slice& slice, const Vector& colour, Verdict& centre,
                           Prediction& prediction) const {
  auto place = prediction.landing.centre.head(m_);
  if (centre == Verdict::kUndecided) {
    Vector both(n_ + m_);
    both << colour, place;
    centre = joint_.slice(both) ? Verdict::kInside : Verdict::kOutside;
  }
  if (centre == Verdict::kOutside) {
    place = drawn_in(colour, place, slice.colour_at(point_inside(SliceOracle(slice))));
    centre = Verdict::kInside;
    if (!std::isnan(prediction.delta_e)) prediction.take_difference(rays_, white_.tail<3>());
  }
  return !(prediction.delta_e > 0) || reaches_far_enough(slice, prediction, white_.tail<3>());
}

Vector Reconciler::drawn_in(const Vector& colour, const Vector& centre,
                            const Vector& inside) const {
  Matrix points(kSharesDrawnIn.size(), n_ + m_);
  for (Eigen::Index i = 0; i < points.rows(); ++i) {
    points.row(i).head(n_) = colour;
    points.row(i).tail(m_) = centre + kSharesDrawnIn[i] * (inside - centre);
  }
  const std::vector<Verdict> verdicts =
      joint_sieve_.sift_roughly(points.rowwise() - joint_.corner().transpose());
  const auto first = std::ranges::find(verdicts, Verdict::kInside) - verdicts.begin();
  return first < points.rows() ? Vector(points.row(first).tail(m_)) : inside;
}

}  // namespace metamerism::detail
