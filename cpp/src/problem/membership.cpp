#include "problem/membership.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "algebra/orthonormal.hpp"
#include "base/tolerances.hpp"

namespace metamerism::detail {
namespace {

// Wolfe's method ends after about as many steps as there are samples in the mean, which is at most
// q + 1.
constexpr int kStepsPerWavelength = 10;

// Some samples less the reflectance, and the weighted mean of them that is nearest to 0 (Wolfe,
// 1976).
class NearestMean {
 public:
  explicit NearestMean(Eigen::Index q) : q_(q) {}

  [[nodiscard]] Eigen::VectorXd point() const {
    Eigen::VectorXd sum = Eigen::VectorXd::Zero(q_);
    for (const Member& member : members_) sum += member.weight * member.column.head(q_);
    return sum;
  }

  // Takes in a sample, and drops those that the nearest mean then has no use for.
  void add(const Eigen::VectorXd& difference) {
    Member& added = members_.emplace_back();
    added.column.setOnes(q_ + 1);
    added.column.head(q_) = difference;
    for (std::size_t changed = members_.size() - 1;;) {
      factorise_from(changed);
      const std::vector<double> best = nearest_in_plane();
      double step = 1;
      changed = members_.size();
      for (std::size_t i = 0; i < members_.size(); ++i) {
        const double weight = members_[i].weight;
        if (best[i] < 0 && weight < step * (weight - best[i]))
          step = weight / (weight - best[i]), changed = i;
      }
      for (std::size_t i = 0; i < members_.size(); ++i)
        members_[i].weight += step * (best[i] - members_[i].weight);
      if (changed == members_.size()) return;
      members_.erase(members_.begin() + static_cast<std::ptrdiff_t>(changed));
    }
  }

 private:
  // The columns have a last entry of 1, and are kept as Q R.
  struct Member {
    double weight = 0;
    Eigen::VectorXd column;
    Eigen::VectorXd shares;  // its column of R
  };

  void factorise_from(std::size_t first) {
    if (axes_.rows() < std::ssize(members_))
      axes_.conservativeResize(2 * std::ssize(members_), q_ + 1);
    for (auto i = static_cast<Eigen::Index>(first); i < std::ssize(members_); ++i) {
      Member& member = members_[i];
      Vector axis = member.column;
      member.shares.resize(i + 1);
      member.shares.head(i) = remove_parts(axes_.topRows(i), axis);
      member.shares[i] = axis.norm();
      axes_.row(i) = axis / member.shares[i];
    }
  }

  // With weights of any sign. They are the least-squares fit of the columns to (0, 1), rescaled.
  [[nodiscard]] std::vector<double> nearest_in_plane() const {
    std::vector<double> weights;
    weights.reserve(members_.size());
    for (Eigen::Index i = 0; i < std::ssize(members_); ++i) weights.push_back(axes_(i, q_));
    double total = 0;
    for (auto i = std::ssize(members_) - 1; i >= 0; --i) {
      total += weights[i] /= members_[i].shares[i];
      for (Eigen::Index l = 0; l < i; ++l) weights[l] -= weights[i] * members_[i].shares[l];
    }
    for (double& weight : weights) weight /= total;
    return weights;
  }

  Eigen::Index q_;
  std::vector<Member> members_;
  Matrix axes_;  // Q, as a row for each member, and some spare rows
};

}  // namespace

double violation(const Allowed& allowed, const VectorView& reflectance) {
  const VectorView& r = reflectance;
  double most = std::max({0.0, (allowed.lower - r).maxCoeff(), (r - allowed.upper).maxCoeff()});
  if (const Eigen::Index steps = allowed.max_step.size(); steps > 0) {
    most =
        std::max(most, ((r.tail(steps) - r.head(steps)).cwiseAbs() - allowed.max_step).maxCoeff());
  }
  if (allowed.basis.size() > 0) {
    const Vector coefficients = allowed.basis.transpose() * r;
    most = std::max(most, (allowed.basis * coefficients - r).lpNorm<Eigen::Infinity>());
  }
  return most;
}

bool is_mixture(const Matrix& samples, const VectorView& reflectance, const Context& context) {
  const auto near = [](double a, double b) { return std::abs(a - b) <= kAllowedMiss; };
  for (const auto& sample : samples.rowwise()) {
    if (std::ranges::equal(sample, reflectance, near)) return true;
  }
  const double enough = kAllowedMiss * std::sqrt(reflectance.size());
  NearestMean mean(reflectance.size());
  Eigen::Index next = 0;
  for (Eigen::Index step = 0; step < kStepsPerWavelength * (reflectance.size() + 1); ++step) {
    context.poll();
    mean.add(samples.row(next).transpose() - reflectance);
    const Eigen::VectorXd miss = mean.point();
    const double distance = miss.norm();
    if (distance <= enough) return true;
    // If every sample is clear of the reflectance along the miss, so is every mean.
    const double clearance = ((samples * miss).minCoeff(&next) - reflectance.dot(miss)) / distance;
    if (!(clearance < enough / 2)) break;
  }
  return false;
}

}  // namespace metamerism::detail
