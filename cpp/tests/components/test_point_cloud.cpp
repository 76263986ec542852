#include "base/random.hpp"
#include "problem/point_cloud.hpp"
#include "systems.hpp"

namespace metamerism::detail {
namespace {

Matrix uniform_table(int rows, int columns, std::uint64_t seed) {
  Matrix table(rows, columns);
  for (int i = 0; i < table.size(); ++i) table.data()[i] = random_uniform(seed, i) - 0.5;
  return table;
}

// In a cloud with a long tail; on a sphere, where all are as far out; in a plane; with rivals that
// float cannot tell apart; and all alike.
std::vector<Matrix> awkward_clouds(int count, int width) {
  const Matrix cube = uniform_table(count, width, count);
  Matrix twins = 1e-9 * cube;
  for (int i = 0; i < count; ++i) twins.row(i) += cube.row(i % 7);
  return {(2 * cube).array().pow(7), cube.rowwise().normalized(),
          cube.leftCols(2).lazyProduct(uniform_table(2, width, 1)), twins,
          Matrix::Constant(count, width, 0.3)};
}

TEST_CASE("a cloud's farthest point is that of a plain scan") {
  for (const int width : {2, 6, 16}) {
    for (const int count : {1, 5, 64, 65, 700}) {
      const Matrix normals = uniform_table(20, width, 2);
      for (const Matrix& points : awkward_clouds(count, width)) {
        const PointCloud cloud(points);
        for (const auto& normal : normals.rowwise()) {
          const Vector products = points.lazyProduct(normal.transpose());
          REQUIRE(products[cloud.farthest(normal.data())] >= products.maxCoeff() - 1e-15);
        }
      }
    }
  }
}

}  // namespace
}  // namespace metamerism::detail
