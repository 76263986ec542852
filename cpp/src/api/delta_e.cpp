#include "api/delta_e.hpp"

#include "algebra/orthonormal.hpp"
#include "api/body_state.hpp"
#include "api/checks.hpp"
#include "methods/drift/drift.hpp"

namespace metamerism::detail {
namespace {

// Shares of the difference. A body's supports are linear programs, and a polytope's are cheap.
constexpr double kBodyDriftRtol = 2e-3;
constexpr double kPolytopeDriftRtol = 1e-5;

struct VertexNumber : Solution {
  Eigen::Index number = 0;
};

class VertexOracle : public Oracle {
 public:
  // Each axis runs to the vertex that is farthest from the span of those before.
  VertexOracle(const MatrixView& vertices, int dimension, const Tristimulus& white)
      : points_(Table3::Zero(vertices.rows(), 3)) {
    coordinates.origin = vertices.row(0);
    const Orthonormal found = orthonormal_longest_first(
        (vertices.rowwise() - vertices.row(0)) * white.cwiseInverse().asDiagonal(), 0);
    coordinates.back.resize(std::min<Eigen::Index>(dimension, found.axes.rows()), 3);
    for (int d = 0; d < coordinates.dimension(); ++d) {
      const double length = found.shares(found.from[d], d);
      points_.col(d) = found.shares.col(d) / length;
      coordinates.back.row(d) = length * found.axes.row(d).cwiseProduct(white.transpose());
    }
  }

  [[nodiscard]] int dimension() const override { return coordinates.dimension(); }
  [[nodiscard]] bool heavy() const override { return true; }
  [[nodiscard]] Support support(const Query& query) const override {
    const auto found = std::make_shared<VertexNumber>();
    const Point& k = query.direction;
    const double bound = (k[0] * points_.col(0) + k[1] * points_.col(1) + k[2] * points_.col(2))
                             .maxCoeff(&found->number);
    const auto point = points_.row(found->number);
    return {
        .direction = k, .point = {point[0], point[1], point[2]}, .bound = bound, .solution = found};
  }

  Coordinates coordinates;

 private:
  using Table3 = Eigen::Matrix<double, Eigen::Dynamic, 3>;

  [[nodiscard]] WriteReflectance reflectance_writer() const override { return nullptr; }

  Table3 points_;
};

FarthestPoint farthest_vertex(const MatrixView& vertices, const Tristimulus& reference,
                              const Tristimulus& white) {
  const Lab from(reference, white);
  FarthestPoint best{0, {0}, {1}};
  for (Eigen::Index i = 0; i < vertices.rows(); ++i) {
    const double delta_e = ciede2000(from, {vertices.row(i).transpose(), white}, best.delta_e);
    if (delta_e > best.delta_e) best.delta_e = delta_e, best.vertices[0] = i;
  }
  return best;
}

}  // namespace

double delta_e_of(const BodyState& body, const VectorView& reference, const VectorView& white,
                  const Context& context) {
  check_white(white, body.units.size());
  check_reference(reference, white);
  const Shape& shape = body.shape;
  const bool inner = shape.reflectance || shape.unfolded;
  const double known =
      inner ? farthest_vertex(colours_of(body.coordinates, shape.points), reference, white).delta_e
            : 0;
  std::span<const Support> outline;
  if (shape.outline) outline = *shape.outline;
  const DriftQuestion question{reference, white, kBodyDriftRtol, known};
  return largest_drift(*body.oracle, body.coordinates, question, context, outline).delta_e;
}

FarthestPoint farthest_point(const MatrixView& vertices, int dimension, const VectorView& reference,
                             const VectorView& white, const Control& control) {
  check_white(white, vertices.cols());
  check_reference(reference, white);
  if (vertices.rows() == 0 || !vertices.allFinite() || dimension > 3)
    throw std::invalid_argument("the stored vertices are damaged");
  FarthestPoint vertex = farthest_vertex(vertices, reference, white);
  const VertexOracle oracle(vertices, dimension, white);
  const Drift drift =
      largest_drift(oracle, oracle.coordinates,
                    {reference, white, kPolytopeDriftRtol, vertex.delta_e}, Context(control));
  if (drift.parts.empty()) return vertex;
  FarthestPoint point{drift.delta_e, {}, {}};
  for (const auto& [support, weight] : drift.parts) {
    point.vertices.push_back(static_cast<const VertexNumber&>(*support.solution).number);
    point.weights.push_back(weight);
  }
  return point;
}

}  // namespace metamerism::detail
