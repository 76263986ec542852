// Fixed-point numbers with 192 bits before the point and 320 after: the last resort for a sign.
// Sums are exact, and so are products of up to four multiples of 2^-80.
#pragma once

#include <array>
#include <cstdint>

namespace metamerism::detail {

class FixedPoint512 {
 public:
  FixedPoint512() = default;
  explicit FixedPoint512(double value);
  explicit operator double() const;

  FixedPoint512 operator-() const;
  friend FixedPoint512 operator+(const FixedPoint512& a, const FixedPoint512& b);
  friend FixedPoint512 operator-(const FixedPoint512& a, const FixedPoint512& b) { return a + -b; }
  // Both throw NumericalError on overflow.
  friend FixedPoint512 operator*(const FixedPoint512& a, const FixedPoint512& b);
  friend FixedPoint512 reciprocal(const FixedPoint512& a);

 private:
  static constexpr int kLimbs = 8;
  static constexpr int kFractionLimbs = 5;

  [[nodiscard]] bool negative() const { return (limbs_.back() >> 63U) != 0; }
  [[nodiscard]] FixedPoint512 magnitude() const { return negative() ? -*this : *this; }

  std::array<std::uint64_t, kLimbs> limbs_{};  // two's complement, least significant first
};

}  // namespace metamerism::detail
