// One register of numbers, with the operators of a scalar. Compilers without vector extensions get
// registers of one lane. Only files with .simd in their names may include this.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "kernels/dispatch.hpp"

#if defined(__GNUC__) || defined(__clang__)  // clang-cl defines only the second
#define METAMERISM_VECTORS
#ifdef __SSE2__
#include <immintrin.h>
#endif
#endif

#ifdef __AVX512F__
#define METAMERISM_AVX512  // the tests also define it, beside stand-ins for its intrinsics
#endif

// Each instruction set has a namespace of its own, so that the linker cannot mix their copies.
#define METAMERISM_JOIN(a, b) a##b
#define METAMERISM_KERNELS_FOR(set) METAMERISM_JOIN(kernels_, set)
#define METAMERISM_KERNELS METAMERISM_KERNELS_FOR(METAMERISM_INSTRUCTION_SET)

namespace metamerism::detail::METAMERISM_KERNELS {

// The one that this file is being compiled for.
constexpr InstructionSet kThisSet = InstructionSet::METAMERISM_INSTRUCTION_SET;

#if defined(METAMERISM_AVX512)
constexpr int kBytes = 64;
#elif defined(__AVX2__)
constexpr int kBytes = 32;
#else
constexpr int kBytes = 16;
#endif

#ifdef METAMERISM_VECTORS
template <class T, int Bytes>
struct Register {
  typedef T Type __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using): GCC needs it
};
template <class T, int Bytes = kBytes>
using Pack = Register<T, Bytes>::Type;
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
#ifdef METAMERISM_VECTORS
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

inline Pack<double> lane_positions() {
  static constexpr double kPositions[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load(&kPositions[0]);
}

// Half of a register, from lane First on.
template <class T, int First, class P, int... Lane>
auto half_of(P pack, std::integer_sequence<int, Lane...> /*lanes*/) {
#if defined(__clang__) || __GNUC__ >= 12
  return __builtin_shufflevector(pack, pack, (First + Lane)...);
#else
  return Pack<T, sizeof(P) / 2>{pack[First + Lane]...};
#endif
}

// Combines the lanes by halving.
template <class T, class P, class Combine>
T fold(P pack, Combine combine) {
  constexpr int kHalf = sizeof(P) / sizeof(T) / 2;
  if constexpr (kHalf == 0) {
    return pack;
  } else if constexpr (kHalf == 1) {
    return combine(pack[0], pack[1]);
  } else {
    constexpr auto kLanesOfHalf = std::make_integer_sequence<int, kHalf>{};
    return fold<T>(
        combine(half_of<T, 0>(pack, kLanesOfHalf), half_of<T, kHalf>(pack, kLanesOfHalf)), combine);
  }
}

inline constexpr auto kAdd = [](auto a, auto b) { return a + b; };
inline constexpr auto kMin = [](auto a, auto b) { return a < b ? a : b; };
inline constexpr auto kMax = [](auto a, auto b) { return a > b ? a : b; };

// The compiler makes one instruction of this loop.
template <class P>
P square_root(P pack) {
  if constexpr (std::is_floating_point_v<P>) {
    return std::sqrt(pack);
  } else {
    for (unsigned i = 0; i < sizeof pack / sizeof pack[0]; ++i) pack[i] = std::sqrt(pack[i]);
    return pack;
  }
}

// a / b, to at least 11 bits.
inline Pack<float> approximate_ratio(Pack<float> a, Pack<float> b) {
#if defined(METAMERISM_VECTORS) && defined(METAMERISM_AVX512)
  return a * _mm512_maskz_rcp14_ps(0xffff, b);
#elif defined(METAMERISM_VECTORS) && defined(__AVX2__)
  return a * _mm256_rcp_ps(b);
#else
  return a / b;
#endif
}

// Bit i is set if a >= b in lane i.
inline unsigned lanes_at_least(Pack<float> a, Pack<float> b) {
#if defined(METAMERISM_VECTORS) && defined(METAMERISM_AVX512)
  return _mm512_cmp_ps_mask(a, b, _CMP_GE_OQ);
#elif defined(METAMERISM_VECTORS) && defined(__AVX2__)
  return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GE_OQ));
#elif defined(METAMERISM_VECTORS) && defined(__SSE2__)
  return _mm_movemask_ps(_mm_cmpge_ps(a, b));
#elif defined(METAMERISM_VECTORS)
  return fold<std::int32_t>((a >= b) & Pack<std::int32_t>{1, 2, 4, 8}, kAdd);
#else
  return a >= b ? 1U : 0U;
#endif
}

inline unsigned lanes_at_least(Pack<double> a, Pack<double> b) {
#if defined(METAMERISM_VECTORS) && defined(METAMERISM_AVX512)
  return _mm512_cmp_pd_mask(a, b, _CMP_GE_OQ);
#elif defined(METAMERISM_VECTORS) && defined(__AVX2__)
  return _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_GE_OQ));
#elif defined(METAMERISM_VECTORS)
  return (a[0] >= b[0] ? 1U : 0U) | (a[1] >= b[1] ? 2U : 0U);
#else
  return a >= b ? 1U : 0U;
#endif
}

// Appends first + i to `out` for each bit i that is set in `lanes`.
inline std::int32_t* list_lanes(unsigned lanes, int first, std::int32_t* out) {
#if defined(METAMERISM_VECTORS) && defined(METAMERISM_AVX512)
  const auto numbers = std::bit_cast<__m512i>(lane_numbers() + static_cast<std::uint32_t>(first));
  store(out, _mm512_maskz_compress_epi32(static_cast<__mmask16>(lanes), numbers));
  return out + std::popcount(lanes);
#else
  for (; lanes != 0; lanes &= lanes - 1) *out++ = first + std::countr_zero(lanes);
  return out;
#endif
}

// `value`, negated in the lanes where `sign` has its sign bit set.
template <class T>
Pack<T> flip_by(Pack<T> value, Pack<T> sign) {
  using Word = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  return std::bit_cast<Pack<T>>(std::bit_cast<Pack<Word>>(value) ^
                                (std::bit_cast<Pack<Word>>(sign) & std::bit_cast<Word>(T{-0.0})));
}

// The place of the largest positive score, or -1. scores(first) gives a register of them.
template <class Scores>
int place_of_largest(int count, const Scores& scores) {
  Pack<double> best{};
  Pack<double> place{};
  for (int first = 0; first < count; first += kLanes<double>) {
    const Pack<double> score = scores(first);
    place = score > best ? lane_positions() + static_cast<double>(first) : place;
    best = kMax(score, best);
  }
  const auto largest = fold<double>(best, kMax);
  return largest > 0
             ? static_cast<int>(fold<double>(best == largest ? place : broadcast(-1.0), kMax))
             : -1;
}

// Registers to work on at once: enough to hide the latency of a sum.
constexpr int kPacks = 4;

// Adds weights[c] * column c to some registers of rows.
template <class T, int Packs>
void add_columns(Pack<T> (&sums)[Packs], const T* columns, int stride, int width,
                 const T* weights) {
  for (int c = 0; c < width; ++c, columns += stride) {
    for (int p = 0; p < Packs; ++p) sums[p] += weights[c] * load(columns + p * kLanes<T>);
  }
}

// out = sum of weights[c] * column c, for Packs registers of rows at a time.
template <int Packs>
void combine(const double* columns, int stride, int width, int count, const double* weights,
             double* out) {
  for (int first = 0; first < count; first += Packs * kLanes<double>) {
    Pack<double> sums[Packs] = {};
    add_columns(sums, columns + first, stride, width, weights);
    for (int p = 0; p < Packs; ++p) store(out + first + p * kLanes<double>, sums[p]);
  }
}

// Calls action(width) with the width as a compile-time constant if it is one of Widths, and with
// the constant 0 if not.
template <int... Widths, class Action>
void with_width(int width, const Action& action) {
  if (!((width == Widths && (action(std::integral_constant<int, Widths>{}), true)) || ...)) {
    action(std::integral_constant<int, 0>{});
  }
}

}  // namespace metamerism::detail::METAMERISM_KERNELS

namespace metamerism::detail {
namespace kernel = METAMERISM_KERNELS;
}
