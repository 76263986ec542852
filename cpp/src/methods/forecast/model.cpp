// A Gaussian is fitted to the joint colours of the surfaces, and conditioned on the first colour.
// Surfaces of like colour weigh more, and each is first scaled towards the colour's lightness. See
// docs/forecast.md.
//
// It works in the pair's reduced channels, where none is a blend of others. A tolerance is noise in
// the first colour, even over its range.
#include "methods/forecast/model.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "algebra/orthonormal.hpp"
#include "kernels/products.hpp"
#include "methods/forecast/gaussian.hpp"

namespace metamerism::detail {
namespace {

// A surface's weight is kLeastWeight, plus a bell of this width in standard deviations of the keys.
constexpr double kBellWidth = 0.7;
constexpr float kLeastWeight = 0.02F;
// Keys are taken to be dependent within this share of their spread.
constexpr double kLeastKeyNovelty = 1e-4;

// In reflectance, as a root mean square. Surfaces nearer than the first are repeats of one. A set
// that varies by less than the second, in any way that the systems see, has only rounding there.
constexpr double kRepeat = 0.002;
constexpr double kLeastVariation = 1e-5;
// Noise alone gives more than that. So a set must also vary by this much in a few ways, which one
// colour in many shades does not.
constexpr double kLeastTrueVariation = 1e-3;
constexpr int kFewestWays = 3;

// Each of up to so many surfaces is forecast from the others, and the region is widened until it
// holds this share of them. That takes 19 at least.
constexpr int kMostTried = 512;
constexpr double kShareTried = 0.95;
constexpr int kFewestSurfaces = 20;
// If it holds more, the colour difference is taken from a Gaussian that is narrower, by up to this.
// A limit on that one number holds more unseen surfaces than the region does, and so has room to
// spare.
constexpr double kMostTightening = 0.975;
// A colour is unusual if its squared distance from the nearest surface is this many times what that
// share of the surfaces have from theirs, and is also over kLeastUnusual standard deviations
// squared.
constexpr double kTimesUnusual = 6;
constexpr double kLeastUnusual = 4;

Matrix colours_of_surfaces(const MatrixView& surfaces, const Matrix& system) {
  const Matrix packed = surfaces.outerStride() == surfaces.cols() ? Matrix() : Matrix(surfaces);
  const Rows<double> rows{packed.size() > 0 ? packed.data() : surfaces.data(),
                          static_cast<int>(surfaces.rows()), static_cast<int>(surfaces.cols())};
  Matrix colours(surfaces.rows(), system.cols());
  if (system.cols() > 0)
    kernels<ProductKernels>().colours(rows, ColumnTable<double>(system).view(), colours.data());
  return colours;
}

// Takes the mean out of each column, and returns it.
Vector centre_columns(Matrix& table) {
  const Vector mean = table.colwise().mean();
  table.rowwise() -= mean.transpose();
  return mean;
}

bool are_repeats(const Matrix& joint, Eigen::Index i, Eigen::Index j, double unit) {
  return joint.cols() > 0 &&
         (joint.row(i) - joint.row(j)).squaredNorm() < kRepeat * kRepeat * unit * unit;
}

void check_count(const Matrix& joint, double unit) {
  const int fewest = std::max(kFewestSurfaces, 3 * static_cast<int>(joint.cols()));
  std::vector<Eigen::Index> distinct;
  for (Eigen::Index i = 0; i < joint.rows() && std::ssize(distinct) < fewest; ++i) {
    if (std::ranges::none_of(distinct,
                             [&](Eigen::Index j) { return are_repeats(joint, i, j, unit); }))
      distinct.push_back(i);
  }
  if (std::ssize(distinct) < fewest) {
    throw std::invalid_argument("a forecast for these systems needs at least " +
                                std::to_string(fewest) + " different surfaces, but was given " +
                                std::to_string(distinct.size()));
  }
}

[[noreturn]] void throw_too_alike() {
  throw std::invalid_argument(
      "the surfaces are too alike for a forecast: they do not vary in every way that the two "
      "systems can see; give a more varied set");
}

// The least that `share` of any further values would stay under, as in conformal prediction.
double upper_end(std::vector<double> values, double share) {
  const auto rank =
      static_cast<std::size_t>(std::ceil(share * static_cast<double>(values.size() + 1)));
  std::ranges::sort(values);
  return values[std::min(rank, values.size()) - 1];
}

}  // namespace

SurfaceModel::SurfaceModel(const Pair& pair, const Vector& tolerance, const MatrixView& surfaces,
                           const Context& context)
    : pair_(pair),
      q_(static_cast<int>(surfaces.cols())),
      first_(pair.reduction().generators->n()),
      shading_(pair.rows().topLeftCorner(q_, pair.n()), tolerance) {
  const Matrix reduced = pair.reduction().generators->rows().topRows(q_);
  white_ = reduced.colwise().sum();
  unit_ = std::max(white_.norm(), 1.0);
  const Matrix colours = colours_of_surfaces(surfaces, pair.rows().topLeftCorner(q_, pair.n()));
  const Matrix joint = colours_of_surfaces(surfaces, reduced);
  check_count(joint, unit_);
  make_keys(colours);
  make_moments(colours, joint);
  calibrate(colours, joint, context);
}

void SurfaceModel::make_keys(const Matrix& colours) {
  Matrix keys(colours.rows(), shading_.key_width());
  for (Eigen::Index i = 0; i < keys.rows(); ++i)
    shading_.write_key(colours.row(i).data(), {}, keys.row(i).data());
  Matrix centred = keys;
  centre_columns(centred);
  key_map_ = inverse_of_factor(triangular_factor(centred, kLeastKeyNovelty)) *
             (std::sqrt(static_cast<double>(keys.rows() - 1) / 2) / kBellWidth);
  keys_ = keys.lazyProduct(key_map_).cast<float>();
}

void SurfaceModel::make_moments(const Matrix& colours, Matrix joint) {
  const Eigen::Index count = joint.rows();
  const auto width = static_cast<int>(joint.cols());
  for (Eigen::Index i = 0; i < count; ++i) joint.row(i) /= shading_.gain(colours.row(i).data(), {});
  mean_ = centre_columns(joint);

  // The generators past the wavelengths are those of the tolerance, and have a variance of 1/12.
  const Matrix& generators = pair_.reduction().generators->rows();
  const Eigen::Index misses = pair_.q() - q_;
  Matrix spread(count + misses, width);
  spread.topRows(count) = joint / std::sqrt(count);
  spread.bottomRows(misses) = generators.bottomRows(misses) / std::sqrt(12);
  factor_ = triangular_factor(spread, 0);
  const Eigen::ArrayXd variation = factor_.diagonal() / unit_;
  if (!(variation > kLeastVariation).all() ||
      (variation > kLeastTrueVariation).count() < std::min(first_, kFewestWays)) {
    throw_too_alike();
  }
  inverse_ = inverse_of_factor(factor_);

  const Matrix noise = spread.bottomRows(misses).lazyProduct(inverse_);
  for (int row = 0; row < width; ++row) {
    for (int c = 0; c <= row; ++c)
      noise_.push_back(static_cast<float>(noise.col(row).dot(noise.col(c))));
  }
  moments_.setZero(count, round_up(triangle_size(width + 1), kMomentsAtOnce));
  Vector u = Vector::Ones(width + 1);
  for (Eigen::Index i = 0; i < count; ++i) {
    u.tail(width) = joint.row(i).lazyProduct(inverse_);
    for (int row = 0, place = 0; row <= width; ++row) {
      for (int c = 0; c <= row; ++c) moments_(i, place++) = static_cast<float>(u[row] * u[c]);
    }
  }
}

void SurfaceModel::calibrate(const Matrix& colours, const Matrix& joint, const Context& context) {
  const Eigen::Index count = colours.rows();
  const Eigen::Index tried = std::min<Eigen::Index>(count, kMostTried);
  std::vector<double> scores(tried);
  std::vector<double> distances(tried);
  const Context inner = tried < count ? context.silent() : context.serial();
  inner.in_chunks(tried, kFittedAtOnce, [&](std::size_t first, std::size_t last) {
    const auto lanes = static_cast<int>(last - first);
    const auto surface_in = [&](int lane) {
      return static_cast<Eigen::Index>(first + lane) * count / tried;
    };
    std::vector<FittedLanes> kept(count);
    GaussianBlock block;
    for (int lane = 0; lane < lanes; ++lane) {
      const Eigen::Index own = surface_in(lane);
      for (Eigen::Index i = 0; i < count; ++i)
        kept[i][lane] = are_repeats(joint, i, own, unit_) ? 0 : 1;
      enter(colours.row(own).data(), {}, lane, block);
    }
    Aligned<float> scratch;
    fit(kept.data(), block, scratch);
    for (int lane = 0; lane < lanes; ++lane) {
      scores[first + lane] = score(surface_in(lane), lane, block);
      distances[first + lane] = block.nearest[lane];
    }
  });
  farthest_usual_ = std::max(kTimesUnusual * upper_end(distances, kShareTried),
                             kLeastUnusual / (2 * kBellWidth * kBellWidth));
  if (dimension() == 0) return;
  const double needed = upper_end(scores, kShareTried) / radius_holding(kShareTried, dimension());
  widening_ = std::max(needed, 1.0);
  tightening_ = std::clamp(needed, kMostTightening, 1.0);
  if (widening_ == HUGE_VAL) throw_too_alike();
}

double SurfaceModel::score(Eigen::Index surface, int lane, const GaussianBlock& block) const {
  Eigen::Vector4d standard = Eigen::Vector4d::Zero();
  for (int row = 0; row < dimension(); ++row) {
    double rest = moments_(surface, triangle_size(1 + first_ + row)) - block.centre[row][lane];
    for (int c = 0; c < row; ++c) rest -= block.root[triangle_size(row) + c][lane] * standard[c];
    standard[row] = rest / block.root[triangle_size(row) + row][lane];
  }
  return standard.allFinite() ? standard.norm() : HUGE_VAL;
}

void SurfaceModel::fit(const FittedLanes* kept, GaussianBlock& block,
                       Aligned<float>& scratch) const {
  scratch.resize(kFittedAtOnce * keys_.rows());
  kernels<ForecastKernels>().fit(
      {rows_of(keys_), rows_of(moments_), first_, dimension(), noise_.data(), kLeastWeight}, kept,
      block, scratch.data());
}

SurfaceModel::Entry SurfaceModel::enter(const double* colour, Shade shade, int lane,
                                        GaussianBlock& block) const {
  std::array<double, kMaxFirst> key;
  shading_.write_key(colour, shade, key.data());
  for (int c = 0; c < key_map_.cols(); ++c) {
    double sum = 0;
    for (int b = 0; b <= c; ++b) sum += key[b] * key_map_(b, c);
    block.keys[c][lane] = static_cast<float>(sum);
  }
  Entry entry{shade, shade.scale * shading_.gain(colour, shade), {}};
  const double per_size = entry.size > 0 ? 1 / entry.size : 0;
  block.noise_scale[lane] = static_cast<float>(pair_.q() > q_ ? per_size * per_size : 0);
  const Matrix& first_map = pair_.reduction().first_map;
  for (int c = 0; c < first_; ++c) {
    double reduced = -(1 - shade.scale) * shade.anchor * white_[c];
    for (int b = 0; b < pair_.n(); ++b) reduced += colour[b] * first_map(b, c);
    double rest = per_size * reduced - mean_[c];
    for (int b = 0; b < c; ++b) rest -= entry.known[b] * factor_(b, c);
    entry.known[c] = rest * inverse_(c, c);
    block.known[c][lane] = static_cast<float>(entry.known[c]);
  }
  return entry;
}

Landing SurfaceModel::leave(const double* colour, const Entry& entry, int lane,
                            const GaussianBlock& block) const {
  const Reduction& reduction = pair_.reduction();
  const Shade shade = entry.shade;
  Landing landing{.centre = Eigen::Vector4d::Zero(),
                  .root = Eigen::Matrix4d::Zero(),
                  .volume_scale = reduction.volume_scale,
                  .tightening = tightening_,
                  .shade = shade,
                  .unusual = entry.size > 0 && block.nearest[lane] > farthest_usual_};
  for (int b = 0; b < pair_.n(); ++b) {
    for (int c = 0; c < pair_.m(); ++c) landing.centre[c] += colour[b] * reduction.regression(b, c);
  }
  for (int row = 0; row < dimension(); ++row) {
    const int place = first_ + row;
    double centre = mean_[place];
    Eigen::RowVector4d root = Eigen::RowVector4d::Zero();
    for (int b = 0; b < first_; ++b) centre += entry.known[b] * factor_(b, place);
    for (int b = 0; b <= row; ++b) {
      const double weight = factor_(first_ + b, place);
      centre += weight * block.centre[b][lane];
      for (int c = 0; c <= b; ++c) root[c] += weight * block.root[triangle_size(b) + c][lane];
    }
    centre = (1 - shade.scale) * shade.anchor * white_[place] + entry.size * centre;
    root *= widening_ * entry.size;
    landing.volume_scale *= root[row];
    for (int c = 0; c < pair_.m(); ++c) {
      landing.centre[c] += centre * reduction.second_back(row, c);
      landing.root.row(c) += reduction.second_back(row, c) * root;
    }
  }
  return landing;
}

std::vector<Landing> SurfaceModel::landings(const MatrixView& colours,
                                            const Context& context) const {
  std::vector<Landing> found;
  found.reserve(colours.rows());
  Aligned<float> scratch;
  GaussianBlock block;
  std::array<Entry, kFittedAtOnce> entries;
  for (Eigen::Index first = 0; first < colours.rows(); first += kFittedAtOnce) {
    if (keys_.rows() > kMostTried) context.poll();
    const auto lanes =
        static_cast<int>(std::min<Eigen::Index>(kFittedAtOnce, colours.rows() - first));
    for (int lane = 0; lane < lanes; ++lane) {
      const double* const colour = colours.row(first + lane).data();
      entries[lane] = enter(colour, shading_.shade_of(colour), lane, block);
    }
    fit(nullptr, block, scratch);
    for (int lane = 0; lane < lanes; ++lane)
      found.push_back(leave(colours.row(first + lane).data(), entries[lane], lane, block));
  }
  return found;
}

}  // namespace metamerism::detail
