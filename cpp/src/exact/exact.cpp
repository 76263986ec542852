// Each face of the body is the slice of one facet of the joint solid. Find one such facet, clip it
// to its polygon, and cross every edge that has no second face yet. See docs/exact.md.
//
// Faces are shared among regions by where they lie. Each region walks its own, and posts the others
// to their regions between rounds, so the result does not depend on the threads.
#include "exact/exact.hpp"

#include <Eigen/Geometry>
#include <deque>

#include "adaptive.hpp"
#include "exact/first_facet.hpp"
#include "exact/open_edges.hpp"
#include "exact/polygon.hpp"

namespace metamerism::detail {
namespace {

using Eigen::Vector3d;

constexpr int kRegions = 24;
constexpr std::size_t kMostBytes = std::size_t{4} << 30U;

[[noreturn]] void throw_not_closed() {
  throw NumericalError("the surface of the exact body did not close");
}

[[noreturn]] void throw_too_large() {
  throw std::invalid_argument("the exact body has more faces than fit in memory; use Adaptive");
}

// A quarter of one face of a cube.
int region_of(const Vector3d& position) {
  Eigen::Index axis = 0;
  position.cwiseAbs().maxCoeff(&axis);
  int region = static_cast<int>(axis);
  for (const double coordinate : position) region = 2 * region + (coordinate > 0 ? 1 : 0);
  return region;
}

template <int N>
struct Vertex {
  std::array<double, 3> point;
  std::array<double, Sizes<N>::kFree> t;
  std::array<std::int16_t, Sizes<N>::kFree> free;
};

// Sums over the cones from the inside point to each face.
struct Totals {
  double volume = 0;
  Vector3d moment = Vector3d::Zero();
  Vector3d area_vector = Vector3d::Zero();
  double area = 0;
};

template <int N>
class Region {
 public:
  // A facet, and the edge through which it was reached.
  struct Letter {
    Facet<N> facet;
    std::uint64_t edge;
    int region;
  };

  Region(const Lattice& lattice, const Point& inside, int number)
      : lattice_(lattice), inside_(vec(inside).head<3>()), number_(number), cross_(lattice) {}

  // Any region can say where a facet belongs.
  int place(const Facet<N>& facet) {
    clip(lattice_, facet, polygon_);
    chart_.setZero();
    const int n = Sizes<N>::first(lattice_);
    for (int c = 0; c < 3; ++c) {
      chart_(c, 2) = facet.offset[n + c].template as<double>() - inside_[c];
      for (int f = 0; f < n + 2; ++f) {
        const auto entry = lattice_.direction(facet.free[f])[n + c].template as<double>();
        for (int k = 0; k < 3; ++k) chart_(c, k) += entry * polygon_.extents[f][k];
      }
    }
    return region_of(chart_ * corner(0));
  }

  void start(const Facet<N>& facet, const Context& context) {
    place(facet);
    add(facet);
    for (; !queue_.empty(); queue_.pop_front()) {
      if (++steps_ % 256 == 0) {
        context.poll();
        if (vertices.size() * sizeof(Vertex<N>) > kMostBytes / 4) throw_too_large();
      }
      const Pending& pending = queue_.front();
      for (int i = 0; i < pending.count; ++i) follow(pending.facet, pending.pins[i]);
    }
  }

  // An edge between regions is crossed from both sides, and each side's letter closes the other's.
  void read_letters(const Context& context) {
    for (const Letter& letter : std::exchange(inbox, {})) {
      if (!open.contains(letter.edge)) start(letter.facet, context);
      if (open.toggle(letter.edge)) throw_not_closed();
    }
  }

  std::vector<Letter> inbox, outbox;
  OpenEdges open;
  Totals totals;
  std::deque<Vertex<N>> vertices;

 private:
  struct Pending {
    Facet<N> facet;
    std::array<Pin, Polygon<N>::kMostSides> pins;
    int count;
  };

  [[nodiscard]] Vector3d corner(int i) const {
    return {polygon_.corners[i][0], polygon_.corners[i][1], 1};
  }

  void follow(const Facet<N>& facet, Pin pin) {
    const std::uint64_t edge = facet.edge_name(lattice_, pin);
    if (!open.contains(edge)) return;
    const Facet<N> next = cross_(facet, pin);
    if (const int region = place(next); region != number_) {
      outbox.push_back({next, edge, region});
      return;
    }
    add(next);
    if (open.contains(edge)) throw_not_closed();
  }

  // The facet that was last placed.
  void add(const Facet<N>& facet) {
    Pending pending{facet, {}, 0};
    std::array<bool, Polygon<N>::kMostSides> fresh{};
    for (int i = 0; i < polygon_.sides; ++i) {
      fresh[i] = open.toggle(facet.edge_name(lattice_, polygon_.pins[i]));
      pending.pins[pending.count] = polygon_.pins[i];
      pending.count += fresh[i] ? 1 : 0;
    }
    if (pending.count > 0) queue_.push_back(pending);
    // The first face to reach a vertex opens both its edges there.
    for (int i = 0, before = polygon_.sides - 1; i < polygon_.sides; before = i++) {
      if (fresh[i] && fresh[before]) add_vertex(facet, i, polygon_.pins[before]);
    }
    add_cone();
  }

  void add_vertex(const Facet<N>& facet, int i, Pin before) {
    Vertex<N>& vertex = vertices.emplace_back();
    Eigen::Map<Vector3d>(vertex.point.data()) = inside_ + chart_ * corner(i);
    vertex.free = facet.free;
    for (int f = 0; f < Sizes<N>::first(lattice_) + 2; ++f) {
      vertex.t[f] =
          Vector3d(polygon_.extents[f].data()).dot(corner(i)) / lattice_.length(facet.free[f]);
    }
    for (const Pin pin : {before, polygon_.pins[i]}) vertex.t[pin.place] = pin.value;
  }

  void add_cone() {
    double area = 0;  // twice, in (x, y)
    Vector3d moment = Vector3d::Zero();
    for (int i = 2; i < polygon_.sides; ++i) {
      const double triangle = (corner(i - 1) - corner(0)).cross(corner(i) - corner(0))[2];
      area += triangle;
      moment += triangle * (corner(0) + corner(i - 1) + corner(i));
    }
    const Vector3d normal = chart_.col(0).cross(chart_.col(1));
    const double height = normal.dot(chart_ * corner(0));
    totals.volume += area * std::abs(height) / 6;
    totals.moment += chart_ * moment * (std::abs(height) / 24);
    totals.area_vector += std::copysign(area, height) * normal;
    totals.area += area * normal.lpNorm<1>();
  }

  const Lattice& lattice_;
  Vector3d inside_;
  int number_;
  Crossing<N> cross_;
  Polygon<N> polygon_;
  Eigen::Matrix3d chart_;  // from (x, y, 1) to the body, relative to the inside point
  std::deque<Pending> queue_;
  unsigned steps_ = 0;
};

template <int N>
void write_reflectance(const Lattice& lattice, const Vertex<N>& vertex, double* out) {
  const int n = Sizes<N>::first(lattice);
  const auto outward = outward_to<N>(
      lattice, [&](int c) { return c < n ? lattice.z(c).coarse : vertex.point[c - n]; });
  const std::vector<bool> held = held_by<N>(lattice, vertex.free, outward);
  for (int j = 0; j < lattice.count(); ++j) out[lattice.wavelength(j)] = held[j] ? 1 : 0;
  for (int f = 0; f < n + 2; ++f) out[lattice.wavelength(vertex.free[f])] = vertex.t[f];
}

template <int N>
void walk(std::vector<Region<N>>& regions, const Facet<N>& first, const Context& context) {
  regions[regions[0].place(first)].start(first, context);
  for (;;) {
    std::size_t vertices = 0;
    int begun = 0;
    for (Region<N>& region : regions) {
      for (const auto& letter : std::exchange(region.outbox, {}))
        regions[letter.region].inbox.push_back(letter);
      vertices += region.vertices.size();
      begun += region.vertices.empty() ? 0 : 1;
    }
    if (vertices * sizeof(Vertex<N>) > kMostBytes) throw_too_large();
    context.report(static_cast<double>(begun) / kRegions);

    std::vector<Region<N>*> busy;
    for (Region<N>& region : regions) {
      if (!region.inbox.empty()) busy.push_back(&region);
    }
    if (busy.empty()) return;
    std::ranges::sort(busy, std::greater{},
                      [](const Region<N>* region) { return region->inbox.size(); });
    context.parallel(busy.size(), [&](std::size_t i) { busy[i]->read_letters(context); });
  }
}

template <int N>
Shape exact_in(const Slice& slice, const Context& context) {
  const auto lattice = std::make_shared<const Lattice>(slice);
  // Uneven weights keep the point off any plane of symmetry.
  const Oracle oracle(slice);
  std::vector<Support> extremes = spanning_simplex(oracle);
  for (int c = 0; c < 6; ++c) {
    extremes.push_back(
        oracle.support(point_of(Eigen::Vector4d::Unit(c / 2) * (c % 2 == 0 ? 1 : -1)), nullptr));
  }
  Eigen::Vector4d weighted = Eigen::Vector4d::Zero();
  double weights = 0;
  for (std::size_t i = 0; i < extremes.size(); ++i) {
    const double weight = (i < 4 ? 0.01 : 1) * (10 + random_uniform(5, i));
    weighted += weight * vec(extremes[i].point);
    weights += weight;
  }
  const Point inside = point_of(weighted / weights);

  std::vector<Region<N>> regions;
  regions.reserve(kRegions);
  for (int number = 0; number < kRegions; ++number) regions.emplace_back(*lattice, inside, number);
  walk(regions, first_facet<N>(*lattice, inside, context), context);

  Totals sum;
  Shape shape;
  const auto stores = std::make_shared<std::vector<std::deque<Vertex<N>>>>();
  std::size_t count = 0;
  for (const Region<N>& region : regions) count += region.vertices.size();
  shape.points.reserve(count);
  stores->reserve(kRegions);
  for (Region<N>& region : regions) {
    if (!region.open.empty()) throw_not_closed();
    sum.volume += region.totals.volume;
    sum.moment += region.totals.moment;
    sum.area_vector += region.totals.area_vector;
    sum.area += region.totals.area;
    for (const Vertex<N>& vertex : region.vertices)
      shape.points.push_back({vertex.point[0], vertex.point[1], vertex.point[2]});
    stores->push_back(std::move(region.vertices));
  }
  if (!(sum.area_vector.norm() <= 1e-10 * sum.area && sum.volume > 0)) throw_not_closed();

  shape.volume = sum.volume;
  for (int c = 0; c < 3; ++c) shape.centroid[c] = inside[c] + sum.moment[c] / sum.volume;
  shape.reflectance = [lattice, stores, q = slice.generators->count()](std::size_t i, double* out) {
    auto store = stores->begin();
    for (; i >= store->size(); ++store) i -= store->size();
    std::fill_n(out, q, 0.0);
    write_reflectance<N>(*lattice, (*store)[i], out);
  };
  return shape;
}

}  // namespace

Shape exact(const Slice& slice, const Context& context) {
  if (slice.dimension() < 3) return adaptive(Oracle(slice), 0, context);
  // Under lasers a few large faces each hold hundreds of generators, which the tie-break would cut
  // into a great many tiles.
  if (slice.generators->count() > 64) {
    if (std::optional<Shape> shape = simple_body(Oracle(slice), context)) return std::move(*shape);
  }
  switch (slice.generators->n()) {
    case 0:
      return exact_in<0>(slice, context);
    case 3:
      return exact_in<3>(slice, context);
    default:
      return exact_in<kAnySize>(slice, context);
  }
}

}  // namespace metamerism::detail
