// The extended precisions, against whole numbers, which are exact.
#include <cstdint>

#include "base/numbers/halves.hpp"
#include "base/numbers/precision.hpp"
#include "base/random.hpp"
#include "systems.hpp"

namespace metamerism::detail {
namespace {

__extension__ using Int128 = __int128;

// From -2^bits to 2^bits.
std::int64_t whole(int bits, std::uint64_t counter) {
  return static_cast<std::int64_t>(random_bits(7, counter)) /
         static_cast<std::int64_t>(std::exp2(63 - bits));
}

// A whole number of up to 106 bits is the sum of two doubles.
template <class Real>
Int128 exactly(const Real& value) {
  const auto high = static_cast<double>(value);
  return static_cast<Int128>(high) + static_cast<Int128>(static_cast<double>(value - Real(high)));
}

TEST_CASE_TEMPLATE("sums and products of doubles lose nothing", Real, DoubleDouble, FixedPoint512) {
  for (int i = 0; i < 1000; ++i) {
    const std::int64_t a = whole(50, 3 * i), b = whole(50, 3 * i + 1), c = whole(30, 3 * i + 2);
    const auto real = [](std::int64_t value) { return Real(static_cast<double>(value)); };
    CHECK((exactly(real(a) * real(b)) == Int128{a} * b));
    CHECK((exactly(real(a) * real(b) - real(c)) == Int128{a} * b - c));
  }
}

TEST_CASE_TEMPLATE("a reciprocal is within its stated roundoff", Real, DoubleDouble,
                   FixedPoint512) {
  for (int i = 0; i < 200; ++i) {
    const Real a((random_uniform(8, i) + 0.01) * (i % 2 == 0 ? 1 : -1000));
    CHECK(magnitude(a * reciprocal(a) - Real(1)) <= 2 * kRoundoff<Real>);
  }
}

TEST_CASE("fixed point keeps a product of four to its last bit") {
  using Real = FixedPoint512;
  const Real one(1), e(0x1p-80);
  // (1 + e) (1 - e) (1 + e) (1 - e) = 1 - 2 e^2 + e^4
  const Real product = (one + e) * (one - e) * (one + e) * (one - e);
  CHECK(static_cast<double>(product - one + Real(0x1p-159)) == 0x1p-320);
}

TEST_CASE("a dot product in halves is within its stated error") {
  constexpr int kWidth = 6;
  for (int trial = 0; trial < 500; ++trial) {
    Halves<double> sum{};
    FixedPoint512 exact(0);
    double tails = 0;
    for (int c = 0; c < kWidth; ++c) {
      const double a = (2 * random_uniform(trial, c) - 1) / kWidth;
      const double b = 2 * random_uniform(trial, kWidth + c) - 1;
      add_product(sum, halves_of(a, 0.0), halves_of(b, 0.0));
      tails += std::abs(halves_of(a, 0.0).tail);
      exact = exact + FixedPoint512(a) * FixedPoint512(b);
    }
    const FixedPoint512 error = exact - FixedPoint512(sum.head) - FixedPoint512(sum.tail);
    CHECK(magnitude(error) <= error_in_halves(kWidth, tails));
  }
}

TEST_CASE("precision rises only as far as a sign needs") {
  for (const auto& [small, tries] : {std::pair{0x1p-40, 1}, {0x1p-90, 2}, {0x1p-200, 3}}) {
    int tried = 0;
    double found = 0;
    decide_with_rising_precision([&, small = small]<class Real>(Real) {
      ++tried;
      found = static_cast<double>(Real(1) + Real(small) - Real(1));
      return found > kRoundoff<Real>;
    });
    CHECK(tried == tries);
    CHECK(found == small);
  }
}

}  // namespace
}  // namespace metamerism::detail
