// The reflectance in a box that gives a colour with the least sum of squared steps.
#pragma once

#include "linprog/smoothest/smoothest.hpp"
#include "problem/box.hpp"

namespace metamerism::detail {

class SmoothMetamers {
 public:
  // The box must outlive this, and have been made with these bounds and this tolerance.
  SmoothMetamers(const Box& box, const Allowed& allowed, const Vector& tolerance);

  // For a colour inside the solid, given less the box's corner. False if it needs `surely`.
  bool quickly(const VectorView& rest, double* reflectance) const;
  // Writes nothing if no reflectance gives the colour.
  void surely(const Vector& colour, double* reflectance, const Context& context) const;

 private:
  void write(const double* t, double* reflectance) const;

  const Box& box_;
  SmoothProgram program_;
  SmoothestMap map_;
  Eigen::ArrayXd upper_;
};

}  // namespace metamerism::detail
