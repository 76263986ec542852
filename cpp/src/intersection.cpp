// The only file that sees Qhull. The faces of the polar points' hull are the vertices of the
// intersection (Preparata and Shamos), which is how Qhull's own qhalf works.
#include "intersection.hpp"

#include <algorithm>
#include <cstdio>
#include <memory>
#include <string>

extern "C" {
#include <libqhull_r/qhull_ra.h>
}

namespace metamerism::detail {
namespace {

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

Intersection interval(const std::vector<Point>& polar) {
  const auto [low, high] = std::ranges::minmax_element(polar);
  const auto [first, last] = std::minmax({low - polar.begin(), high - polar.begin()});
  return {{{1 / (*low)[0]}, {1 / (*high)[0]}}, {static_cast<int>(first), static_cast<int>(last)}};
}

}  // namespace

Intersection intersect(const std::vector<Point>& polar, int d) {
  if (d == 1) return interval(polar);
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
  for (const facetT* facet = qh->facet_list; facet->next != nullptr; facet = facet->next) {
    if (!(facet->offset < 0)) throw NumericalError("the half-spaces do not enclose a body");
    Point& vertex = result.vertices.emplace_back();
    for (int c = 0; c < d; ++c) vertex[c] = -facet->normal[c] / facet->offset;
  }
  for (const vertexT* vertex = qh->vertex_list; vertex->next != nullptr; vertex = vertex->next) {
    result.binding.push_back(qh_pointid(qh, vertex->point));
  }
  std::ranges::sort(result.binding);
  return result;
}

}  // namespace metamerism::detail
