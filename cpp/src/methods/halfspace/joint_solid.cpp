#include "methods/halfspace/joint_solid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/orthonormal.hpp"
#include "base/host.hpp"
#include "kernels/products.hpp"
#include "problem/bands.hpp"

namespace metamerism::detail {
namespace {

constexpr std::size_t kCacheBytes = std::size_t{320} << 20U;  // 10^7 half-spaces in six channels

// Fewer bands leave more half-spaces that need their true offsets.
constexpr int kCullingBands = 40;
// An offset in float32 is off by up to this for each term of its sum, and for about ten more.
constexpr float kErrorPerTerm = 2e-7F;
constexpr int kOtherTerms = 10;
// Drawing the half-spaces is about this share of the time of a first body.
constexpr double kShareOfTime = 0.7;

// Takes a reduced row [a' b'] to the given row [a b].
Matrix lift_of(const Reduction& reduction) {
  const Matrix& first = reduction.first_back;
  const Matrix& second = reduction.second_back;
  Matrix lift = Matrix::Zero(first.rows() + second.rows(), first.cols() + second.cols());
  lift.topLeftCorner(first.rows(), first.cols()) = first;
  lift.topRightCorner(first.rows(), second.cols()) = product(first, reduction.regression);
  lift.bottomRightCorner(second.rows(), second.cols()) = second;
  return lift;
}

}  // namespace

JointSolid::JointSolid(std::shared_ptr<const Generators> generators, const Matrix& lift,
                       const HalfSpace& method, std::size_t bytes, const Context& context)
    : generators_(std::move(generators)),
      bands_(
          joined_into_bands(generators_->rows(), generators_->rows(), kCullingBands).cast<float>()),
      sphere_(method.orthonormal ? Sphere(method.seed, generators_->width())
                                 : Sphere(method.seed, lift)),
      samples_(method.samples),
      margin_(kErrorPerTerm * static_cast<float>(bands_.rows() + kOtherTerms)) {
  const std::size_t kept = std::min<std::size_t>(blocks(), bytes / (block_size() * sizeof(float)));
  stored_.resize(kept * block_size());
  context.parallel(kept, [&](std::size_t number) {
    draw(static_cast<std::int64_t>(number), &stored_[number * block_size()]);
    context.report(kShareOfTime * static_cast<double>(number) / static_cast<double>(blocks()));
  });
}

std::size_t JointSolid::block_size() const {
  return std::size_t{kSphereBlock} * (generators_->width() + 1);
}

Columns<float> JointSolid::view(std::int64_t number, const float* data) const {
  const auto count = std::min<std::int64_t>(kSphereBlock, samples_ - number * kSphereBlock);
  return {data, static_cast<int>(count), generators_->width() + 1, kSphereBlock};
}

void JointSolid::draw(std::int64_t number, float* out) const {
  sphere_.draw(number, out);
  Columns<float> normals = view(number, out);
  --normals.width;
  kernels<ProductKernels>().float32_offsets(normals, rows_of(bands_),
                                            out + block_size() - kSphereBlock);
}

Columns<float> JointSolid::block(std::int64_t number, Aligned<float>& scratch) const {
  const std::size_t first = number * block_size();
  if (first < stored_.size()) return view(number, &stored_[first]);
  scratch.resize(block_size());
  draw(number, scratch.data());
  return view(number, scratch.data());
}

std::vector<Point> JointSolid::sliced(const std::vector<Normal>& normals,
                                      const Vector& centre) const {
  const int width = generators_->width();
  ColumnTable<double> table(static_cast<int>(normals.size()), width);
  for (int i = 0; i < table.count(); ++i) {
    for (int c = 0; c < width; ++c) table.matrix()(i, c) = normals[i][c * kSphereBlock];
  }
  Vector offsets(table.stride());
  kernels<ProductKernels>().offsets(table.view(), rows_of(generators_->rows()), offsets.data());
  const Vector slack = offsets.head(table.count()) - table.matrix() * centre;
  if (!(slack.array() > 0).all())
    throw NumericalError("no point strictly inside the body was found");

  std::vector<Point> polar(normals.size());
  for (int i = 0; i < table.count(); ++i) {
    for (int c = 0; c < dimension(); ++c)
      polar[i][c] = table.matrix()(i, generators_->n() + c) / slack[i];
  }
  return polar;
}

JointSolidCache::~JointSolidCache() {
  const Shelf* const shelf = shelf_;
  if (shelf != nullptr && shelf->process == process_number()) delete shelf;
}

// A forked child may have inherited the shelf while another thread held it and was changing it. So
// it makes its own, and takes over the solids only if no thread was.
JointSolidCache::Shelf& JointSolidCache::own_shelf() {
  Shelf* known = shelf_;
  if (known != nullptr && known->process == process_number()) return *known;
  auto made = std::make_unique<Shelf>();
  made->process = process_number();
  if (known != nullptr) {
    if (const std::unique_lock hold(known->mutex, std::try_to_lock); hold)
      made->solids = known->solids;
  }
  return shelf_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
}

std::shared_ptr<const JointSolid> JointSolidCache::get(const Pair& pair, const HalfSpace& method,
                                                       const Context& context) {
  Shelf& shelf = own_shelf();
  const auto hold = context.lock(shelf.mutex);
  auto& solids = shelf.solids;
  const auto found = std::ranges::find_if(solids, [&](const auto& entry) {
    const HalfSpace& other = entry.first;
    return other.samples == method.samples && other.orthonormal == method.orthonormal &&
           other.seed == method.seed;
  });
  if (found != solids.end()) {
    solids.splice(solids.begin(), solids, found);
    return solids.front().second;
  }

  const Reduction& reduction = pair.reduction();
  const std::size_t needed = method.samples * (reduction.generators->width() + 1) * sizeof(float);
  std::size_t total = needed;
  solids.remove_if([&](const auto& entry) {
    total += entry.second->bytes();
    return total > kCacheBytes;
  });
  solids.emplace_front(
      method, std::make_shared<JointSolid>(reduction.generators, lift_of(reduction), method,
                                           kCacheBytes, context));
  return solids.front().second;
}

HalfSpaces given_halfspaces(const Pair& pair, const HalfSpace& method, const Context& context) {
  const Reduction& reduction = pair.reduction();
  const int width = reduction.generators->width();
  const Matrix lift = lift_of(reduction);
  const Matrix flat = complement(lift, pair.units());
  const Eigen::Index samples = width > 0 ? method.samples : 0;
  HalfSpaces out{Matrix(samples + 2 * flat.rows(), lift.cols()), Vector(samples + 2 * flat.rows())};
  out.normals.bottomRows(2 * flat.rows()) << flat, -flat;
  out.offsets.tail(2 * flat.rows()) =
      product(out.normals.bottomRows(2 * flat.rows()), pair.rows().transpose())
          .cwiseMax(0)
          .rowwise()
          .sum();

  // A reduced row is a given row times `map`, so a reduced normal k is map * k.
  Matrix map = Matrix::Zero(lift.cols(), width);
  map.topLeftCorner(pair.n(), reduction.first_map.cols()) = reduction.first_map;
  map.topRightCorner(pair.n(), reduction.second_map.cols()) =
      -product(reduction.regression, reduction.second_map);
  map.bottomRightCorner(pair.m(), reduction.second_map.cols()) = reduction.second_map;
  const Sphere sphere = method.orthonormal ? Sphere(method.seed, width) : Sphere(method.seed, lift);
  context.parallel(blocks_for(samples), [&](std::size_t number) {
    ColumnTable<float> drawn(kSphereBlock, width);
    sphere.draw(static_cast<std::int64_t>(number), drawn.data());
    const auto first = static_cast<Eigen::Index>(number) * kSphereBlock;
    const Eigen::Index count = std::min<Eigen::Index>(kSphereBlock, samples - first);
    auto normals = out.normals.middleRows(first, count);
    normals = product(drawn.matrix().topRows(count).cast<double>(), map.transpose());
    normals.rowwise().normalize();
    Vector offsets(kSphereBlock);
    kernels<ProductKernels>().offsets(ColumnTable<double>(normals).view(), rows_of(pair.rows()),
                                      offsets.data());
    out.offsets.segment(first, count) = offsets.head(count);
    context.report(static_cast<double>(first) / static_cast<double>(samples));
  });
  return out;
}

}  // namespace metamerism::detail
