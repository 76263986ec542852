#pragma once

#include <mutex>
#include <optional>

#include "metamerism/body.hpp"
#include "problem/shape.hpp"
#include "problem/slice.hpp"

namespace metamerism::detail {

struct BodyState {
  BodyState(std::shared_ptr<const Pair> systems, Slice problem, Shape found)
      : pair(std::move(systems)), slice(std::move(problem)), shape(std::move(found)) {}

  struct Surface {
    Mesh mesh;
    std::vector<std::size_t> points;  // the shape's point behind each vertex
  };

  std::shared_ptr<const Pair> pair;
  Slice slice;
  Shape shape;
  mutable std::mutex mutex;
  mutable std::optional<Surface> surface;
};

}  // namespace metamerism::detail
