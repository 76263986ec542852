// Branch and bound. Keep a hull of the body's points, as Adaptive does. Seen from a centre, all of
// the body that lies behind a face is in front of any supporting plane, so the face's shadow on
// such a plane shows how large the difference could get there. Always take the part with the
// highest ceiling, and lower that:
//
//   a new face has only the planes of its corners, so find the support along its own normal, among
//   the points that are known already or else by asking;
//   if that stands out enough to matter, add it to the hull;
//   if not, the face is as good as the body's own, so halve it, and so on.
//
// Moving away in lightness always adds to the difference, so the inside of a solid can be left out.
// A polygon is cut into sectors about its centre.
#include "methods/drift/drift.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <queue>

#include "geometry/hull.hpp"
#include "kernels/products.hpp"
#include "methods/drift/survey.hpp"

namespace metamerism::detail {
namespace {

// A shadow farther than this multiple of its face's distance says too little of what lies between.
constexpr double kMostShadow = 1.5;
// In CIEDE2000: more than the rounding of CIELAB, through the square root in the hue's term.
constexpr double kLeastGain = 1e-9;
// In a body's coordinates, where it is 1 or more across: how far an answer may stop short.
constexpr double kDriftSlack = 1e-4;
// It may stop shorter by this share of how far it stands out from its face.
constexpr double kShareOfHeight = 0.5;
// A hundred times what a hard search takes.
constexpr int kMostDriftSteps = 500'000;

constexpr int kCentre = -1;  // in place of the number of a support

// A triangle within the body. The columns of `weights` are its corners, as means of three supports.
struct Part {
  enum class Kind : std::uint8_t { kNewFace, kProbedFace, kTriangle };

  double ceiling = HUGE_VAL;
  Kind kind = Kind::kTriangle;
  int face = -1;
  int probe = -1;
  std::array<int, 3> supports{};
  Eigen::Matrix3d weights = Eigen::Matrix3d::Identity();

  bool operator<(const Part& other) const { return ceiling < other.ceiling; }
};

// What is the same in every dimension.
class DriftSearch {
 public:
  DriftSearch(const Oracle& oracle, const Coordinates& coordinates, const DriftQuestion& question,
              std::span<const Support> outline)
      : oracle_(oracle),
        reference_(question.reference, question.white),
        rtol_(question.rtol),
        enough_(question.enough),
        origin_(Tristimulus(coordinates.origin).cwiseQuotient(question.white)),
        outline_(outline),
        best_(question.known) {
    for (int i = 0; i < oracle.dimension(); ++i)
      axes_.col(i) = Tristimulus(coordinates.back.row(i)).cwiseQuotient(question.white);
    const int corners = oracle.dimension() + 1;
    const std::vector<Support> simplex =
        outline_.empty() ? spanning_simplex(oracle)
                         : std::vector(outline_.begin(), outline_.begin() + corners);
    for (const Support& corner : simplex) {
      centre_ += vec(corner.point) / corners;
      keep(corner);
    }
    outline_points_ = ColumnTable<double>(static_cast<int>(outline_.size()), 3);
    for (int i = 0; i < outline_points_.count(); ++i)
      outline_points_.matrix().row(i) = (vec(outline_[i].point) - centre_).head<3>();
  }

  Drift run(const Context& context) {
    if (oracle_.dimension() == 1) add_triangle({.supports = {0, 1, 1}});
    if (oracle_.dimension() == 2) start(polygon_);
    if (oracle_.dimension() == 3) start(solid_);
    for (int step = 0; !open_.empty() && open_.top().ceiling > worth_seeking(); ++step) {
      if (step == kMostDriftSteps)
        throw NumericalError("the search for the largest colour difference did not settle");
      if (oracle_.heavy() || step % kStepsPerPoll == 0) context.poll();
      const Part part = open_.top();
      open_.pop();
      if (part.kind == Part::Kind::kTriangle) {
        halve(part);
      } else if (solid_) {
        advance(*solid_, part);
      } else if (polygon_) {
        advance(*polygon_, part);
      }
    }
    return result();
  }

 private:
  [[nodiscard]] double worth_seeking() const {
    return best_ < enough_ ? best_ * (1 + rtol_) + kLeastGain : HUGE_VAL;
  }

  [[nodiscard]] Eigen::Vector4d point_at(int support) const {
    return support == kCentre ? centre_ : vec(supports_[support].point);
  }
  [[nodiscard]] Eigen::Vector3d colour_at(const Eigen::Vector4d& point) const {
    return origin_ + axes_ * point.head<3>();
  }
  [[nodiscard]] Triangle corners_of(const Part& part) const {
    Triangle corners;
    for (int i = 0; i < 3; ++i) corners.col(i) = colour_at(point_at(part.supports[i]));
    return corners.lazyProduct(part.weights);
  }

  void offer(const std::array<int, 3>& supports, const Eigen::Vector3d& weights) {
    Eigen::Vector4d point = Eigen::Vector4d::Zero();
    for (int i = 0; i < 3; ++i) point += weights[i] * point_at(supports[i]);
    const double delta_e = ciede2000(reference_, {colour_at(point), Tristimulus::Ones()}, best_);
    if (delta_e > best_) best_ = delta_e, best_supports_ = supports, best_weights_ = weights;
  }

  int keep(const Support& support) {
    const auto number = static_cast<int>(supports_.size());
    supports_.push_back(support);
    offer({number, number, number}, Eigen::Vector3d::UnitX());
    return number;
  }

  // Offers the best point of the part itself, and returns its ceiling.
  double look_within(const Part& part) {
    const Survey found = survey(reference_, corners_of(part));
    if (found.estimate > best_) offer(part.supports, part.weights * found.weights);
    return found.ceiling;
  }

  void put_off(const Part& part) {
    if (part.ceiling > worth_seeking()) open_.push(part);
  }

  void add_triangle(Part part) {
    part.ceiling = look_within(part);
    put_off(part);
  }

  // Across its longest edge.
  void halve(const Part& part) {
    const Triangle corners = corners_of(part);
    const auto length = [&](int i) {
      return (corners.col(i) - corners.col((i + 1) % 3)).squaredNorm();
    };
    const int from = std::ranges::max(std::array{0, 1, 2}, {}, length);
    const int to = (from + 1) % 3;
    for (const int end : {from, to}) {
      Part half = part;
      half.weights.col(end) = (part.weights.col(from) + part.weights.col(to)) / 2;
      add_triangle(half);
    }
  }

  // The ceiling of the face's shadow on the plane normal . x = bound.
  [[nodiscard]] double shadow_ceiling(const Part& face, const Eigen::Vector4d& normal,
                                      double bound) const {
    const double distance = bound - normal.dot(centre_);
    Triangle shadow;
    for (int i = 0; i < 3; ++i) {
      Eigen::Vector4d ray = point_at(face.supports[i]) - centre_;
      if (face.supports[i] != kCentre) {
        if (!(kMostShadow * normal.dot(ray) > distance)) return HUGE_VAL;
        ray *= distance / normal.dot(ray);
      }
      shadow.col(i) = colour_at(centre_ + ray);
    }
    return survey(reference_, shadow).ceiling;
  }

  template <int D>
  void start(std::optional<Hull<D>>& hull) {
    std::array<Point, D + 1> simplex{};
    double extent = 0;
    for (int i = 0; i <= D; ++i) {
      simplex[i] = supports_[i].point;
      extent = std::max(extent, (point_at(i) - point_at(0)).norm());
      in_hull_.push_back(i);
    }
    add_new_faces(hull.emplace(simplex, extent));
  }

  template <int D>
  void add_new_faces(const Hull<D>& hull) {
    for (const int face : hull.last_added()) {
      Part part{.kind = Part::Kind::kNewFace, .face = face, .supports = {0, 0, kCentre}};
      Eigen::Vector4d normal = Eigen::Vector4d::Zero();
      double bound = 0;
      for (int i = 0; i < D; ++i) {
        part.supports[i] = in_hull_[hull.faces()[face].vertex[i]];
        normal += vec(supports_[part.supports[i]].direction);
        bound += supports_[part.supports[i]].bound;
      }
      part.ceiling = shadow_ceiling(part, normal, bound);
      put_off(part);
    }
  }

  template <int D>
  void insert(Hull<D>& hull, int support, int face) {
    hull.insert(supports_[support].point, face);
    in_hull_.push_back(support);
    add_new_faces(hull);
  }

  template <int D>
  void advance(Hull<D>& hull, Part part) {
    const auto& face = hull.faces()[part.face];
    if (!face.alive()) return;
    if (part.kind == Part::Kind::kProbedFace) return insert(hull, part.probe, part.face);
    Point normal{};
    std::ranges::copy(face.normal, normal.begin());
    const Support* const known = farthest_known(normal);
    if (known != nullptr) {
      if (shadow_ceiling(part, vec(known->direction), known->bound) <= worth_seeking()) return;
      if (hull.height(face, known->point) > kDriftSlack + known->error) {
        supports_.push_back(*known);
        return insert(hull, static_cast<int>(supports_.size()) - 1, part.face);
      }
    }
    part.probe = keep(probe(part, normal, hull.support(face)));
    const Support& far = supports_[part.probe];
    const double within = look_within(part);
    const double beyond = shadow_ceiling(part, vec(normal), far.bound);
    const bool stands_out = hull.height(face, far.point) > hull.tolerance() + far.error;
    const bool matters = stands_out && beyond - within > rtol_ * best_ / 4;
    part.kind = matters ? Part::Kind::kProbedFace : Part::Kind::kTriangle;
    part.ceiling = matters ? std::min(part.ceiling, beyond) : within;
    put_off(part);
  }

  [[nodiscard]] const Support* farthest_known(const Point& normal) const {
    if (outline_.empty()) return nullptr;
    const int row = kernels<ProductKernels>().best_row(outline_points_.view(), normal.data());
    return row < outline_points_.count() ? &outline_[row] : nullptr;
  }

  // The face lies in the plane normal . x = level. Its corners' planes say how far the body may be
  // beyond that, and so how rough a first answer may be.
  [[nodiscard]] Support probe(const Part& face, const Point& normal, double level) const {
    Query query{.direction = normal};
    const int d = oracle_.dimension();
    double room = 0;
    for (int i = 0; i < d; ++i) {
      const Support& corner = supports_[face.supports[i]];
      query.near[i] = &corner;
      for (int other = 0; other < d; ++other)
        room +=
            (corner.bound - vec(corner.direction).dot(point_at(face.supports[other]))) / (d * d);
    }
    put_nearest_first(query, d);
    query.slack = std::max(kDriftSlack, kShareOfHeight * room / 4);
    for (Support found = oracle_.support(query);; found = oracle_.support(query)) {
      const double reach = vec(normal).dot(vec(found.point));
      const double allowed = std::max(kDriftSlack, kShareOfHeight * (reach - level));
      if (found.bound - reach <= allowed || query.slack <= allowed) return found;
      query = {normal, {&found}, allowed};
    }
  }

  [[nodiscard]] Drift result() const {
    Drift drift{best_, {}};
    const int corners = oracle_.dimension() + 1;
    for (int i = 0; i < 3; ++i) {
      if (best_weights_[i] == 0) continue;
      if (best_supports_[i] != kCentre) {
        drift.parts.emplace_back(supports_[best_supports_[i]], best_weights_[i]);
        continue;
      }
      for (int corner = 0; corner < corners; ++corner)
        drift.parts.emplace_back(supports_[corner], best_weights_[i] / corners);
    }
    return drift;
  }

  const Oracle& oracle_;
  Lab reference_;
  double rtol_;
  double enough_;
  // From the body's coordinates to shares of white.
  Eigen::Vector3d origin_;
  Eigen::Matrix3d axes_ = Eigen::Matrix3d::Zero();

  std::span<const Support> outline_;
  ColumnTable<double> outline_points_;  // about the centre
  std::vector<Support> supports_;       // the spanning simplex comes first
  Eigen::Vector4d centre_ = Eigen::Vector4d::Zero();
  std::optional<Hull<2>> polygon_;
  std::optional<Hull<3>> solid_;
  std::vector<int> in_hull_;  // the support at each of its vertices
  std::priority_queue<Part> open_;

  double best_;
  std::array<int, 3> best_supports_{};
  Eigen::Vector3d best_weights_ = Eigen::Vector3d::Zero();
};

}  // namespace

Drift largest_drift(const Oracle& oracle, const Coordinates& coordinates,
                    const DriftQuestion& question, const Context& context,
                    std::span<const Support> outline) {
  return DriftSearch(oracle, coordinates, question, outline).run(context);
}

}  // namespace metamerism::detail
