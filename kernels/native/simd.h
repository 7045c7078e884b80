// The vector type of the instruction set that this object file is compiled for.
//
// The routines are compiled once for each set, so nothing in them may have external linkage, not even an inline
// function of the standard library: the linker could hand the AVX-512 copy to a processor without it.
#pragma once
#include <immintrin.h>

namespace {

using Index = long;

#ifdef __AVX512F__
constexpr int LANES = 8;
constexpr int TILE_ROWS = 8;
#define SIMD(name) _mm512_##name
#else
constexpr int LANES = 4;
constexpr int TILE_ROWS = 6;
#define SIMD(name) _mm256_##name
#endif

typedef double Vector __attribute__((vector_size(8 * LANES)));
typedef unsigned long Bits __attribute__((vector_size(8 * LANES)));

#define UNROLLED _Pragma("GCC unroll 16")
#define ALWAYS_INLINE inline __attribute__((always_inline))

ALWAYS_INLINE Vector splat(double value) { return SIMD(set1_pd)(value); }
ALWAYS_INLINE Vector load(const double* at) { return SIMD(loadu_pd)(at); }
ALWAYS_INLINE void store(double* at, Vector value) { SIMD(storeu_pd)(at, value); }
ALWAYS_INLINE Vector root(Vector value) { return SIMD(sqrt_pd)(value); }
// The compiler fuses nothing by itself (-ffp-contract=off), so both instruction sets round alike.
ALWAYS_INLINE Vector mulAdd(Vector a, Vector b, Vector c) { return SIMD(fmadd_pd)(a, b, c); }
ALWAYS_INLINE Vector less(Vector sum, Vector a, Vector b) { return SIMD(fnmadd_pd)(a, b, sum); }
// A NaN stays one.
ALWAYS_INLINE Vector atMost(Vector value, double limit) { return SIMD(min_pd)(splat(limit), value); }

ALWAYS_INLINE Index min(Index a, Index b) { return a < b ? a : b; }
ALWAYS_INLINE Index max(Index a, Index b) { return a > b ? a : b; }
ALWAYS_INLINE void zero(double* at, Index count) { __builtin_memset(at, 0, 8 * count); }

// to[j][i] = from[i][j], for a block of 4 × 4.
ALWAYS_INLINE void transposeBlock(const double* from, Index fromStep, double* to, Index toStep) {
  UNROLLED for (int j = 0; j < 4; j += 2) {
    const double* at = from + j;
    __m256d even = _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(at)), _mm_loadu_pd(at + 2 * fromStep), 1);
    at += fromStep;
    __m256d odd = _mm256_insertf128_pd(_mm256_castpd128_pd256(_mm_loadu_pd(at)), _mm_loadu_pd(at + 2 * fromStep), 1);
    _mm256_storeu_pd(to + j * toStep, _mm256_unpacklo_pd(even, odd));
    _mm256_storeu_pd(to + (j + 1) * toStep, _mm256_unpackhi_pd(even, odd));
  }
}

}  // namespace
