#include "base/numbers/fixed_point_512.hpp"

#include <cmath>

#include "metamerism/types.hpp"

namespace metamerism::detail {
namespace {

[[noreturn]] void overflow() {
  throw NumericalError("a sign could not be decided even in 512-bit arithmetic");
}

// a * b + c + carry. Returns its low half, and leaves the high half in `carry`.
std::uint64_t multiply_add(std::uint64_t a, std::uint64_t b, std::uint64_t c,
                           std::uint64_t& carry) {
#ifdef __SIZEOF_INT128__
  const __uint128_t total = static_cast<__uint128_t>(a) * b + c + carry;
  carry = static_cast<std::uint64_t>(total >> 64U);
  return static_cast<std::uint64_t>(total);
#else
  constexpr std::uint64_t kLow = 0xffffffffU;
  const std::uint64_t low = (a & kLow) * (b & kLow) + (c & kLow) + (carry & kLow);
  const std::uint64_t first = (a >> 32U) * (b & kLow) + (low >> 32U) + (c >> 32U);
  const std::uint64_t second = (a & kLow) * (b >> 32U) + (first & kLow) + (carry >> 32U);
  carry = (a >> 32U) * (b >> 32U) + (first >> 32U) + (second >> 32U);
  return second << 32U | (low & kLow);
#endif
}

}  // namespace

FixedPoint512::FixedPoint512(double value) {
  double rest = std::abs(value) * 0x1p-128;  // in units of the top limb
  if (!(rest < 0x1p56)) overflow();
  for (int i = kLimbs - 1; i >= 0 && rest > 0; --i) {
    limbs_[i] = static_cast<std::uint64_t>(rest);
    rest = (rest - static_cast<double>(limbs_[i])) * 0x1p64;
  }
  if (value < 0) *this = -*this;
}

FixedPoint512::operator double() const {
  double value = 0;
  for (const std::uint64_t limb : magnitude().limbs_)
    value = value * 0x1p-64 + static_cast<double>(limb);
  return value * (negative() ? -0x1p128 : 0x1p128);
}

FixedPoint512 FixedPoint512::operator-() const {
  FixedPoint512 result;
  std::uint64_t carry = 1;
  for (int i = 0; i < kLimbs; ++i) result.limbs_[i] = multiply_add(0, 0, ~limbs_[i], carry);
  return result;
}

FixedPoint512 operator+(const FixedPoint512& a, const FixedPoint512& b) {
  FixedPoint512 result;
  std::uint64_t carry = 0;
  for (int i = 0; i < FixedPoint512::kLimbs; ++i)
    result.limbs_[i] = multiply_add(a.limbs_[i], 1, b.limbs_[i], carry);
  return result;
}

FixedPoint512 operator*(const FixedPoint512& a, const FixedPoint512& b) {
  constexpr int kLimbs = FixedPoint512::kLimbs;
  const FixedPoint512 x = a.magnitude();
  const FixedPoint512 y = b.magnitude();
  std::array<std::uint64_t, kLimbs + kLimbs> full{};
  for (int i = 0; i < kLimbs; ++i) {
    if (x.limbs_[i] == 0) continue;
    std::uint64_t carry = 0;
    for (int j = 0; j < kLimbs; ++j)
      full[i + j] = multiply_add(x.limbs_[i], y.limbs_[j], full[i + j], carry);
    full[i + kLimbs] = carry;
  }

  FixedPoint512 result;
  for (int i = 0; i < kLimbs; ++i) result.limbs_[i] = full[i + FixedPoint512::kFractionLimbs];
  std::uint64_t excess = result.limbs_.back() >> 56U;  // the top 8 bits are kept free for sums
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
