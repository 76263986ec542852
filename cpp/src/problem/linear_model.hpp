// The reflectances in the span of a basis (Finlayson and Morovic, 2005), within bounds and perhaps
// of limited slope. The unknowns are the d coefficients, and each limit is a row of inequalities.
#pragma once

#include "linprog/inequalities/table.hpp"
#include "problem/narrowed.hpp"

namespace metamerism::detail {

// Orthonormal columns with the same span.
Matrix orthonormal_basis(const Matrix& basis);

class LinearModel : public NarrowedSet {
 public:
  // The basis of `allowed` must be orthonormal.
  LinearModel(const ScaledSystems& systems, const Allowed& allowed);

  [[nodiscard]] std::shared_ptr<const Metamers> metamers_of(const Target& target,
                                                            const Context& context) const override;

 private:
  class OfColour;

  void thin(int stride, int channels);

  int q_;
  // The reflectance at each wavelength, then the first colour, then any steps.
  InequalityTable table_;
  Vector lower_, upper_;                                      // each colour fills in its own
  Eigen::Matrix<double, Eigen::Dynamic, kMaxSecond> second_;  // the colour of each basis spectrum
  ActiveSet cold_;

  // On a fine grid, some of those rows. The first few are those of `cold_`.
  std::vector<std::int32_t> thinned_rows_;
  std::optional<InequalityTable> thinned_;
};

}  // namespace metamerism::detail
