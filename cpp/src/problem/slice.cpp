// Near the surface of the solid, one identity does the work. Let y be any normal, r* its optimal
// spectrum, and depth = y . (A'r* - z). Then every metamer r of z has
//
//   sum of |y . A_j| |r_j - r*_j| = depth.
//
// So a small depth confines each r_j to within depth / |y . A_j| of r*_j, and we zoom in on that
// box. A depth of zero fixes every r_j but those in the face, and the face is a smaller problem.
#include "problem/slice.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/orthonormal.hpp"
#include "base/tolerances.hpp"
#include "linprog/bounded/simplex.hpp"

namespace metamerism::detail {
namespace {

// In units of each channel's size: the tilt at which a generator still lies in a face, and so how
// far a metamer of a colour on the surface may miss under the first and under the second system.
constexpr double kInFace = 1e-10;
constexpr double kFirstMiss = 10 * kInFace;
constexpr double kSecondMiss = 100 * kInFace;

// The rounding of a depth, as a share of the solid's width along its normal.
constexpr double kDepthRounding = 1e-15;
// The least share of its range that one zoom leaves to a reflectance, so that its row keeps digits.
constexpr double kMostZoom = 1e-6;
// Each round gains a factor of 2 or more, or drops a constraint, so this many are never needed.
constexpr int kMostRounds = 200;
// A has about unit singular values, so its solid holds a ball of radius 1/2. This is half of that.
constexpr double kSurelyInside = 0.25;
// Added to a size so that it can be divided by.
constexpr double kNotZero = 1e-30;

// The normal of the face through which the ray from the centre of the solid to z leaves.
Vector exit_normal(const Generators& g, const Vector& centre, const Vector& ray) {
  const int n = g.n();
  // Shear the ray onto its largest axis, then go as far as possible along that axis.
  Eigen::Index axis = 0;
  ray.cwiseAbs().maxCoeff(&axis);
  Matrix shear = Matrix::Zero(n, n);
  for (int c = 0, column = 0; c < n; ++c) {
    if (c == axis) continue;
    shear(c, column) = 1;
    shear(axis, column++) = -ray[c] / ray[axis];
  }
  shear(axis, n - 1) = std::copysign(1.0, ray[axis]);
  const Generators sheared(g.first().lazyProduct(shear), n - 1);
  const Vector target = shear.leftCols(n - 1).transpose() * centre;
  const double forward = 1;
  const Optimum optimum = maximise(sheared, target, &forward, sheared.cold_basis());
  return (shear.col(n - 1) -
          shear.leftCols(n - 1) * Eigen::Map<const Vector>(optimum.dual.data(), n - 1))
      .normalized();
}

// B, for a t that is confined to a box.
struct ConfinedSecond {
  Matrix rows;  // for the new t
  Vector held;  // the colour of the box's floor
  double size;  // of [A B], against which a direction of B is judged to be flat
};

ConfinedSecond rescaled_second(const Generators& g, const Vector& floor, const Vector& range) {
  return {range.asDiagonal() * g.second(), colour_of(floor, g.second()),
          (range.asDiagonal() * g.rows()).norm()};
}

// Each reduction took a multiple of A out of B, which is sound only while A't = z holds. It may be
// a huge one, so when a constraint is dropped B starts again from the given system.
ConfinedSecond restart_second(Slice& slice, const Pair& pair) {
  const Matrix given = pair.rows() * pair.units().cwiseInverse().asDiagonal();
  const Vector units = pair.units().tail(pair.m());
  slice.origin = colour_of(slice.floor, pair.rows().rightCols(pair.m()));
  slice.back = units.asDiagonal();
  slice.map = units.cwiseInverse().asDiagonal();
  slice.volume_scale = units.prod();
  return {slice.range.asDiagonal() * given.rightCols(pair.m()), Vector::Zero(pair.m()),
          (slice.range.asDiagonal() * given).norm()};
}

// Off a face no direction is lost. On one, B is judged more loosely than A, as its generators may
// be tilted by kInFace.
Reduction reduce_confined(const Matrix& first, const ConfinedSecond& second, bool on_face) {
  const auto n = static_cast<int>(first.cols());
  Matrix rows(first.rows(), n + second.rows.cols());
  rows.leftCols(n) = first;
  rows.rightCols(second.rows.cols()) = second.rows;
  Vector units = Vector::Constant(rows.cols(), second.size + kNotZero);
  units.head(n).setConstant((rows.leftCols(n).norm() + kNotZero) * kDependent / kFirstMiss);
  return reduce(rows, n, units, on_face ? kFirstMiss : 0);
}

// Moves the slice into the coordinates of a further reduction, whose input has the colour z under A
// and adds `held` to every colour under B.
void change_coordinates(Slice& slice, const Reduction& next, const Vector& z, const Vector& held) {
  slice.origin += slice.back.transpose() * (held + next.regression.transpose() * z);
  slice.z = colour_of(z, next.first_map);
  slice.back = product(next.second_back, slice.back);
  slice.map = product(slice.map, next.second_map);
  slice.volume_scale *= next.volume_scale;
  slice.generators = next.generators;
}

// Confines t to floor + range * t, keeps only the constraints in the columns of `kept`, and reduces
// again. Returns the map from the old constraints to the new.
Matrix confine(Slice& slice, const Pair& pair, const Vector& floor, const Vector& range,
               const Matrix& kept) {
  const Generators& g = *slice.generators;
  const bool on_face = kept.cols() < g.n();
  slice.floor += slice.range.cwiseProduct(floor);
  slice.range = slice.range.cwiseProduct(range);

  const Matrix first = range.asDiagonal() * accurate_product(g.first(), kept);
  const Vector z = kept.transpose() * (slice.z - colour_of(floor, g.first()));
  const ConfinedSecond second =
      on_face ? restart_second(slice, pair) : rescaled_second(g, floor, range);

  const Reduction next = reduce_confined(first, second, on_face);
  change_coordinates(slice, next, z, second.held);
  Matrix map = product(kept, next.first_map);
  slice.first_map = product(slice.first_map, map);
  return map;
}

// Where channels are nearly dependent, a face is a thin wedge. A colour that is inside it by less
// than rounding may then fall off the face when it is moved onto it.
enum class Place : std::uint8_t { kInside, kOutside, kFallenOff };

// The face of the solid that lies beyond z, as seen from the centre.
struct NearFace {
  Vector normal;   // y
  Vector along;    // y . A_j
  Vector optimal;  // r*
  double depth;
  double extent;  // of the solid along the normal
  double unit;    // the depth that a change of one unit in each given channel could make
};

// Nothing if z is well inside. `to_units` turns a normal into one for the given channels, measured
// in their units.
std::optional<NearFace> near_face(const Slice& slice, const Matrix& to_units) {
  const Generators& g = *slice.generators;
  const Vector centre = g.first().colwise().sum().transpose() / 2;
  const Vector ray = slice.z - centre;
  if (ray.norm() < kSurelyInside) return std::nullopt;

  NearFace face{};
  face.normal = exit_normal(g, centre, ray);
  face.along = g.first() * face.normal;
  face.optimal = (face.along.array() > 0).cast<double>();
  face.depth = face.normal.dot(colour_of(face.optimal, g.first()) - slice.z);
  face.extent = face.along.lpNorm<1>();
  face.unit = (to_units * face.normal).lpNorm<1>();
  if (face.depth > kShallow * face.extent) return std::nullopt;
  return face;
}

// 1 for each row that is free on the face, and 0 for the rest. A row that cannot change the depth
// by more than its rounding is free too.
Vector range_on(const NearFace& face, const Slice& slice, const Pair& pair) {
  const Eigen::ArrayXd tilt = kInFace * pair.row_sizes().cwiseProduct(slice.range);
  return (face.along.array().abs() <= face.unit * tilt.max(kColourRounding)).cast<double>();
}

// Those that are orthogonal to the normal in the given channels, as columns. Those orthogonal to it
// here may be nearly the normal itself there, and would inherit its rounding many times over.
Matrix constraints_on(const NearFace& face, const Matrix& to_units) {
  const Vector dropped = to_units.transpose() * (to_units * face.normal).normalized();
  return complement(dropped.normalized().transpose(), Vector::Ones(dropped.size())).transpose();
}

// How far each r_j can be from r*_j, twice over, so that the new bounds never bind.
Vector range_near(const NearFace& face) {
  const double slack = 2 * (face.depth + kDepthRounding * face.extent);
  return (slack / face.along.array().abs()).min(1.0).max(kMostZoom);
}

// Confines the slice again and again, until z is well inside. A colour within `snap` of a face, in
// units of the given channels, is moved onto it.
Place move_inside(Slice& slice, const Pair& pair, Matrix to_units, double snap) {
  bool was_inside = false;
  for (int round = 0; round < kMostRounds; ++round) {
    const std::optional<NearFace> face = near_face(slice, to_units);
    if (!face) return Place::kInside;
    if (face->depth < -kOutside * face->unit)
      return was_inside ? Place::kFallenOff : Place::kOutside;

    const double rounding = std::min(kColourRounding * face->unit, kDepthRounding * face->extent);
    const bool on_face = face->depth <= std::max(snap * face->unit, rounding);
    const Vector range = on_face ? range_on(*face, slice, pair) : range_near(*face);
    const bool worth_zooming = range.dot(face->along.cwiseAbs()) <= face->extent / 2;
    if (!on_face && !worth_zooming) return Place::kInside;

    const Eigen::Index n = slice.z.size();
    const Matrix kept = on_face ? constraints_on(*face, to_units) : Matrix(Matrix::Identity(n, n));
    const Vector floor = face->optimal.array() * (1 - range.array());
    to_units = product(to_units, confine(slice, pair, floor, range, kept));
    if (on_face) to_units *= 2;  // dropping a constraint moves z by its own rounding again
    was_inside = was_inside || (on_face && face->depth > 0);
  }
  throw NumericalError("the colour could not be placed inside, on or outside the colour solid");
}

// Where no channel is negative, black fixes every row that is lit, however dimly. White has been
// rounded, so it fixes only the rows that can move it by more than that.
void confine_if_black_or_white(Slice& slice, const Pair& pair, const Vector& colour) {
  const Eigen::ArrayXd rounding = kColourRounding * pair.units().head(pair.n());
  const bool black = colour.isZero(0);
  const bool white = ((colour - pair.white()).array().abs() <= rounding).all();
  if (!(black || white) || slice.z.size() == 0) return;
  if (pair.rows().leftCols(pair.n()).minCoeff() < 0) return;
  const Vector lit = (pair.row_sizes().array() > (black ? 0 : kColourRounding)).cast<double>();
  confine(slice, pair, lit * (black ? 0 : 1), 1 - lit.array(), Matrix(slice.z.size(), 0));
}

}  // namespace

Slice plain_slice(const Pair& pair, const Vector& colour) {
  const Reduction& reduction = pair.reduction();
  return {{.origin = colour_of(colour, reduction.regression),
           .back = reduction.second_back,
           .map = reduction.second_map,
           .volume_scale = reduction.volume_scale},
          reduction.generators,
          colour_of(colour, reduction.first_map),
          reduction.first_map,
          Vector::Zero(pair.q()),
          Vector::Ones(pair.q())};
}

void check_slice(const Slice& slice, const Pair& pair, const Vector& colour) {
  const Point direction{1};
  Vector t(pair.q());
  const Optimum optimum = maximise(*slice.generators, slice.z, direction.data(),
                                   slice.generators->cold_basis(), t.data());
  const Vector vertex = slice.colour_at(optimum.point);
  Vector miss = colour_of(slice.floor + slice.range.cwiseProduct(t), pair.rows());
  miss.head(pair.n()) -= colour;
  miss.tail(pair.m()) -= vertex;
  const Eigen::ArrayXd share = miss.cwiseAbs().cwiseQuotient(pair.units());
  if (!(share.head(pair.n()) <= kFirstMiss).all() || !(share.tail(pair.m()) <= kSecondMiss).all()) {
    throw NumericalError(
        "the colour is too near the surface of the solid to be placed; move it inward");
  }
}

std::optional<Slice> slice_of(const Pair& pair, const Vector& colour) {
  const Reduction& reduction = pair.reduction();
  const Vector units = pair.units().head(pair.n());
  if ((colour.array().abs() > kFarOutside * units.array()).any()) return std::nullopt;
  Slice slice = plain_slice(pair, colour);
  if (!redundant_channels_agree(pair, colour, slice.z)) return std::nullopt;

  confine_if_black_or_white(slice, pair, colour);
  for (const double snap : {kColourRounding, 0.0}) {
    Slice moved = slice;
    const Place place = move_inside(moved, pair, units.asDiagonal() * reduction.first_map, snap);
    if (place == Place::kOutside) return std::nullopt;
    if (place == Place::kFallenOff) continue;
    if (moved.generators != reduction.generators) check_slice(moved, pair, colour);
    return moved;
  }
  throw NumericalError(
      "the colour is too near the surface of the solid to be placed; move it inward");
}

}  // namespace metamerism::detail
