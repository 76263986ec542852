#include "methods/interpolated/brackets.hpp"

#include <algorithm>
#include <cmath>

#include "algebra/orthonormal.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// Shares of a size, and of each term of a rise, that cover the rounding of the weights and duals.
constexpr double kSizePadding = 1e-7;
constexpr double kRisePadding = 1e-7;
// A lower bound under this share of the largest size is only the rounding of a weight.
constexpr double kAsGoodAsFlat = 1e-9;

constexpr int kMostWeightSteps = 5;  // a very thin set of colours needs several

double size_of_volume(double volume, int m) { return std::pow(volume, 1.0 / m); }

std::array<double, 4> heights_of(const std::vector<Node>& nodes, int m, double size) {
  std::array<double, 4> heights{};
  for (std::size_t i = 0; i < nodes.size(); ++i)
    heights[i] = std::max(0.0, size_of_volume(nodes[i].least_volume, m) / size);
  return heights;
}

}  // namespace

Brackets::Brackets(const std::vector<Triple>& corners, const std::vector<Node>& nodes, int m,
                   double size)
    : m_(m),
      size_(size),
      triangulation_(static_cast<int>(corners.size()) - 1, heights_of(nodes, m, size)) {
  // Row i gives 1 for edge i, and 0 for the others.
  Matrix edges(3, triangulation_.dimension());
  for (int i = 0; i < edges.cols(); ++i) edges.col(i) = corners[i + 1] - corners[0];
  to_position_.topRows(edges.cols()) = dual_columns(edges, 0).transpose();
  for (std::size_t i = 0; i < corners.size(); ++i) keep(corners[i], nodes[i], 0);
}

void Brackets::keep(const Triple& colour, const Node& node, double least) {
  const double lower = std::max(least, size_of_volume(node.least_volume, m_));
  known_.push_back({colour, Triple(node.slope.data()), lower, size_of_volume(node.most_volume, m_),
                    size_of_volume(node.volume, m_)});
  nodes_.push_back(node);
}

bool Brackets::add(const Triple& colour, const Node& node, const Bracket& there) {
  // A flat body tells nothing about its neighbours, unless it widens the hull.
  if (!(node.least_volume > 0 || (node.volume == 0 && there.place.beyond >= 0))) return false;
  const double height = size_of_volume(node.least_volume, m_) / size_;
  if (!triangulation_.insert(position_of(colour), height, there.place)) return false;
  keep(colour, node, there.lower);
  return true;
}

std::array<double, 2> Brackets::rise(const Known& known, const Triple& colour) {
  const Triple terms = known.slope.cwiseProduct(colour - known.colour);
  // Near the surface of the solid, even the rounding of the colour tells.
  const double of_colour = kColourRounding * known.slope.cwiseProduct(known.colour).lpNorm<1>();
  return {terms.sum(), kRisePadding * terms.lpNorm<1>() + of_colour};
}

// A node with no slope gives NaN, which std::min passes over.
double Brackets::upper_from(const Triangulation::Cell& cell, const Triple& colour) const {
  double upper = HUGE_VAL;
  for (int i = 0; i <= triangulation_.dimension(); ++i) {
    const Known& known = known_[cell.vertex[i]];
    const auto [change, rounding] = rise(known, colour);
    upper = std::min(upper, known.upper * (1 + kSizePadding) + change + rounding);
  }
  return upper;
}

// A position is rounded as finely as the brightest colour, which is too coarse for a dark one. So
// the weights may need more steps, on what they miss of the colour itself.
bool Brackets::makes_colour(const Triangulation::Cell& cell, const Triple& colour,
                            std::array<double, 4>& weights) const {
  const int count = triangulation_.dimension() + 1;
  for (int pass = 0; pass < kMostWeightSteps; ++pass) {
    double total = 0;
    for (int i = 0; i < count; ++i) total += weights[i] = std::max(weights[i], 0.0);
    Triple miss = Triple::Zero();
    Triple scale = Triple::Zero();
    for (int i = 0; i < count; ++i) {
      weights[i] /= total;
      miss += weights[i] * (colour - known_[cell.vertex[i]].colour);
      scale = scale.cwiseMax(known_[cell.vertex[i]].colour.cwiseAbs());
    }
    if ((miss.array().abs() <= kColourRounding * scale.array()).all()) return true;
    const Eigen::Vector3d step = cell.to_weights * (to_position_ * miss);
    for (int i = 1; i < count; ++i) weights[i] += step[i - 1], weights[0] -= step[i - 1];
  }
  return false;
}

Bracket Brackets::at(const Triple& colour, int from_node, double enough) const {
  Bracket found;
  found.place = triangulation_.locate(position_of(colour), from_node);
  const Triangulation::Cell& cell = triangulation_.cells()[found.place.cell];
  const int count = triangulation_.dimension() + 1;
  std::array<double, 4> weights = found.place.weights;
  const auto heaviest =
      std::max_element(weights.begin(), weights.begin() + count) - weights.begin();
  found.nearest = cell.vertex[heaviest];
  if (const Known& known = known_[found.nearest]; known.colour == colour) {
    found.place.beyond = -1;
    found.blend = {1, {&nodes_[found.nearest]}, {1}};
    found.lower = known.lower, found.upper = known.upper, found.estimate = known.estimate;
    return found;
  }

  if (!makes_colour(cell, colour, weights)) return found;
  found.place.beyond = -1;
  found.blend = {count, {}, weights};
  double doubt = 0;
  for (int i = 0; i < count; ++i) {
    const Known& known = known_[cell.vertex[i]];
    found.blend.nodes[i] = &nodes_[cell.vertex[i]];
    found.lower += weights[i] * known.lower * (1 - kSizePadding);
    // Halfway between the chord and the tangents is right for any quadratic.
    const auto [change, rounding] = rise(known, colour);
    doubt = std::max(doubt, rounding);
    found.estimate += weights[i] * (known.estimate + (std::isnan(change) ? 0 : change / 2));
  }
  found.lower = std::max(0.0, found.lower - doubt);
  found.on_flat_nodes = found.lower < kAsGoodAsFlat * size_;
  found.upper = upper_from(cell, colour);
  for (int i = 0; i < count && found.upper > enough * found.lower; ++i) {
    const Triangulation::Cell& beside = triangulation_.cells()[cell.neighbour[i]];
    if (beside.upper) found.upper = std::min(found.upper, upper_from(beside, colour));
  }
  return found;
}

}  // namespace metamerism::detail
