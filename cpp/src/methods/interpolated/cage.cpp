#include "methods/interpolated/cage.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "algebra/orthonormal.hpp"
#include "base/lazy.hpp"
#include "geometry/polytope.hpp"
#include "geometry/sphere.hpp"

namespace metamerism::detail {
namespace {

constexpr int kCagePoints = kCageBlocks * kDifferencesAtOnce;
// A cage lies within its body, and is enlarged by about as much as it falls short.
constexpr double kCageGrowth = 1.009;
// A body is flat if one channel's spread is a blend of the others', to this share.
constexpr double kLeastSpread = 1e-12;
// Each moves a point along its bar towards the opposite hue, by the rule of false position.
constexpr int kStepsToJump = 2;

// Directions on a Fibonacci spiral, and the pairs of neighbours among them.
struct Lattice {
  std::vector<Point> directions;
  std::vector<std::array<int, 2>> bars;
};

Lattice make_lattice() {
  Lattice lattice;
  for (int i = 0; i < kCagePoints; ++i) lattice.directions.push_back(on_spiral(i, kCagePoints));
  const Polytope hull = corners_of(lattice.directions, 3, Context({.threads = 1, .progress = {}}));
  for (const Polytope::Face& face : hull.faces) {
    for (int i = 0; i < 3; ++i) {
      const auto from = static_cast<int>(hull.vertices[face.vertex[i]]);
      const auto to = static_cast<int>(hull.vertices[face.vertex[(i + 1) % 3]]);
      if (from < to) lattice.bars.push_back({from, to});
    }
  }
  return lattice;
}

const Lattice& lattice() {
  static const Lazy<Lattice> kLattice;
  return kLattice.get([] { return std::make_unique<Lattice>(make_lattice()); });
}

// One end of a bar that crosses the reference's hue or its opposite.
struct BarEnd {
  std::array<float, 3> colour;
  float side;
};

using Crossing = std::array<BarEnd, 2>;

// The larger of the two values at the jump, on up to a block of bars.
float largest_at_jump(std::span<Crossing> crossings, const std::array<float, 4>& from) {
  ColourBlock<float> colours{};
  Differences<float> found;
  for (int step = 0; step < kStepsToJump; ++step) {
    for (std::size_t i = 0; i < crossings.size(); ++i) {
      const auto& [a, b] = crossings[i];
      const float share = a.side / (a.side - b.side);
      for (int c = 0; c < 3; ++c) colours[c][i] = a.colour[c] + share * (b.colour[c] - a.colour[c]);
    }
    kernels<DifferenceKernels>().float32_both_ways(from, colours, found);
    for (std::size_t i = 0; i < crossings.size(); ++i) {
      auto& ends = crossings[i];
      ends[(found.side[i] > 0) == (ends[0].side > 0) ? 0 : 1] = {
          {colours[0][i], colours[1][i], colours[2][i]}, found.side[i]};
    }
  }
  float largest = 0;
  for (std::size_t i = 0; i < crossings.size(); ++i)
    largest = std::max({largest, found.by_turn[0][i], found.by_turn[1][i]});
  return largest;
}

}  // namespace

// The directions are even once the points are made round.
Cage cage_of(const Matrix& points, const Tristimulus& centroid, const Tristimulus& white) {
  Matrix about(3, points.rows());
  for (int c = 0; c < 3; ++c) about.row(c) = points.col(c).array() - centroid[c];
  const Matrix axes = orthonormal_in_order(about, kLeastSpread).axes;
  Eigen::Matrix<double, Eigen::Dynamic, 3> round = Matrix::Zero(points.rows(), 3);
  round.leftCols(axes.rows()) = axes.transpose();

  Cage cage{};
  for (int i = 0; i < kCagePoints; ++i) {
    const Point& k = lattice().directions[i];
    Eigen::Index farthest = 0;
    (k[0] * round.col(0) + k[1] * round.col(1) + k[2] * round.col(2)).maxCoeff(&farthest);
    for (int c = 0; c < 3; ++c) {
      const double value = centroid[c] + kCageGrowth * (points(farthest, c) - centroid[c]);
      cage[i / kDifferencesAtOnce][c][i % kDifferencesAtOnce] =
          static_cast<float>(value / white[c]);
    }
  }
  return cage;
}

double cage_delta_e(const Cage& cage, const Lab& reference) {
  const std::array from{static_cast<float>(reference.l), static_cast<float>(reference.a),
                        static_cast<float>(reference.b), static_cast<float>(reference.chroma)};
  std::array<float, kCagePoints> sides;
  std::array<float, kCagePoints> larger;  // of the two turns
  float largest = 0;
  for (int block = 0, point = 0; block < kCageBlocks; ++block) {
    Differences<float> found;
    kernels<DifferenceKernels>().float32_both_ways(from, cage[block], found);
    for (int i = 0; i < kDifferencesAtOnce; ++i, ++point) {
      sides[point] = found.side[i];
      larger[point] = std::max(found.by_turn[0][i], found.by_turn[1][i]);
      largest = std::max(largest, found.side[i] > 0 ? found.by_turn[0][i] : found.by_turn[1][i]);
    }
  }

  std::array<Crossing, 3 * kCagePoints> crossings;
  std::size_t count = 0;
  const auto end_at = [&](int point) {
    const ColourBlock<float>& block = cage[point / kDifferencesAtOnce];
    const int i = point % kDifferencesAtOnce;
    return BarEnd{{block[0][i], block[1][i], block[2][i]}, sides[point]};
  };
  for (const auto [a, b] : lattice().bars) {
    const float estimate = std::max(larger[a], larger[b]);
    if ((static_cast<unsigned>((sides[a] > 0) != (sides[b] > 0)) &
         static_cast<unsigned>(estimate > largest)) != 0)
      crossings[count++] = {end_at(a), end_at(b)};
  }
  for (std::size_t first = 0; first < count; first += kDifferencesAtOnce) {
    const auto part = std::span(crossings).subspan(
        first, std::min<std::size_t>(kDifferencesAtOnce, count - first));
    largest = std::max(largest, largest_at_jump(part, from));
  }
  return largest;
}

}  // namespace metamerism::detail
