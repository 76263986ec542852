// Quick proofs that a colour is, or is not, that of a reflectance in a narrowed set.
#pragma once

#include "problem/box.hpp"
#include "problem/sieve.hpp"

namespace metamerism::detail {

class Certificates {
 public:
  // `allowed` must be filled in, and outlive this.
  Certificates(const Matrix& first, const Allowed& allowed, const Vector& tolerance);

  // A colour that is not finite is outside.
  [[nodiscard]] std::vector<Verdict> sift(const Matrix& colours) const;

 private:
  // The colours of all reflectances between two bounds, each with `floor` added.
  struct Solid {
    Solid(const Matrix& first, const Allowed& bounds, const Vector& tolerance, Vector added)
        : box(first, Matrix(first.rows(), 0), bounds, tolerance),
          sieve(box.pair()),
          floor(std::move(added)) {}
    // Gives the verdict `wanted` to those of the open rows that earn it, and closes them.
    void settle(Verdict wanted, const Matrix& colours, std::vector<int>& open,
                std::vector<Verdict>& verdicts) const;

    Box box;
    Sieve sieve;
    Vector floor;
  };

  void add_blurred(const Matrix& first, double floor, double window);
  void find_smoothest(const Matrix& first);
  [[nodiscard]] bool smoothest_is_allowed(const Vector& colour) const;

  const Allowed& allowed_;
  Vector units_, tolerance_;

  // What no reflectance within the set's bounds gives is outside.
  Solid outer_;

  // With a slope alone, what a blurred reflectance gives is inside.
  std::vector<std::unique_ptr<Solid>> blurred_;

  // With a basis, a colour is inside if the smoothest spectrum that gives it is allowed. That is a
  // linear map of the colour. It may give another colour, if the basis is too small for this one.
  ColumnTable<double> smoothest_;
  Matrix colour_of_smoothest_;
};

}  // namespace metamerism::detail
