// Decides, for many colours at once, those that are not within rounding of the solid's surface.
#pragma once

#include <vector>

#include "linprog/sieve/sift.hpp"
#include "problem/pair.hpp"

namespace metamerism::detail {

enum class Verdict : std::uint8_t { kUndecided, kInside, kOutside };

class Sieve {
 public:
  // For the solid of the pair's first system. The pair must outlive this.
  explicit Sieve(const Pair& pair);

  // A colour that is not finite is outside.
  [[nodiscard]] std::vector<Verdict> sift(const MatrixView& colours) const;
  // Quicker, but it leaves undecided most that are outside, and those inside that are near the
  // surface.
  [[nodiscard]] std::vector<Verdict> sift_roughly(const MatrixView& colours) const;

 private:
  template <class T>
  struct Bands {
    Bands() = default;
    // `slack` is how far a point may be off by rounding before it comes here.
    Bands(const Matrix& generators, double slack);
    [[nodiscard]] Zonotope<T> view() const {
      return {rows_of(directions), lengths.data(), rounding};
    }

    Table<T> directions;
    Column<T> lengths;
    T rounding = 0;
  };
  class Batch;

  const Pair& pair_;
  Vector centre_;
  double inradius_ = 0;  // or less
  Bands<float> coarse_, fine_;
  Bands<double> exact_;
};

}  // namespace metamerism::detail
