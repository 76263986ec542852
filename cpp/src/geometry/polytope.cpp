#include "geometry/polytope.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <span>

#include "algebra/span.hpp"
#include "geometry/hull.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

// Points are flat in a direction if they are thinner in it than the first of these, in the units of
// a slice, or than the second as a share of their diameter.
constexpr double kFlatWidth = 1e-12;
constexpr double kFlatShare = 1e-10;
// Faces whose normals are within this angle, in radians, lie in one plane.
constexpr double kFlatAngle = 1e-10;
// Leaving out the points that are no corners may lose this share of the volume.
constexpr double kPruningLoss = 1e-10;
// In vertices: a hull stays in the cache up to the first, and over the second it is too slow to
// make again for the sake of a few points.
constexpr std::size_t kCoarseHull = 2000;
constexpr std::size_t kMostPruned = 50'000;

// The first of 0 ... count - 1 with the largest score.
template <class Score>
std::size_t best_of(std::size_t count, const Score& score) {
  std::size_t best = 0;
  double highest = score(0);
  for (std::size_t i = 1; i < count; ++i) {
    if (const double value = score(i); value > highest) highest = value, best = i;
  }
  return best;
}

// d + 1 points, each as far as possible from the span of those before; fewer if the set is flat.
std::vector<std::size_t> large_simplex(const std::vector<Point>& points, int d) {
  Span span;
  Eigen::Vector4d base = vec(points[0]);
  const auto distance = [&](std::size_t i) {
    return span.remainder(vec(points[i]) - base).squaredNorm();
  };
  std::vector<std::size_t> simplex{best_of(points.size(), distance)};
  base = vec(points[simplex[0]]);
  double least = kFlatWidth * kFlatWidth;
  for (int i = 0; i < d; ++i) {
    const std::size_t next = best_of(points.size(), distance);
    if (!(distance(next) > least)) break;
    least = std::max(least, kFlatShare * kFlatShare * distance(next));
    span.add(vec(points[next]) - base);
    simplex.push_back(next);
  }
  return simplex;
}

// Quickhull (Barber, Dobkin and Huhdanpaa, 1996): each face lists points above it, and the highest
// joins the hull.
template <int D>
class Quickhull {
 public:
  Quickhull(const std::vector<Point>& points, std::vector<std::size_t> simplex, double least_height)
      : points_(points),
        order_(std::move(simplex)),
        hull_(start(), (vec(points[order_[1]]) - vec(points[order_[0]])).norm()),
        least_height_(std::max(least_height, hull_.tolerance())),
        next_(points.size()) {
    block_.matrix().col(D).setOnes();
  }

  Polytope run(const Context& context) {
    std::vector<int> orphans(points_.size());
    std::iota(orphans.begin(), orphans.end(), 0);
    assign(orphans);
    // Breadth first while the hull is coarse, for fat faces; then depth first, for the cache.
    while (!pending_.empty()) {
      const bool coarse = order_.size() < kCoarseHull;
      const int face = coarse ? pending_.front() : pending_.back();
      coarse ? pending_.pop_front() : pending_.pop_back();
      const int highest = lists_[face].first;
      if (highest < 0) continue;
      if (order_.size() % kStepsPerPoll == 0) context.poll();
      hull_.insert(points_[highest], face, true);
      order_.push_back(highest);
      orphans.clear();
      for (const int gone : hull_.last_removed()) {
        for (int i = std::exchange(lists_[gone].first, -1); i >= 0; i = next_[i]) {
          if (i != highest) orphans.push_back(i);
        }
      }
      assign(orphans);
    }
    return result();
  }

 private:
  struct List {
    int first = -1;  // the highest
    double height = 0;
  };

  [[nodiscard]] std::array<Point, D + 1> start() const {
    std::array<Point, D + 1> simplex{};
    for (int i = 0; i <= D; ++i) simplex[i] = points_[order_[i]];
    return simplex;
  }

  // Lists each point under the new face that it is highest above, if any.
  void assign(std::span<const int> orphans) {
    lists_.resize(hull_.faces().size());
    if (orphans.empty()) return;
    const std::vector<int>& added = hull_.last_added();
    planes_.reserve(static_cast<int>(added.size()), D + 1);
    planes_.resize(static_cast<int>(added.size()));
    for (int j = 0; j < planes_.count(); ++j) {
      const auto& face = hull_.faces()[added[j]];
      planes_.matrix().row(j).template head<D>() = face.normal;
      planes_.matrix()(j, D) = -face.offset;
    }
    while (!orphans.empty()) {
      block_.resize(static_cast<int>(std::min<std::size_t>(orphans.size(), kPadding)));
      for (int i = 0; i < block_.count(); ++i) {
        block_.matrix().row(i).template head<D>() = hull_.relative(points_[orphans[i]]);
      }
      std::array<double, kPadding> heights;
      std::array<double, kPadding> faces;
      kernels<ProductKernels>().farthest(block_.view(), planes_.view(), heights.data(),
                                         faces.data());
      for (int i = 0; i < block_.count(); ++i) {
        if (heights[i] > least_height_)
          enlist(orphans[i], added[static_cast<int>(faces[i])], heights[i]);
      }
      orphans = orphans.subspan(block_.count());
    }
  }

  void enlist(int i, int face, double height) {
    List& list = lists_[face];
    if (list.first < 0) pending_.push_back(face);
    if (list.first < 0 || height > list.height) {
      next_[i] = list.first;
      list = {i, height};
    } else {
      next_[i] = std::exchange(next_[list.first], i);
    }
  }

  [[nodiscard]] Polytope result() const {
    Polytope polytope;
    std::tie(polytope.volume, polytope.centroid) = hull_.measure();
    std::vector<int> place(order_.size(), -1);
    polytope.faces.reserve(hull_.faces().size());
    for (const auto& face : hull_.faces()) {
      if (!face.alive()) continue;
      Polytope::Face out{.vertex = {}, .normal = {}, .support = hull_.support(face)};
      for (int i = 0; i < D; ++i) {
        int& at = place[face.vertex[i]];
        if (at < 0) {
          at = static_cast<int>(polytope.vertices.size());
          polytope.vertices.push_back(order_[face.vertex[i]]);
        }
        out.vertex[i] = at;
        out.normal[i] = face.normal[i];
      }
      polytope.faces.push_back(out);
    }
    return polytope;
  }

  const std::vector<Point>& points_;
  std::vector<std::size_t> order_;  // the points, as the hull numbers them
  Hull<D> hull_;
  double least_height_;
  std::vector<int> next_;
  std::vector<List> lists_;
  std::deque<int> pending_;
  ColumnTable<double> block_{kPadding, D + 1};  // rows of [point 1]
  ColumnTable<double> planes_;
};

Polytope interval(const std::vector<Point>& points, std::vector<std::size_t> ends) {
  std::ranges::sort(ends, {}, [&](std::size_t i) { return points[i][0]; });
  const double low = points[ends[0]][0];
  const double high = points[ends[1]][0];
  return {ends, {{{0}, {-1}, -low}, {{1}, {1}, high}}, high - low, {(low + high) / 2}};
}

// A vertex is a corner if the normals of its faces span all d dimensions.
std::vector<std::size_t> true_corners(const Polytope& polytope, int d) {
  std::vector<std::size_t> starts(polytope.vertices.size() + 1);
  for (const auto& face : polytope.faces) {
    for (int i = 0; i < d; ++i) ++starts[face.vertex[i]];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<const Point*> normals(starts.back());
  for (const auto& face : polytope.faces) {
    for (int i = 0; i < d; ++i) normals[--starts[face.vertex[i]]] = &face.normal;
  }
  std::vector<std::size_t> corners;
  for (std::size_t v = 0; v < polytope.vertices.size(); ++v) {
    Span span;
    const auto normal = [&](std::size_t i) { return vec(*normals[starts[v] + i]); };
    const auto novelty = [&](std::size_t i) { return span.remainder(normal(i)).squaredNorm(); };
    int rank = 0;
    for (; rank < d; ++rank) {
      const std::size_t next = rank == 0 ? 0 : best_of(starts[v + 1] - starts[v], novelty);
      if (novelty(next) < kFlatAngle * kFlatAngle) break;
      span.add(normal(next));
    }
    if (rank == d) corners.push_back(polytope.vertices[v]);
  }
  return corners;
}

}  // namespace

std::optional<Polytope> polytope_of(const std::vector<Point>& points, int d, const Context& context,
                                    double least_height) {
  if (points.empty()) return std::nullopt;
  std::vector<std::size_t> simplex = large_simplex(points, d);
  if (std::ssize(simplex) <= d) return std::nullopt;
  if (d == 0) return Polytope{simplex, {}, 0, {}};
  if (d == 1) return interval(points, simplex);
  return with_dimension(
      d, [&](auto size) { return Quickhull<size()>(points, simplex, least_height).run(context); });
}

Polytope corners_of(const std::vector<Point>& points, int d, const Context& context) {
  std::optional<Polytope> all = polytope_of(points, d, context);
  if (!all) throw NumericalError("the body is too thin for its surface to be built");
  if (all->vertices.size() > kMostPruned) return std::move(*all);
  const std::vector<std::size_t> corners = true_corners(*all, d);
  if (corners.size() == all->vertices.size()) return std::move(*all);

  std::optional<Polytope> pruned = polytope_of(chosen(points, corners), d, context);
  if (!pruned || pruned->volume < all->volume * (1 - kPruningLoss)) return std::move(*all);
  for (std::size_t& i : pruned->vertices) i = corners[i];
  return std::move(*pruned);
}

}  // namespace metamerism::detail
