/* Four residues at a time modulo a prime below 2^49, as integers held in doubles (AVX2 and FMA).
 *
 * Every operation is exact. A value is "small" when its magnitude is at most 0.54p, and "below B"
 * when it is at most Bp. Other processors and larger primes use the integer code, which gives the
 * same results. */
#ifndef DFACTOR_LANES_H
#define DFACTOR_LANES_H

#include "field.h"

/* Exactness needs each sum evaluated as written. GCC says when it may regroup; Clang is told. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__FAST_MATH__) &&                        \
    !defined(__ASSOCIATIVE_MATH__)
#define HAS_LANES

#ifdef __clang__
#pragma clang fp reassociate(off)
#endif

#include <immintrin.h>

#define LANES_TARGET __attribute__((target("avx2,fma")))
#define LANES_INLINE static inline __attribute__((always_inline)) LANES_TARGET

typedef double Lanes __attribute__((vector_size(32), aligned(8), may_alias));
typedef word WordLanes __attribute__((vector_size(32), aligned(8), may_alias));

typedef struct {
    Lanes p, reciprocal;
} LaneField;

LANES_INLINE Lanes lanes_of(double a) { return (Lanes){a, a, a, a}; }

LANES_INLINE LaneField lane_field_of(const Field *f)
{
    return (LaneField){lanes_of((int64_t)f->p), lanes_of(1.0 / (int64_t)f->p)};
}

/* a minus a multiple of p, for |a/p| < 2^51. The result is below 1/2 + |a/p| / 2^53, so a sum of a
 * few residues becomes small. Adding 1.5 * 2^52 rounds the quotient to an integer. */
LANES_INLINE Lanes lanes_reduce(LaneField f, Lanes a)
{
    Lanes quotient = _mm256_fmadd_pd(a, f.reciprocal, lanes_of(0x1.8p52)) - lanes_of(0x1.8p52);
    return _mm256_fnmadd_pd(quotient, f.p, a);
}

/* Below 1/2 + AB/8, for factors below A and B with AB < 4. */
LANES_INLINE Lanes lanes_multiply(LaneField f, Lanes a, Lanes b)
{
    Lanes high = a * b;
    return lanes_reduce(f, high) + _mm256_fmsub_pd(a, b, high);
}

/* A sum of products. `high` stays between 2^102 and 2^103, where doubles are 2^50 apart, and `low`
 * collects the rounding errors of at most 2^49 each. */
typedef struct {
    Lanes high, low;
} LaneSum;

/* Products of small values that a sum holds: 13 * 0.54^2 < 4, and `low` stays under 2^53. */
#define LANE_SUM_TERMS 13

LANES_INLINE LaneSum lane_sum_of(Lanes small) { return (LaneSum){lanes_of(0x1.8p102), small}; }

LANES_INLINE void lane_sum_add(LaneSum *sum, Lanes a, Lanes b)
{
    Lanes high = _mm256_fmadd_pd(a, b, sum->high);
    sum->low += _mm256_fmadd_pd(a, b, sum->high - high);
    sum->high = high;
}

/* A small value. */
LANES_INLINE Lanes lane_sum_value(LaneField f, LaneSum sum)
{
    return lanes_reduce(f, lanes_reduce(f, sum.high - lanes_of(0x1.8p102)) + sum.low);
}

/* From words below 2^52, which become the mantissa of 2^52. */
LANES_INLINE Lanes lanes_from_words(WordLanes a)
{
    return (Lanes)(a | (WordLanes)lanes_of(0x1p52)) - lanes_of(0x1p52);
}

/* The reduced residues of values of magnitude less than p. */
LANES_INLINE WordLanes lanes_to_words(LaneField f, Lanes a)
{
    a += _mm256_and_pd(_mm256_cmp_pd(a, lanes_of(0), _CMP_LT_OQ), f.p);
    return (WordLanes)(a + lanes_of(0x1p52)) ^ (WordLanes)lanes_of(0x1p52);
}

#endif

/* The representative of least magnitude. */
static inline double centered(const Field *f, word a)
{
    return (int64_t)(a > f->p / 2 ? a - f->p : a);
}

#endif
