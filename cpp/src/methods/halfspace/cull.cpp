#include "methods/halfspace/cull.hpp"

#include <algorithm>
#include <utility>

#include "geometry/intersection.hpp"

namespace metamerism::detail {
namespace {

constexpr std::int64_t kBlocksPerTask = 32;                    // to be worth a thread
constexpr std::int64_t kBlocksPerBatch = 32 * kBlocksPerTask;  // which bounds the memory

// The first polytopes of the cascade, each made from a sample that those before it have culled. A
// test against one costs as its vertices, so the first has few.
struct Stage {
  std::int64_t blocks;
  std::size_t vertices;
};
constexpr std::array<Stage, 2> kStages = {{{4, 20}, {48, 120}}};

}  // namespace

Cull::Cull(const JointSolid& solid, Vector centre, const std::vector<Point>& box,
           const Context& context)
    : solid_(solid), context_(context), centre_(std::move(centre)), d_(solid.dimension()) {
  enclose(box);
}

std::vector<Point> Cull::next_batch() {
  const std::int64_t first = next_block_;
  const std::int64_t last = next_block_ = std::min(first + kBlocksPerBatch, solid_.blocks());
  scratch_.resize(last - first);
  for (const auto& [blocks, vertices] : kStages) {
    if (first == 0) add_polytope(read(0, std::min(blocks, last), 0), vertices);
  }
  std::vector<Candidates> parts((last - first + kBlocksPerTask - 1) / kBlocksPerTask);
  context_.parallel(parts.size(), [&](std::size_t task) {
    const std::int64_t from = first + static_cast<std::int64_t>(task) * kBlocksPerTask;
    parts[task] = read(from, std::min(from + kBlocksPerTask, last), first);
    context_.report(static_cast<double>(from) / static_cast<double>(solid_.blocks()));
  });
  if (first == 0) add_polytope(merged(parts), 0);
  std::vector<std::vector<Point>> kept(parts.size());
  context_.parallel(parts.size(), [&](std::size_t task) {
    if (first == 0) parts[task].cull(cascade_.back());
    kept[task] = truly_cutting(parts[task]);
  });
  std::vector<Point> polar;
  for (const auto& part : kept) polar.insert(polar.end(), part.begin(), part.end());
  return polar;
}

void Cull::tighten(const std::vector<Point>& vertices) { finest_ = rounded(vertices); }

std::vector<Point> Cull::truly_cutting(const Candidates& candidates) const {
  std::vector<Point> polar = solid_.sliced(candidates.normals, centre_);
  Aligned<std::int32_t> storage;
  for (const Table<float>* polytope : {&cascade_.back(), &finest_}) {
    if (polytope->size() == 0) continue;
    const ColumnTable<float> table(rounded(polar).cast<double>());
    const List rows = cutting(table.view(), *polytope, storage);
    polar = chosen(polar, {rows.begin(), rows.end()});
  }
  return polar;
}

// The half-spaces of some blocks that cut every polytope so far.
Candidates Cull::read(std::int64_t from, std::int64_t to, std::int64_t batch) {
  const Column<float> centre = centre_.cast<float>();
  ColumnTable<float> polar(kSphereBlock, d_);
  Aligned<std::int32_t> storage;
  Candidates found;
  found.polar.reserve(static_cast<int>(to - from) * kSphereBlock / 3, d_);  // most often enough
  for (std::int64_t number = from; number < to; ++number) {
    context_.poll();
    const Columns<float> block = solid_.block(number, scratch_[number - batch]);
    kernels<ProductKernels>().polar(block, centre.data(), d_, solid_.margin(), polar.data());
    Columns<float> view = polar.view();
    view.count = block.count;
    const List rows =
        cascade_.empty() ? all_of(view, storage) : cutting(view, cascade_[0], storage);
    found.append(view, rows, [&](int i) { return block.data + i; });
  }
  for (std::size_t level = 1; level < cascade_.size(); ++level) found.cull(cascade_[level]);
  return found;
}

void Cull::add_polytope(const Candidates& candidates, std::size_t enough_vertices) {
  std::size_t before = 0;
  do {
    before = vertices_.size();
    cut_vertices(candidates);
  } while (before < vertices_.size() && vertices_.size() < enough_vertices);
  cascade_.push_back(rounded(vertices_));
}

// Cuts off each vertex by the half-space that it is furthest outside.
void Cull::cut_vertices(const Candidates& candidates) {
  const ColumnTable<float> rays(rounded(vertices_).cast<double>());
  std::vector<float> largest(rays.stride());
  std::vector<float> hits(rays.stride());
  kernels<ProductKernels>().float32_farthest(rays.view(), candidates.polar.view(), largest.data(),
                                             hits.data());
  std::vector<std::size_t> cutters;
  for (int i = 0; i < rays.count(); ++i) {
    if (largest[i] > 1) cutters.push_back(static_cast<std::size_t>(hits[i]));
  }
  std::ranges::sort(cutters);
  cutters.erase(std::ranges::unique(cutters).begin(), cutters.end());
  std::vector<Point> polar = solid_.sliced(chosen(candidates.normals, cutters), centre_);
  polar.insert(polar.end(), planes_.begin(), planes_.end());
  enclose(polar);
}

void Cull::enclose(const std::vector<Point>& polar) {
  const std::optional<Polytope> hull = polytope_of(polar, d_, context_);
  if (!hull) throw NumericalError("the half-spaces do not enclose a body");
  planes_ = chosen(polar, hull->vertices);
  vertices_ = polar_vertices(*hull);
}

Table<float> Cull::rounded(const std::vector<Point>& points) const {
  Table<float> table(points.size(), d_);
  for (int i = 0; i < table.rows(); ++i) table.row(i) = vec(points[i]).head(d_).cast<float>();
  return table;
}

}  // namespace metamerism::detail
