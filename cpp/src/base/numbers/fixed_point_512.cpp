#include "base/numbers/fixed_point_512.hpp"

#include <cmath>

#include "metamerism/types.hpp"

namespace metamerism::detail {
namespace {

[[noreturn]] void overflow() {
  throw NumericalError("a sign could not be decided even in 512-bit arithmetic");
}

}  // namespace

FixedPoint512::FixedPoint512(double value) {
  double rest = std::abs(value) * 0x1p-160;  // in units of the top limb
  if (!(rest < 0x1p24)) overflow();
  for (int i = kLimbs - 1; i >= 0; --i) {
    limbs_[i] = static_cast<std::uint32_t>(rest);
    rest = (rest - limbs_[i]) * 0x1p32;
  }
  if (value < 0) *this = -*this;
}

FixedPoint512::operator double() const {
  double value = 0;
  for (const std::uint32_t limb : magnitude().limbs_) value = value * 0x1p-32 + limb;
  return value * (negative() ? -0x1p160 : 0x1p160);
}

FixedPoint512 FixedPoint512::operator-() const {
  FixedPoint512 result;
  std::uint64_t carry = 1;
  for (int i = 0; i < kLimbs; ++i, carry >>= 32U) {
    carry += ~limbs_[i];
    result.limbs_[i] = static_cast<std::uint32_t>(carry);
  }
  return result;
}

FixedPoint512 operator+(const FixedPoint512& a, const FixedPoint512& b) {
  FixedPoint512 result;
  std::uint64_t carry = 0;
  for (int i = 0; i < FixedPoint512::kLimbs; ++i, carry >>= 32U) {
    carry += std::uint64_t{a.limbs_[i]} + b.limbs_[i];
    result.limbs_[i] = static_cast<std::uint32_t>(carry);
  }
  return result;
}

FixedPoint512 operator*(const FixedPoint512& a, const FixedPoint512& b) {
  constexpr int kLimbs = FixedPoint512::kLimbs;
  const FixedPoint512 x = a.magnitude();
  const FixedPoint512 y = b.magnitude();
  std::array<std::uint32_t, kLimbs + kLimbs> full{};
  for (int i = 0; i < kLimbs; ++i) {
    if (x.limbs_[i] == 0) continue;
    std::uint64_t carry = 0;
    for (int j = 0; j < kLimbs; ++j, carry >>= 32U) {
      carry += std::uint64_t{x.limbs_[i]} * y.limbs_[j] + full[i + j];
      full[i + j] = static_cast<std::uint32_t>(carry);
    }
    full[i + kLimbs] = static_cast<std::uint32_t>(carry);
  }
  FixedPoint512 result;
  for (int i = 0; i < kLimbs; ++i) result.limbs_[i] = full[i + FixedPoint512::kFractionLimbs];
  std::uint32_t excess = result.limbs_.back() >> 24U;  // the top 8 bits are kept free for sums
  for (int i = kLimbs + FixedPoint512::kFractionLimbs; i < 2 * kLimbs; ++i) excess |= full[i];
  if (excess != 0) overflow();
  return a.negative() == b.negative() ? result : -result;
}

FixedPoint512 reciprocal(const FixedPoint512& a) {
  FixedPoint512 guess(1 / static_cast<double>(a));
  // Newton's method: 52 bits, then 104, 208 and all of them.
  for (int step = 0; step < 3; ++step) guess = guess + guess * (FixedPoint512(1) - a * guess);
  return guess;
}

}  // namespace metamerism::detail
