// With this in front of them, the AVX-512 kernels compile as plain vectors of 64 bytes, and so run
// on any processor. Each stand-in follows Intel's Intrinsics Guide.
#pragma once

#include <immintrin.h>

#define METAMERISM_AVX512

namespace stand_ins {

// The instruction is right only to 2^-14, so this errs by half of that, each way in turn.
inline __m512 reciprocal(unsigned mask, __m512 a) {
  __m512 result{};
  for (unsigned i = 0; i < 16; ++i)
    result[i] = (mask >> i & 1U) != 0 ? (i % 2 == 0 ? 1 + 0x1p-15F : 1 - 0x1p-15F) / a[i] : 0;
  return result;
}

template <int Predicate, class Register>
unsigned compare(Register a, Register b) {
  static_assert(Predicate == _CMP_GE_OQ);
  unsigned mask = 0;
  for (unsigned i = 0; i < sizeof a / sizeof a[0]; ++i) mask |= (a[i] >= b[i] ? 1U : 0U) << i;
  return mask;
}

inline __m512i compress(unsigned mask, __m512i a) {
  const auto lanes = reinterpret_cast<__v16si>(a);
  __v16si result{};
  for (unsigned i = 0, count = 0; i < 16; ++i) {
    if ((mask >> i & 1U) != 0) result[count++] = lanes[i];
  }
  return reinterpret_cast<__m512i>(result);
}

}  // namespace stand_ins

// Some compilers have these two as macros.
#undef _mm512_cmp_ps_mask
#undef _mm512_cmp_pd_mask
#define _mm512_maskz_rcp14_ps stand_ins::reciprocal
#define _mm512_cmp_ps_mask(a, b, predicate) stand_ins::compare<predicate>(a, b)
#define _mm512_cmp_pd_mask(a, b, predicate) stand_ins::compare<predicate>(a, b)
#define _mm512_maskz_compress_epi32 stand_ins::compress
