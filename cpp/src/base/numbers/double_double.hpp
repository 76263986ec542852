// Numbers of about 106 bits, as unevaluated sums of two doubles (Dekker, 1971).
// The compiler must not fuse or reorder these operations: see -ffp-contract in the build.
#pragma once

#include <cmath>

namespace metamerism::detail {

class DoubleDouble {
 public:
  DoubleDouble() = default;
  explicit DoubleDouble(double value) : high_(value), low_(0) {}
  explicit operator double() const { return high_; }

  // a + b and a * b, exactly.
  static DoubleDouble sum(double a, double b) {
    const double high = a + b;
    const double part = high - a;
    return {high, (a - (high - part)) + (b - part)};
  }
  static DoubleDouble product(double a, double b) {
    const double high = a * b;
#ifdef FP_FAST_FMA
    return {high, std::fma(a, b, -high)};
#else
    const double a1 = upper_half(a);
    const double b1 = upper_half(b);
    const double a2 = a - a1;
    const double b2 = b - b1;
    return {high, ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2};
#endif
  }

  DoubleDouble operator-() const { return {-high_, -low_}; }
  // The error is relative to |a| + |b|, which is all that a bound on a dot product needs.
  friend DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble head = sum(a.high_, b.high_);
    return normalised(head.high_, head.low_ + (a.low_ + b.low_));
  }
  friend DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }
  friend DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const DoubleDouble head = product(a.high_, b.high_);
    return normalised(head.high_, head.low_ + (a.high_ * b.low_ + a.low_ * b.high_));
  }
  friend DoubleDouble reciprocal(DoubleDouble a) {
    const DoubleDouble guess(1 / a.high_);
    return guess + guess * (DoubleDouble(1) - a * guess);
  }

 private:
  DoubleDouble(double high, double low) : high_(high), low_(low) {}

  static DoubleDouble normalised(double high, double low) {
    const double total = high + low;
    return {total, low - (total - high)};
  }
  static double upper_half(double a) {
    const double spread = (0x1p27 + 1) * a;
    return spread - (spread - a);
  }

  double high_;
  double low_;
};

}  // namespace metamerism::detail
