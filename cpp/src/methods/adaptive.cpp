// Keep the hull P of the vertices found, and ask for the body's support along each face's normal.
// That leaves a gap above the face. With
//
//   V1 = V(P) + sum of area * gap / d,
//
// the mixed volume of P and the body, Minkowski's first inequality gives
//
//   V(P) <= V <= V1^d / V(P)^(d - 1).
//
// Add the far points of the faces with the largest area * gap, and repeat. The last round adds many
// more, which raises the lower bound with no more questions.
//
// If the answers carry errors, the volume is in doubt by the sum of area * error.
#include "methods/adaptive.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <utility>

#include "base/tolerances.hpp"
#include "geometry/hull.hpp"
#include "methods/face_budget.hpp"

namespace metamerism::detail {
namespace {

// For a light oracle and for a heavy one: about a millisecond of probes, to be worth a thread.
constexpr std::array<std::size_t, 2> kProbesPerTask{512, 32};

// The share of rtol that may go on probes that stop short of their optimum.
constexpr double kShareForSlack = 0.25;
// That slack over rtol, before the body has been measured. In its coordinates it is 1 or more
// across.
constexpr double kFirstSlack = 0.01;
// The doubt in the volume widens both bounds, and a gap within twice its error is not pursued.
constexpr double kDoubtsInSpread = 4;

// A body is taken to be curved, not simple, once its hull has enough vertices to tell and nearly
// all its faces still have a gap; or once it has so many that the facet walk would be quicker.
constexpr std::size_t kVerticesToTell = 60;
constexpr double kShareOpenIfCurved = 15.0 / 16;
constexpr std::size_t kMostSimpleVertices = 4000;
// A hull with fewer vertices is cheap to ask again, and may turn out to be the whole body.
constexpr std::size_t kSmallHull = 64;

// Aim for a little more than the vertices that should be needed, so as not to need one more round.
constexpr double kOvershoot = 1.02;
// The least and the most vertices to add in a round, as shares of those known.
constexpr double kLeastGrowth = 0.02;
constexpr double kMostGrowth = 2;
// A face with under this share of the largest excess waits for a later round.
constexpr double kLeastShareOfExcess = 1.0 / 8;

// Faces that may have no gap by chance, even if none has been seen.
constexpr double kUnseenClosed = 3;
constexpr std::size_t kMostInOutline = 512;

[[noreturn]] void throw_in_doubt() {
  throw NumericalError(
      "the body is so thin that rounding keeps its bounds from meeting rtol; raise rtol");
}

template <int D>
class Refinement {
 public:
  Refinement(const Oracle& oracle, double rtol, const Context& context)
      : oracle_(oracle),
        context_(context),
        rtol_(rtol),
        slack_(kFirstSlack * std::min(rtol, 1.0)),
        vertices_(spanning_simplex(oracle, slack_)),
        hull_(start()),
        fresh_(hull_.last_added()),
        of_face_(fresh_.size()) {}

  // Grows the hull for as long as a fair share of its faces are faces of the body.
  bool proves_simple() {
    do {
      probe_new_faces();
      const bool curved = vertices_.size() > kVerticesToTell &&
                          count_open() > kShareOpenIfCurved * static_cast<double>(probes_.size());
      if (curved || vertices_.size() > kMostSimpleVertices) return false;
    } while (add_best(HUGE_VAL));
    return true;
  }

  Shape run() {
    for (;;) {
      const Estimate now = estimate();
      if (now.ratio > 1) {
        refuse_if_too_large(now.upper / now.inner - 1, now.ratio);
        if (!add_best(now.ratio)) return finished(now, slope_of_bound(now.inner));
        context_.report(1 / now.ratio);
        continue;
      }
      // The faces that give the slope are lost as the last points go in.
      const Slope slope = slope_of_bound(now.inner);
      const bool grew = add_last();
      const bool enough =
          spread_of(now, hull_.volume()) <= now.target && vertices_.size() >= kSmallHull;
      if (!grew || enough) return finished(now, slope);
    }
  }

 private:
  // The last round adds this share of the far points. In four dimensions the others cost more hull
  // than they spare in probes. On a curved body that leaves about kSpreadLeft of the spread, and
  // the volume that is still missing is about kRemainder times the volume that they added.
  static constexpr double kShareAddedLast = D == 4 ? 0.25 : 1;
  static constexpr double kSpreadLeft = std::array{0.52, 0.6, 0.68}[D - 2];
  static constexpr double kRemainder = std::array{0.3, 0.4, 0.95}[D - 2];

  // What a round of probes shows. All but the two volumes are shares of the inner one.
  struct Estimate {
    double inner, upper;
    double doubt;   // from the errors of the answers
    double target;  // the spread that would meet rtol
    double ratio;   // the spread that a last round would leave, over that
  };

  struct Probe {
    int face;        // its own, or -1 once that is gone
    int above = -1;  // while its point waits to be added: a face that it is above
    int next = -1;   // that waits above the same face
    float area = 0;
    double excess = 0;  // area * gap / d
    Support support{};
  };

  // For each face of the hull, as places in the probes.
  struct FaceProbes {
    int own = -1;
    int waiting = -1;
  };

  [[nodiscard]] Hull<D> start() const {
    std::array<Point, D + 1> simplex{};
    double extent = 0;
    for (int i = 0; i <= D; ++i) {
      simplex[i] = vertices_[i].point;
      extent = std::max(extent, (vec(simplex[i]) - vec(simplex[0])).norm());
    }
    return {simplex, extent};
  }

  Estimate estimate() {
    probe_new_faces();
    const double inner = hull_.volume();
    const auto [area, excess, area_times_error] = sums_over_faces();
    const double doubt = area_times_error / inner;
    const double target = rtol_ - 4 * kBoundPadding - kDoubtsInSpread * doubt;
    if (rtol_ > 0 && target <= 0 && vertices_.size() >= kSmallHull) throw_in_doubt();
    slack_ = kShareForSlack * std::max(target, 0.0) * inner / area;
    const double upper = inner * std::pow(1 + excess / inner, D);
    return {inner, upper, doubt, target,
            target > 0 ? kSpreadLeft * (upper / inner - 1) / target : HUGE_VAL};
  }

  // Between the upper bound and the hull's volume, which may have grown since.
  static double spread_of(const Estimate& last, double inner) {
    if (!(last.upper >= inner * (1 - kBoundPadding - last.doubt)))
      throw NumericalError("the bounds crossed");
    return std::max(0.0, last.upper / inner - 1);
  }

  Shape finished(const Estimate& last, const Slope& slope) {
    const auto [inner, centroid] = hull_.measure();
    const double spread = spread_of(last, inner);
    if (spread > std::max(last.target, kBoundPadding + kDoubtsInSpread * last.doubt)) {
      throw NumericalError("the bounds stopped closing before they met rtol; raise rtol");
    }
    const double padding = kBoundPadding + last.doubt;
    const std::array bounds{inner * std::max(0.0, 1 - padding),
                            inner * (1 + spread) * (1 + padding)};
    if (rtol_ > 0 && bounds[1] - bounds[0] > rtol_ * bounds[0]) throw_in_doubt();

    const auto first = std::span(vertices_).first(std::min(vertices_.size(), kMostInOutline));
    auto outline = std::make_shared<const std::vector<Support>>(first.begin(), first.end());
    Shape shape = oracle_.shape_of(std::move(vertices_));
    shape.outline = std::move(outline);
    shape.volume = inner + std::clamp(kRemainder * (inner - last.inner), 0.0, inner * spread);
    shape.bounds = bounds;
    shape.centroid = centroid;
    shape.slope = slope;
    return shape;
  }

  [[nodiscard]] bool stands_out(const Probe& probe) const {
    return hull_.height(hull_.faces()[probe.face], probe.support.point) >
           hull_.tolerance() + probe.support.error;
  }

  // Of area, of excess, and of area * error.
  [[nodiscard]] std::array<double, 3> sums_over_faces() const {
    std::array<double, 3> sums{};
    for (const Probe& probe : probes_) {
      sums = {sums[0] + probe.area, sums[1] + probe.excess,
              sums[2] + probe.area * probe.support.error};
    }
    return sums;
  }

  [[nodiscard]] double count_open() const {
    return static_cast<double>(
        std::ranges::count_if(probes_, [&](const Probe& probe) { return stands_out(probe); }));
  }

  void refuse_if_too_large(double spread, double ratio) {
    const Round now{static_cast<double>(vertices_.size()), static_cast<double>(faces_made_),
                    spread};
    const auto faces = static_cast<double>(probes_.size());
    budget_.check(now, rtol_, ratio, kSpreadLeft,
                  [&] { return (faces - count_open() + kUnseenClosed) / faces; });
  }

  // Each probe's bound holds for every colour, and is affine in it. So then is V1.
  [[nodiscard]] Slope slope_of_bound(double volume) const {
    const double scale = 1 / (factorial(D) * std::pow(volume, (D - 1.0) / D));
    Slope slope{};
    for (const Probe& probe : probes_) {
      for (std::size_t c = 0; c < slope.size(); ++c)
        slope[c] += scale * hull_.faces()[probe.face].content * probe.support.dual[c];
    }
    return slope;
  }

  // Faces that survive keep their gap.
  void probe_new_faces() {
    std::erase_if(probes_, [](const Probe& probe) { return probe.face < 0; });
    const std::size_t known = probes_.size();
    probes_.reserve(hull_.faces().size());
    for (std::size_t i = 0; i < known; ++i) of_face_[probes_[i].face] = {static_cast<int>(i)};
    for (const int face : fresh_) {
      if (!hull_.faces()[face].alive() || of_face_[face].own >= 0) continue;
      of_face_[face] = {static_cast<int>(probes_.size())};
      probes_.push_back({face});
    }
    fresh_.clear();
    context_.in_chunks(probes_.size() - known, kProbesPerTask[oracle_.heavy()],
                       [&](std::size_t first, std::size_t last) {
                         for (std::size_t i = first; i < last; ++i) ask(probes_[known + i]);
                       });
  }

  void ask(Probe& probe) const {
    const auto& face = hull_.faces()[probe.face];
    Query query{.direction = {}, .slack = slack_};
    std::ranges::copy(face.normal, query.direction.begin());
    for (int i = 0; i < D; ++i) query.near[i] = &vertices_[face.vertex[i]];
    put_nearest_first(query, D);
    probe.support = oracle_.support(query);
    probe.area = static_cast<float>(face.content / factorial(D - 1));
    const double gap = std::max(0.0, probe.support.bound - hull_.support(face));
    probe.excess = face.content * gap / factorial(D);
  }

  // The spread is `ratio` times too large, and falls as vertices^(-2 / (d - 1)). Adding many
  // vertices in a round spares the probes of faces that would not have lasted.
  bool add_best(double ratio) {
    const double growth =
        std::clamp(kOvershoot * std::pow(ratio, (D - 1) / 2.0) - 1, kLeastGrowth, kMostGrowth);
    const std::size_t known = vertices_.size();
    const auto wanted = known + static_cast<std::size_t>(growth * static_cast<double>(known)) + 1;

    std::vector<std::pair<double, std::size_t>> order;
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      if (stands_out(probes_[i])) order.emplace_back(-probes_[i].excess, i);
    }
    std::ranges::sort(order);
    std::vector<int> chosen;
    for (const auto& [priority, i] : order) {
      if (priority > kLeastShareOfExcess * order[0].first) break;
      chosen.push_back(static_cast<int>(i));
    }
    return add(chosen, wanted);
  }

  bool add_last() {
    std::vector<int> chosen;
    for (int i = 0; i < std::ssize(probes_); ++i) {
      if (stands_out(probes_[i])) chosen.push_back(i);
    }
    const auto count =
        1 + static_cast<std::ptrdiff_t>(kShareAddedLast * static_cast<double>(chosen.size()));
    if (count < std::ssize(chosen) && vertices_.size() > kSmallHull) {
      std::ranges::nth_element(chosen, chosen.begin() + count, {},
                               [&](int i) { return std::pair(-probes_[i].excess, i); });
      chosen.resize(count);
      std::ranges::sort(chosen);
    }
    return add(chosen, vertices_.size() + chosen.size());
  }

  // Adds the points of these probes in turn, until there are so many vertices. False if none was.
  bool add(const std::vector<int>& chosen, std::size_t wanted) {
    const std::size_t known = vertices_.size();
    vertices_.reserve(std::min(wanted, known + chosen.size()));
    for (const int i : chosen) wait_above(i, probes_[i].face);
    for (const int i : chosen) {
      if (vertices_.size() == wanted) break;
      if (probes_[i].above >= 0) insert(i);
    }
    return vertices_.size() > known;
  }

  void wait_above(int probe, int face) {
    probes_[probe].above = face;
    probes_[probe].next = std::exchange(of_face_[face].waiting, probe);
  }

  // A point above a face that goes is then inside the hull, or above one of the new faces.
  void insert(int probe) {
    hull_.insert(probes_[probe].support.point, probes_[probe].above, true);
    vertices_.push_back(probes_[probe].support);
    const std::vector<int>& added = hull_.last_added();
    of_face_.resize(hull_.faces().size());
    fresh_.insert(fresh_.end(), added.begin(), added.end());
    faces_made_ += added.size();
    for (const int gone : hull_.last_removed()) {
      const auto [own, waiting] = std::exchange(of_face_[gone], {});
      if (own >= 0) probes_[own].face = -1;
      for (int next = waiting; next >= 0;) {
        const int i = std::exchange(next, probes_[next].next);
        probes_[i].above = -1;
        if (i == probe) continue;
        if (const int face = hull_.highest_added(probes_[i].support.point); face >= 0)
          wait_above(i, face);
      }
    }
    if (vertices_.size() % kStepsPerPoll == 0) context_.poll();
  }

  const Oracle& oracle_;
  const Context& context_;
  double rtol_;
  double slack_;  // by which a probe may stop short
  std::vector<Support> vertices_;
  Hull<D> hull_;
  std::vector<Probe> probes_;
  std::vector<int> fresh_;  // faces made since the last probes; some are gone, or listed twice
  std::vector<FaceProbes> of_face_;
  std::size_t faces_made_ = 0;
  FaceBudget budget_{oracle_};
};

// A point or a segment is its own spanning simplex.
Shape point_or_segment(const Oracle& oracle, double rtol) {
  std::vector<Support> ends = spanning_simplex(oracle);
  const Support first = ends.front();
  const Support last = ends.back();
  Shape shape = oracle.shape_of(std::move(ends));
  shape.volume = first.point[0] - last.point[0];
  const double doubt = first.error + last.error;
  shape.bounds = {shape.volume * (1 - kBoundPadding) - doubt,
                  std::max(shape.volume, first.bound + last.bound) * (1 + kBoundPadding) + doubt};
  if (oracle.dimension() == 1 && rtol > 0 && kDoubtsInSpread * doubt > rtol * shape.volume)
    throw_in_doubt();
  for (std::size_t c = 0; c < shape.slope.size(); ++c)
    shape.slope[c] = first.dual[c] + last.dual[c];
  shape.centroid = {(first.point[0] + last.point[0]) / 2};
  return shape;
}

}  // namespace

Shape adaptive(const Oracle& oracle, double rtol, const Context& context) {
  if (oracle.dimension() < 2) return point_or_segment(oracle, rtol);
  return with_dimension(oracle.dimension(),
                        [&](auto d) { return Refinement<d()>(oracle, rtol, context).run(); });
}

std::optional<Shape> simple_body(const Oracle& oracle, const Context& context) {
  Refinement<3> refinement(oracle, 0, context);
  if (!refinement.proves_simple()) return std::nullopt;
  return refinement.run();
}

}  // namespace metamerism::detail
