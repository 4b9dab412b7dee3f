/* Eight lanes of AVX-512, with its 52-bit multiply-add. */
#include "job.h"

#ifdef __x86_64__
#include <immintrin.h>

#define WIDTH 8
#define TARGET __attribute__((target("avx512f,avx512dq,avx512ifma,fma")))
#define INLINE static inline __attribute__((always_inline)) TARGET
#define OPAQUE(x) __asm__ volatile("" : "+v"(x))

typedef double vec __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t words __attribute__((vector_size(8 * WIDTH)));

INLINE words add_low(words sum, words x, words y)
{
    return (words)_mm512_madd52lo_epu64((__m512i)sum, (__m512i)x, (__m512i)y);
}

INLINE words add_high(words sum, words x, words y)
{
    return (words)_mm512_madd52hi_epu64((__m512i)sum, (__m512i)x, (__m512i)y);
}

INLINE int is_zero(vec x) { return _mm512_cmp_pd_mask(x, _mm512_setzero_pd(), _CMP_NEQ_UQ) == 0; }

#include "multiply_add_52.h"
#include "template.h"

static int is_available(void)
{
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512ifma") && __builtin_cpu_supports("fma");
}

const struct instruction_set avx512_lanes = {"avx512", WIDTH, is_available, growth, sum, multiply};
#endif
