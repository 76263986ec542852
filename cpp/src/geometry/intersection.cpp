// The only file that sees Qhull. The faces of the polar points' hull are the vertices of the
// intersection (Preparata and Shamos), which is how Qhull's own qhalf works.
#include "geometry/intersection.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cstdio>
#include <memory>
#include <span>
#include <string>

extern "C" {
#include <libqhull_r/qhull_ra.h>
}

namespace metamerism::detail {
namespace {

// Qhull cannot be interrupted, and would take seconds for more half-spaces than this.
constexpr std::size_t kMostForQhull = 20'000;

[[noreturn]] void throw_unbounded() {
  throw NumericalError("the half-spaces do not enclose a body");
}

// Given no stream, Qhull would write its complaints to stderr.
std::FILE* nowhere() {
#ifdef _WIN32
  static std::FILE* const sink = std::fopen("NUL", "w");
#else
  static std::FILE* const sink = std::fopen("/dev/null", "w");
#endif
  return sink;
}

class Qhull {
 public:
  Qhull() { qh_zero(get(), nowhere()); }
  ~Qhull() {
    int pieces = 0;
    int bytes = 0;
    qh_freeqhull(get(), False);
    qh_memfreeshort(get(), &pieces, &bytes);
  }
  Qhull(const Qhull&) = delete;
  Qhull(Qhull&&) = delete;
  Qhull& operator=(const Qhull&) = delete;
  Qhull& operator=(Qhull&&) = delete;

  [[nodiscard]] qhT* get() const { return state_.get(); }

 private:
  std::unique_ptr<qhT> state_ = std::make_unique<qhT>();
};

// The members of one of Qhull's sets, which end with a null.
template <class T>
std::span<T*> members(qhT* qh, setT* set) {
  return {SETaddr_(set, T), static_cast<std::size_t>(qh_setsize(qh, set))};
}

// In three dimensions Qhull's adjacency gives every edge, and the planes that it lies in. Join each
// edge to one vertex of each such plane, and that triangle to the origin.
void measure_by_edges(qhT* qh, Intersection& result) {
  std::vector<int> apex(qh->num_points, -1);
  Eigen::Vector3d moment = Eigen::Vector3d::Zero();
  const auto corner = [&](std::size_t i) { return Eigen::Vector3d(result.vertices[i].data()); };
  for (facetT* facet = qh->facet_list; facet->next != nullptr; facet = facet->next) {
    for (const vertexT* plane : members<vertexT>(qh, facet->vertices)) {
      int& first = apex[qh_pointid(qh, plane->point)];
      if (first < 0) first = static_cast<int>(facet->visitid);
      for (facetT* other : members<facetT>(qh, facet->neighbors)) {
        const auto planes = members<vertexT>(qh, other->vertices);
        if (other->visitid < facet->visitid || std::ranges::find(planes, plane) == planes.end())
          continue;
        const Eigen::Vector3d a = corner(first);
        const Eigen::Vector3d b = corner(facet->visitid);
        const Eigen::Vector3d c = corner(other->visitid);
        const double cone = std::abs(a.dot((b - a).cross(c - a))) / 6;
        result.volume += cone;
        moment += cone / 4 * (a + b + c);
      }
    }
  }
  std::ranges::copy(Eigen::Vector3d(moment / result.volume), result.centroid.begin());
}

void measure_by_hull(Intersection& result, int d, const Context& context) {
  const std::optional<Polytope> hull = polytope_of(result.vertices, d, context);
  if (!hull) throw_unbounded();
  result.volume = hull->volume;
  result.centroid = hull->centroid;
}

Intersection by_own_hull(const std::vector<Point>& polar, int d, const Context& context) {
  const std::optional<Polytope> hull = polytope_of(polar, d, context);
  if (!hull) throw_unbounded();
  Intersection result{polar_vertices(*hull), hull->vertices};
  std::ranges::sort(result.binding);
  measure_by_hull(result, d, context);
  return result;
}

}  // namespace

std::vector<Point> polar_vertices(const Polytope& polar_hull) {
  std::vector<Point> vertices;
  vertices.reserve(polar_hull.faces.size());
  for (const Polytope::Face& face : polar_hull.faces) {
    if (!(face.support > 0)) throw_unbounded();
    vertices.push_back(point_of(vec(face.normal) / face.support));
  }
  return vertices;
}

Intersection intersect(const std::vector<Point>& polar, int d, const Context& context) {
  // Qhull needs two dimensions.
  if (d == 1 || polar.size() > kMostForQhull) return by_own_hull(polar, d, context);
  std::vector<coordT> coordinates;
  coordinates.reserve(polar.size() * d);
  for (const Point& point : polar)
    coordinates.insert(coordinates.end(), point.begin(), point.begin() + d);

  const Qhull qhull;
  qhT* qh = qhull.get();
  std::string options = "qhull Pp";
  if (qh_new_qhull(qh, d, static_cast<int>(polar.size()), coordinates.data(), False, options.data(),
                   nullptr, nowhere()) != 0) {
    throw NumericalError("the half-spaces could not be intersected; try another seed or method");
  }

  Intersection result;
  for (facetT* facet = qh->facet_list; facet->next != nullptr; facet = facet->next) {
    if (!(facet->offset < 0)) throw_unbounded();
    facet->visitid = result.vertices.size();
    Point& vertex = result.vertices.emplace_back();
    for (int c = 0; c < d; ++c) vertex[c] = -facet->normal[c] / facet->offset;
  }
  for (const vertexT* vertex = qh->vertex_list; vertex->next != nullptr; vertex = vertex->next) {
    result.binding.push_back(qh_pointid(qh, vertex->point));
  }
  std::ranges::sort(result.binding);
  d == 3 ? measure_by_edges(qh, result) : measure_by_hull(result, d, context);
  return result;
}

}  // namespace metamerism::detail
