#include "api/solver.hpp"

#include <utility>

#include "api/body_state.hpp"
#include "api/checks.hpp"
#include "geometry/span.hpp"
#include "methods/adaptive.hpp"
#include "methods/lp.hpp"

namespace metamerism::detail {
namespace {

// A general solver is right to about 1e-10, against 1 for the size of the widest body.
constexpr double kThinnest = 1e-7;

// Takes new coordinates in which a narrowed body is round and full-dimensional. Returns its
// least width in the old ones.
double fit_to_body(Slice& slice, const Maximise& maximise) {
  const Generators& g = *slice.generators;
  const int d = g.d();
  const Oracle oracle(slice, maximise);
  const Eigen::Vector4d base = vec(oracle.support({1}, nullptr).point);
  Span tried;
  Matrix axes(0, d);
  Vector widths;
  for (int i = 0; i < d; ++i) {
    const Point across = tried.outside(d);
    const Eigen::Vector4d chord = vec(oracle.support(across, nullptr).point) -
                                  vec(oracle.support(point_of(-vec(across)), nullptr).point);
    const bool flat = vec(across).dot(chord) < kThinnest;
    const Eigen::Vector4d axis = flat ? vec(across) : tried.remainder(chord).normalized();
    tried.add(axis);
    if (flat) continue;
    axes.conservativeResize(axes.rows() + 1, d);
    axes.bottomRows(1) = axis.head(d).transpose();
    widths.conservativeResize(axes.rows());
    widths.tail(1).setConstant(axis.dot(chord));
  }

  const Matrix map = axes.transpose() * widths.cwiseInverse().asDiagonal();
  Matrix rows(g.count(), g.n() + axes.rows());
  rows.leftCols(g.n()) = g.first();
  rows.rightCols(axes.rows()) = g.second().lazyProduct(map);
  slice.origin +=
      slice.back.transpose() * (base.head(d) - axes.transpose() * (axes * base.head(d)));
  slice.back = widths.asDiagonal() * axes * slice.back;
  slice.map = slice.map * map;
  slice.volume_scale *= axes.rows() == d ? widths.prod() : 0;
  slice.generators = std::make_shared<Generators>(std::move(rows), g.n());
  return widths.size() > 0 ? widths.minCoeff() : 1;
}

}  // namespace

Body body_by_solver(const MatrixView& first, const MatrixView& second, const VectorView& colour,
                    const Method& method, const Solver& solver, Control control) {
  check_systems(first, second);
  const auto pair = std::make_shared<const Pair>(first, second);
  check_colours(colour.transpose(), *pair);
  check_method(method, *pair);
  control.threads = 1;
  const Context context(control);

  std::optional<Slice> slice = slice_of(*pair, colour);
  if (!slice) throw_outside(colour, *pair);
  if (solver.narrows) slice = plain_slice(*pair, colour);  // its constraints are on r itself
  const Maximise maximise = solver.prepare(slice->generators->first(), slice->z);
  if (!maximise) {
    throw OutsideSolidError(
        "no reflectance within the bounds, basis and max_slope gives this colour; relax them");
  }

  const double flat_rtol = solver.narrows ? 1e-6 + 1e-8 / fit_to_body(*slice, maximise) : 0;
  const Oracle oracle(*slice, maximise);
  Shape shape;
  if (slice->dimension() < std::min(pair->m(), 3)) {
    shape = adaptive(solver.narrows ? oracle : Oracle(*slice), flat_rtol, context);
  } else if (const LP* sampling = std::get_if<LP>(&method)) {
    shape = lp(*slice, oracle, *sampling, context);
  } else {
    shape = adaptive(oracle, std::get<Adaptive>(method).rtol, context);
  }
  shape.any_where_unseen = !solver.narrows;
  return Body(std::make_shared<BodyState>(pair, std::move(*slice), std::move(shape)));
}

}  // namespace metamerism::detail
