// The reflectances between two bounds that change by at most a given step from one wavelength to
// the next.
#pragma once

#include "problem/column_generation.hpp"

namespace metamerism::detail {

class LimitedSlope : public ColumnSet {
 public:
  LimitedSlope(const ScaledSystems& systems, const Allowed& allowed);

  [[nodiscard]] std::shared_ptr<const Metamers> metamers_of(const Target& target,
                                                            const Context& context) const override;
  JointColour farthest(const JointColour& normal, double* reflectance) const override;

 private:
  // Reflectances are whole numbers of a tiny unit here, so that steps add up with no rounding.
  using Level = std::int64_t;

  // At one wavelength.
  struct Limit {
    Level lower, upper;
    Level step;  // from the wavelength before
  };

  // For each wavelength, the reflectance there that is best for its cost and those before.
  void find_peaks(const double* costs, Level* peaks) const;
  void follow_peaks(const Level* peaks, double* reflectance) const;

  ColumnTable<double> columns_;
  Vector lower_, upper_;
  double unit_;
  std::vector<Limit> limits_;
  bool empty_ = false;
};

}  // namespace metamerism::detail
