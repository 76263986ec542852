// Carries a method's points back to the second system's channels, as a mesh.
#include <algorithm>
#include <utility>

#include "algebra/orthonormal.hpp"
#include "algebra/small_lu.hpp"
#include "api/body_state.hpp"
#include "geometry/polytope.hpp"
#include "problem/reduction.hpp"

namespace metamerism::detail {
namespace {

constexpr std::size_t kPlanesPerTask = 32'768;  // to be worth a thread

// The matrix in the corner of zeros, as products of a fixed size are several times as quick.
Eigen::Matrix4d padded(const Matrix& matrix) {
  Eigen::Matrix4d result = Eigen::Matrix4d::Zero();
  result.topLeftCorner(matrix.rows(), matrix.cols()) = matrix;
  return result;
}

bool mirrors(const Coordinates& coordinates, const Vector& units) {
  Eigen::Matrix4d axes = Eigen::Matrix4d::Identity();
  axes.topLeftCorner(units.size(), units.size()) =
      coordinates.back * units.cwiseInverse().asDiagonal();
  return SmallLu(axes).determinant() < 0;
}

Table<std::int32_t> faces_of(const Polytope& polytope, const Coordinates& coordinates,
                             const Vector& units) {
  const int d = coordinates.dimension();
  const auto m = static_cast<int>(units.size());
  if (d == 2 && m == 3) {
    Table<std::int32_t> fan(polytope.faces.size() - 2, 3);
    Eigen::Index row = 0;
    for (const Polytope::Face& side : polytope.faces) {
      if (side.vertex[0] != 0 && side.vertex[1] != 0)
        fan.row(row++) << 0, side.vertex[0], side.vertex[1];
    }
    return fan;
  }
  Table<std::int32_t> faces(d == m ? polytope.faces.size() : 0, m);
  for (int i = 0; i < faces.rows(); ++i) {
    std::copy_n(polytope.faces[i].vertex.begin(), m, &faces(i, 0));
  }
  if (d == m && m > 1 && mirrors(coordinates, units)) faces.col(0).swap(faces.col(1));
  return faces;
}

Matrix equations_of(const Polytope& polytope, const Coordinates& coordinates, const Vector& units,
                    const Matrix& vertices) {
  const Eigen::Index m = units.size();
  const auto sides = static_cast<Eigen::Index>(polytope.faces.size());
  const Matrix flat = complement(coordinates.back, units);
  Matrix equations(sides + 2 * flat.rows(), m + 1);
  equations.bottomLeftCorner(2 * flat.rows(), m) << flat, -flat;
  const Eigen::Matrix4d map = padded(coordinates.map);
  for (Eigen::Index i = 0; i < equations.rows(); ++i) {
    if (i < sides) {
      const Eigen::Vector4d normal = (map * vec(polytope.faces[i].normal)).normalized();
      for (int c = 0; c < m; ++c) equations(i, c) = normal[c];
    }
    const int vertex = i < sides ? polytope.faces[i].vertex[0] : 0;
    equations(i, m) = -equations.row(i).head(m).dot(vertices.row(vertex));
  }
  return equations;
}

BodyState::Surface surface_by_hull(const BodyState& body, const Shape& shape,
                                   const Context& context) {
  Polytope polytope = corners_of(shape.points, body.coordinates.dimension(), context);
  BodyState::Surface surface;
  Mesh& mesh = surface.mesh;
  mesh.vertices = colours_of(body.coordinates, chosen(shape.points, polytope.vertices));
  mesh.faces = faces_of(polytope, body.coordinates, body.units);
  mesh.equations = equations_of(polytope, body.coordinates, body.units, mesh.vertices);
  const auto points = std::make_shared<std::vector<std::size_t>>(std::move(polytope.vertices));
  if (shape.reflectance)
    surface.reflectance = [points, write = shape.reflectance](std::size_t i, double* out) {
      write((*points)[i], out);
    };
  if (shape.runs)
    surface.runs = [points, write = shape.runs](std::size_t i, RunWriter& out) {
      write((*points)[i], out);
    };
  return surface;
}

BodyState::Surface surface_of_triangles(const BodyState& body, Shape shape,
                                        const Context& context) {
  BodyState::Surface surface{{colours_of(body.coordinates, shape.points),
                              std::move(shape.triangles), std::move(shape.planes)},
                             std::move(shape.reflectance),
                             std::move(shape.runs)};
  Mesh& mesh = surface.mesh;
  const Eigen::Matrix3d map = body.coordinates.map;
  const bool mirrored = mirrors(body.coordinates, body.units);
  context.in_chunks(mesh.faces.rows(), kPlanesPerTask, [&](std::size_t first, std::size_t last) {
    for (auto i = static_cast<Eigen::Index>(first); std::cmp_less(i, last); ++i) {
      Eigen::Map<Eigen::Vector3d> normal(&mesh.equations(i, 0));
      normal = (map * normal).normalized().eval();
      mesh.equations(i, 3) = -normal.dot(Eigen::Vector3d(&mesh.vertices(mesh.faces(i, 0), 0)));
      if (mirrored) std::swap(mesh.faces(i, 1), mesh.faces(i, 2));
    }
  });
  return surface;
}

}  // namespace

Matrix colours_of(const Coordinates& coordinates, const std::vector<Point>& points) {
  const Eigen::Matrix4d back = padded(coordinates.back).transpose();
  Matrix colours(std::ssize(points), coordinates.origin.size());
  for (int i = 0; i < colours.rows(); ++i) {
    const Eigen::Vector4d offset = back * vec(points[i]);
    for (int c = 0; c < colours.cols(); ++c) colours(i, c) = coordinates.origin[c] + offset[c];
  }
  return colours;
}

const BodyState::Surface& surface_of(const BodyState& body, const Context& context) {
  return body.surface.get([&] {
    if (!body.shape.unfolded)
      return std::make_unique<BodyState::Surface>(surface_by_hull(body, body.shape, context));
    Shape whole = body.shape.unfolded(context);
    return std::make_unique<BodyState::Surface>(
        whole.triangles.size() > 0 ? surface_of_triangles(body, std::move(whole), context)
                                   : surface_by_hull(body, whole, context));
  });
}

}  // namespace metamerism::detail
