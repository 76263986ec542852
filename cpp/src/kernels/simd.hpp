// One register of numbers, with the operators of a scalar. Compilers without vector extensions get
// registers of one lane.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if defined(__GNUC__) && defined(__SSE2__)
#include <immintrin.h>
#endif

namespace metamerism::detail::kernel {

#if defined(__AVX512F__)
constexpr const char* kName = "avx512";
constexpr int kBytes = 64;
#elif defined(__AVX2__)
constexpr const char* kName = "avx2";
constexpr int kBytes = 32;
#elif defined(__ARM_NEON)
constexpr const char* kName = "neon";
constexpr int kBytes = 16;
#else
constexpr const char* kName = "baseline";
constexpr int kBytes = 16;
#endif

#ifdef __GNUC__
template <class T, int Bytes>
struct Register {
  typedef T Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using): GCC needs it
};
template <class T, int Bytes = kBytes>
using Pack = typename Register<T, Bytes>::Type;
#else
template <class T, int Bytes = kBytes>
using Pack = T;
#endif

template <class T>
constexpr int kLanes = sizeof(Pack<T>) / sizeof(T);

template <class T>
Pack<T> load(const T* from) {
  Pack<T> pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

template <class P>
void store(void* to, P pack) {
  std::memcpy(to, &pack, sizeof pack);
}

template <class T>
Pack<T> broadcast(T value) {
  return value - Pack<T>{};
}

inline void store_rounded(float* to, Pack<double> pack) {
#ifdef __GNUC__
  store(to, __builtin_convertvector(pack, Pack<float, kBytes / 2>));
#else
  *to = static_cast<float>(pack);
#endif
}

// 0, 1, 2, ...
inline Pack<std::uint32_t> lane_numbers() {
  static constexpr std::uint32_t kNumbers[] = {0, 1, 2,  3,  4,  5,  6,  7,
                                               8, 9, 10, 11, 12, 13, 14, 15};
  return load(&kNumbers[0]);
}

// Combines the lanes by halving.
template <class T, class P, class Combine>
T fold(P pack, Combine combine) {
  if constexpr (sizeof(P) == sizeof(T)) {
    return std::bit_cast<T>(pack);
  } else {
    struct Halves {
      Pack<T, sizeof(P) / 2> low, high;
    };
    const auto halves = std::bit_cast<Halves>(pack);
    return fold<T>(combine(halves.low, halves.high), combine);
  }
}

inline constexpr auto kAdd = [](auto a, auto b) { return a + b; };
inline constexpr auto kMin = [](auto a, auto b) { return a < b ? a : b; };
inline constexpr auto kMax = [](auto a, auto b) { return a > b ? a : b; };

// a / b, to at least 11 bits.
inline Pack<float> rough_ratio(Pack<float> a, Pack<float> b) {
#if defined(__GNUC__) && defined(__AVX512F__)
  return a * _mm512_maskz_rcp14_ps(0xffff, b);
#elif defined(__GNUC__) && defined(__AVX2__)
  return a * _mm256_rcp_ps(b);
#else
  return a / b;
#endif
}

// Bit i is set if a >= b in lane i.
inline unsigned lanes_at_least(Pack<double> a, Pack<double> b) {
#if defined(__GNUC__) && defined(__AVX512F__)
  return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
#elif defined(__GNUC__) && defined(__AVX2__)
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_GE_OQ));
#elif defined(__GNUC__)
  return (a[0] >= b[0] ? 1U : 0U) | (a[1] >= b[1] ? 2U : 0U);
#else
  return a >= b ? 1U : 0U;
#endif
}

// `value`, negated in the lanes where `sign` has its sign bit set.
inline Pack<double> flip_by(Pack<double> value, Pack<double> sign) {
  using Bits = Pack<std::uint64_t>;
  return std::bit_cast<Pack<double>>(std::bit_cast<Bits>(value) ^
                                     (std::bit_cast<Bits>(sign) & (std::uint64_t{1} << 63U)));
}

// Calls action(width) with the width as a compile-time constant if it is one of Widths, and with
// the constant 0 if not.
template <int... Widths, class Action>
void with_width(int width, const Action& action) {
  if (!((width == Widths && (action(std::integral_constant<int, Widths>{}), true)) || ...)) {
    action(std::integral_constant<int, 0>{});
  }
}

}  // namespace metamerism::detail::kernel
