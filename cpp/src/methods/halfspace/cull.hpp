// Leaves out the half-spaces that cannot bind a slice.
//
// One cannot bind if it holds every vertex of a polytope made from others. A cascade of such
// polytopes, coarse to fine, leaves a few thousand of a million. Dropping a half-space can only
// enlarge the result, so the upper bound holds whatever the rounding here.
//
// The stored offsets are too low, which only lets a few more through. Those are tried again with
// their true offsets, and the polytopes are made from true offsets alone.
#pragma once

#include <vector>

#include "methods/halfspace/candidates.hpp"
#include "methods/halfspace/joint_solid.hpp"

namespace metamerism::detail {

class Cull {
 public:
  // `centre` is z and then a point inside the body. `box` holds the polar points of an outer box.
  Cull(const JointSolid& solid, Vector centre, const std::vector<Point>& box,
       const Context& context);

  [[nodiscard]] bool done() const { return next_block_ >= solid_.blocks(); }
  // The polar points of those of the next million or so that may bind.
  std::vector<Point> next_batch();
  // Makes the intersection so far the finest polytope of the cascade.
  void tighten(const std::vector<Point>& vertices);

 private:
  Candidates read(std::int64_t from, std::int64_t to, std::int64_t batch);
  [[nodiscard]] std::vector<Point> truly_cutting(const Candidates& candidates) const;
  void add_polytope(const Candidates& candidates, std::size_t enough_vertices);
  void cut_vertices(const Candidates& candidates);
  void enclose(const std::vector<Point>& polar);
  [[nodiscard]] Table<float> rounded(const std::vector<Point>& points) const;

  const JointSolid& solid_;
  const Context& context_;
  Vector centre_;
  int d_;
  std::int64_t next_block_ = 0;
  std::vector<Point> planes_, vertices_;  // of the latest polytope
  std::vector<Table<float>> cascade_;     // the vertices of each polytope
  Table<float> finest_;                   // and of the intersection so far
  std::vector<Aligned<float>> scratch_;   // blocks of this batch that the solid did not store
};

}  // namespace metamerism::detail
