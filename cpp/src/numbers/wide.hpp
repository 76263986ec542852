// Fixed-point numbers with 192 bits before the point and 320 after: the last resort for a sign.
// Sums are exact, and so are products of up to four multiples of 2^-80.
#pragma once

#include <array>
#include <cstdint>

namespace metamerism::detail {

class Wide {
 public:
  Wide() = default;
  explicit Wide(double value);
  explicit operator double() const;

  Wide operator-() const;
  friend Wide operator+(const Wide& a, const Wide& b);
  friend Wide operator-(const Wide& a, const Wide& b) { return a + -b; }
  // Both throw NumericalError on overflow.
  friend Wide operator*(const Wide& a, const Wide& b);
  friend Wide reciprocal(const Wide& a);

 private:
  static constexpr int kLimbs = 16;
  static constexpr int kFractionLimbs = 10;

  [[nodiscard]] bool negative() const { return (limbs_.back() >> 31U) != 0; }
  [[nodiscard]] Wide magnitude() const { return negative() ? -*this : *this; }

  std::array<std::uint32_t, kLimbs> limbs_{};  // two's complement, least significant first
};

}  // namespace metamerism::detail
