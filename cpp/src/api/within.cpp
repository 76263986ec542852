// About the centroid, a point x is inside if p . x <= 1 for every face, where p is the face's
// normal over its distance. The p are sorted into bins by direction, and a bin is passed over if no
// point of the box around it could fail that test.
#include "api/within.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algebra/span.hpp"
#include "base/context.hpp"
#include "base/point.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// What is let pass, besides the rounding of the colours: a share of the body's thickness. A flat
// body's plane is known less well, as a share of the size of its colours and of each channel's.
constexpr double kHullRounding = 1e-9;
constexpr double kFlatTilt = 1e-10;
constexpr double kFlatThickness = 1e-12;

constexpr Eigen::Index kPointsWorthBins = 16;
constexpr Eigen::Index kFacesForAxes = 1000;  // a sample of so many gives the shape of all
// The square of the number of bins, over that of the faces, at which a search is quickest.
constexpr double kBinsSquaredPerFace = 5;
constexpr std::size_t kPointsPerTask = 128;  // each about a millisecond
constexpr std::size_t kFacesPerTask = 32'768;

using Eigen::Vector4d;

Vector4d padded_row(const MatrixView& rows, Eigen::Index i, Eigen::Index m) {
  Vector4d result = Vector4d::Zero();
  for (Eigen::Index c = 0; c < m; ++c) result[c] = rows(i, c);
  return result;
}

// The p of each face, for points that are measured in `units`. It lets `rounding` pass in each
// channel.
class Polar {
 public:
  Polar(const MatrixView& equations, Vector4d centroid, Vector4d rounding, Vector4d units)
      : equations_(equations),
        m_(equations.cols() - 1),
        centroid_(std::move(centroid)),
        rounding_(std::move(rounding)),
        units_(std::move(units)) {}

  [[nodiscard]] Eigen::Index count() const { return equations_.rows(); }
  [[nodiscard]] Vector4d operator()(Eigen::Index i) const {
    const Vector4d normal = padded_row(equations_, i, m_);
    const double depth = std::abs(normal.dot(centroid_) + equations_(i, m_));
    return normal.cwiseProduct(units_) /
           (depth * (1 + kHullRounding) + normal.cwiseAbs().dot(rounding_));
  }

 private:
  const MatrixView& equations_;
  Eigen::Index m_;
  Vector4d centroid_, rounding_, units_;
};

class Bins {
 public:
  // With `across` 0, all the faces are in one bin.
  Bins(const Polar& polar, int m, int across, const Context& context) : m_(m), across_(across) {
    if (across > 0) find_axes(polar);
    const int count =
        across > 0 ? 2 * m * static_cast<int>(std::lround(std::pow(across, m - 1))) : 1;
    bins_.resize(count);
    std::vector<int> numbers(polar.count());
    faces_.resize(polar.count(), kMaxSecond);
    context.in_chunks(polar.count(), kFacesPerTask, [&](std::size_t first, std::size_t last) {
      for (auto i = static_cast<Eigen::Index>(first); std::cmp_less(i, last); ++i) {
        const Vector4d p = to_round_ * polar(i);
        faces_.row(i) = p;
        numbers[i] = bin_of(p);
      }
    });
    for (Eigen::Index i = 0; i < polar.count(); ++i) {
      Bin& bin = bins_[numbers[i]];
      bin.low = bin.low.cwiseMin(faces_.row(i).transpose());
      bin.high = bin.high.cwiseMax(faces_.row(i).transpose());
      ++bin.end;
    }
    for (std::size_t total = 0; Bin& bin : bins_)
      bin.first = total, total += std::exchange(bin.end, total);
    order_.resize(numbers.size());
    for (int i = 0; i < polar.count(); ++i) order_[bins_[numbers[i]].end++] = i;
    std::erase_if(bins_, [](const Bin& bin) { return bin.first == bin.end; });
  }

  [[nodiscard]] bool holds(const Vector4d& x) const {
    const Vector4d round = from_round_ * x;
    return std::ranges::all_of(bins_, [&](const Bin& bin) {
      if (across_ > 0 &&
          bin.low.cwiseProduct(round).cwiseMax(bin.high.cwiseProduct(round)).sum() < 1)
        return true;
      bool inside = true;
      for (std::size_t i = bin.first; i < bin.end; ++i)
        inside &= round.dot(faces_.row(order_[i])) <= 1;
      return inside;
    });
  }

 private:
  struct Bin {
    Vector4d low = Vector4d::Constant(HUGE_VAL);
    Vector4d high = Vector4d::Constant(-HUGE_VAL);
    std::size_t first = 0, end = 0;
  };

  // Each axis is that of the p which lies farthest from those before, and is scaled to it.
  void find_axes(const Polar& polar) {
    Span span;
    for (int c = 0; c < m_; ++c) {
      Vector4d longest = Vector4d::Zero();
      for (Eigen::Index i = 0; i < polar.count(); i += 1 + polar.count() / kFacesForAxes) {
        const Vector4d rest = span.remainder(span.remainder(polar(i)));
        if (rest.squaredNorm() > longest.squaredNorm()) longest = rest;
      }
      if (longest.isZero(0)) longest = vec(span.outside(m_));
      span.add(longest);
      to_round_.row(c) = longest / longest.squaredNorm();
      from_round_.row(c) = longest;
    }
  }

  // A square on one face of a cube.
  [[nodiscard]] int bin_of(const Vector4d& p) const {
    if (across_ == 0) return 0;
    int axis = 0;
    const double largest = p.cwiseAbs().maxCoeff(&axis);
    int bin = 2 * axis + (p[axis] > 0 ? 1 : 0);
    for (int c = 1; c < m_; ++c) {
      const double place = (p[(axis + c) % m_] / largest + 1) / 2 * across_;
      bin = bin * across_ + (place > 0 ? static_cast<int>(std::min(place, across_ - 1.0)) : 0);
    }
    return bin;
  }

  int m_, across_;
  Eigen::Matrix4d to_round_ = Eigen::Matrix4d::Identity();
  Eigen::Matrix4d from_round_ = Eigen::Matrix4d::Identity();
  std::vector<Bin> bins_;
  std::vector<int> order_;  // of the faces, bin after bin
  Eigen::Matrix<double, Eigen::Dynamic, kMaxSecond, Eigen::RowMajor> faces_;
};

// How far a colour of the mesh may be off in each channel.
Vector4d rounding_of(const MatrixView& vertices, const VectorView& units, bool flat) {
  const Eigen::Index m = units.size();
  Vector4d low = padded_row(vertices, 0, m);
  Vector4d high = low;
  for (Eigen::Index i = 1; i < vertices.rows(); ++i) {
    low = low.cwiseMin(padded_row(vertices, i, m));
    high = high.cwiseMax(padded_row(vertices, i, m));
  }
  const Vector4d channels = padded_row(units.transpose(), 0, m);
  // A normal tilts by its rounding, which tells across the whole length of a thin body.
  double length = 0;
  for (Eigen::Index c = 0; c < m; ++c) length = std::max(length, (high[c] - low[c]) / units[c]);
  const Vector4d size = low.cwiseAbs().cwiseMax(high.cwiseAbs()) + length * channels;
  return flat ? Vector4d(kFlatTilt * size + kFlatThickness * channels)
              : Vector4d(kColourRounding * size);
}

}  // namespace

Column<bool> within(const MatrixView& vertices, const MatrixView& equations,
                    const VectorView& centroid, const VectorView& units, bool flat,
                    const MatrixView& points, const Control& control) {
  const auto m = static_cast<int>(centroid.size());
  if (m < 1 || m > kMaxSecond || vertices.rows() == 0 || vertices.cols() != m ||
      equations.cols() != m + 1 || units.size() != m || points.cols() != m) {
    throw std::invalid_argument("the points need one value for each channel of the body");
  }
  const Vector4d centre = padded_row(centroid.transpose(), 0, m);
  Vector4d scale = Vector4d::Ones();
  scale.head(m) = units;
  const double wanted =
      std::sqrt(static_cast<double>(equations.rows()) * kBinsSquaredPerFace) / (2 * m);
  const bool binned = !flat && m > 1 && points.rows() >= kPointsWorthBins;
  const Context context(control);
  const Bins bins({equations, centre, rounding_of(vertices, units, flat), scale}, m,
                  binned ? static_cast<int>(std::pow(wanted, 1.0 / (m - 1))) : 0, context);
  Column<bool> inside(points.rows());
  context.in_chunks(points.rows(), kPointsPerTask, [&](std::size_t first, std::size_t last) {
    for (auto i = static_cast<Eigen::Index>(first); std::cmp_less(i, last); ++i)
      inside[i] = points.row(i).allFinite() &&
                  bins.holds((padded_row(points, i, m) - centre).cwiseQuotient(scale));
  });
  return inside;
}

}  // namespace metamerism::detail
