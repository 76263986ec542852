// Dot products to about 75 bits, in plain doubles. Each factor, at most about 1, is split at 2^-25.
// The sum of the heads' products is then exact, and the rest is too small to round by much.
#pragma once

namespace metamerism::detail {

constexpr double kLargestTail = 0x1p-26;
// Adding and subtracting this rounds a double to a multiple of 2^-25.
constexpr double kHeadRounder = 0x3p26;

template <class T>
struct Halves {
  T head;
  T tail;
};

// Of a + b, where a needs no more than 53 bits above 2^-78, or b is far smaller than a.
template <class T>
Halves<T> halves_of(T a, T b) {
  const T head = ((a + b) + kHeadRounder) - kHeadRounder;
  return {head, (a - head) + b};
}

// Adds a * b to a sum, whose head stays exact.
template <class T, class U>
void add_product(Halves<T>& sum, const Halves<U>& a, const Halves<T>& b) {
  sum.head += a.head * b.head;
  sum.tail += a.head * b.tail + a.tail * (b.head + b.tail);
}

// The error of `width` such products, if the sizes of a sum to about 1, and of its tails to
// `tails`.
template <class T>
T error_in_halves(int width, T tails) {
  return (2 * width + 6) * 0x1p-53 * (kLargestTail + tails);
}

}  // namespace metamerism::detail
