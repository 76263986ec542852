#include "problem/certificates.hpp"

#include "algebra/orthonormal.hpp"
#include "base/tolerances.hpp"
#include "kernels/products.hpp"

namespace metamerism::detail {
namespace {

// As shares of the range of reflectance. A narrow window allows the sharp peaks of dark colours.
constexpr std::array kWindows{1.0, 0.5, 0.25, 0.125};
constexpr int kBlurredCells = 48;  // as many as the sieve's quickest search takes
// The cost of a squared reflectance beside that of a squared step, as a flat grey has no steps.
constexpr double kLevelCost = 1e-7;
// A channel this near a blend of the others, within the basis, is not met by itself.
constexpr double kLeastIndependent = 1e-8;

// The bounds that every allowed reflectance keeps.
Allowed envelope_of(const Allowed& allowed) {
  Allowed bounds;
  const Matrix& samples = allowed.mixtures;
  bounds.lower = samples.size() > 0 ? Vector(samples.row(0)) : allowed.lower;
  bounds.upper = samples.size() > 0 ? Vector(samples.row(0)) : allowed.upper;
  for (const auto& sample : samples.rowwise()) {
    bounds.lower = bounds.lower.cwiseMin(sample.transpose());
    bounds.upper = bounds.upper.cwiseMax(sample.transpose());
  }
  return bounds;
}

}  // namespace

Certificates::Certificates(const Matrix& first, const Allowed& allowed, const Vector& tolerance)
    : allowed_(allowed),
      units_(channel_units(first, Matrix(first.rows(), 0))),
      tolerance_(tolerance),
      outer_(first, envelope_of(allowed), tolerance, Vector::Zero(first.cols())) {
  if (allowed.basis.size() > 0) {
    find_smoothest(first);
  } else if (allowed.max_step.size() > 0) {
    const double floor = allowed.lower.maxCoeff();
    const double range = allowed.upper.minCoeff() - floor;
    for (const double share : kWindows) {
      if (range > 0) add_blurred(first, floor, share * range);
    }
  }
}

// Lay the wavelengths along a line, each as far from the last as its step allows. Let t be from 0
// to 1 along that line, and r_j a floor plus the integral of t over a window from wavelength j.
// Then r keeps every step, and rises above the floor by at most the window's width.
void Certificates::add_blurred(const Matrix& first, double floor, double window) {
  const Vector steps = allowed_.max_step.cwiseMin(window);
  const double cell = (steps.sum() + window) / kBlurredCells;
  Matrix cells = Matrix::Zero(kBlurredCells, first.cols());
  double start = 0;
  for (Eigen::Index j = 0; j < first.rows(); ++j) {
    if (j > 0) start += steps[j - 1];
    for (int k = 0; k < kBlurredCells; ++k) {
      const double overlap = std::min(start + window, (k + 1) * cell) - std::max(start, k * cell);
      if (overlap > 0) cells.row(k) += overlap * first.row(j);
    }
  }
  Allowed any;
  any.lower.setZero(kBlurredCells);
  any.upper.setOnes(kBlurredCells);
  auto solid = std::make_unique<Solid>(cells, any, tolerance_, floor * first.colwise().sum());
  // The sieve lets redundant channels disagree by more than the set does.
  if (solid->box.pair().reduction().generators->n() == first.cols())
    blurred_.push_back(std::move(solid));
}

// In coordinates where roughness is length, it is the shortest solution of the colour's equations.
void Certificates::find_smoothest(const Matrix& first) {
  const Matrix& basis = allowed_.basis;
  const Eigen::Index steps = basis.rows() - 1;
  Matrix roughness(steps + basis.cols(), basis.cols());
  roughness.topRows(steps) = basis.bottomRows(steps) - basis.topRows(steps);
  roughness.bottomRows(basis.cols()) =
      std::sqrt(kLevelCost) * Matrix::Identity(basis.cols(), basis.cols());
  const Matrix axes = inverse_of_factor(triangular_factor(roughness, 0));
  const Matrix equations =
      accurate_product(axes.transpose(), accurate_product(basis.transpose(), first));
  const Matrix spectra =
      accurate_product(basis, accurate_product(axes, dual_columns(equations, kLeastIndependent)));
  smoothest_ = ColumnTable<double>(spectra);
  colour_of_smoothest_ = accurate_product(first.transpose(), spectra);
}

bool Certificates::smoothest_is_allowed(const Vector& colour) const {
  const Eigen::ArrayXd miss = colour_of_smoothest_.lazyProduct(colour) - colour;
  if (!(miss.abs() <= (tolerance_ + kFeasible * units_).array()).all()) return false;
  Eigen::ArrayXd padded(smoothest_.stride());
  kernels<ProductKernels>().along(smoothest_.view(), colour.data(), padded.data());
  const auto r = padded.head(smoothest_.count());
  const Eigen::Index steps = allowed_.max_step.size();
  return (r >= allowed_.lower.array() && r <= allowed_.upper.array()).all() &&
         ((r.tail(steps) - r.head(steps)).abs() <= allowed_.max_step.array()).all();
}

void Certificates::Solid::settle(Verdict wanted, const Matrix& colours, std::vector<int>& open,
                                 std::vector<Verdict>& verdicts) const {
  const Matrix rests = box.less_corner(colours(open, Eigen::all).rowwise() - floor.transpose());
  const std::vector<Verdict> found = sieve.sift(rests);
  for (std::size_t i = 0; i < open.size(); ++i) {
    if (found[i] == wanted) verdicts[open[i]] = wanted;
  }
  std::erase_if(open, [&](int i) { return verdicts[i] == wanted; });
}

std::vector<Verdict> Certificates::sift(const Matrix& colours) const {
  std::vector<Verdict> verdicts(colours.rows(), Verdict::kInside);
  std::vector<int> open;
  for (int i = 0; i < colours.rows(); ++i) {
    if (smoothest_.count() > 0 && smoothest_is_allowed(colours.row(i))) continue;
    verdicts[i] = Verdict::kUndecided;
    open.push_back(i);
  }
  outer_.settle(Verdict::kOutside, colours, open, verdicts);
  for (const auto& solid : blurred_) solid->settle(Verdict::kInside, colours, open, verdicts);
  return verdicts;
}

}  // namespace metamerism::detail
