/* Four lanes of AVX2. Two fused multiply-adds give both halves of a 92-bit product exactly. */
#include "job.h"

#ifdef __x86_64__
#include <immintrin.h>

#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#define INLINE static inline __attribute__((always_inline)) TARGET
#define OPAQUE(x) __asm__ volatile("" : "+x"(x))

typedef double vec __attribute__((vector_size(8 * WIDTH)));

/* The total is (high - OFFSET) + low. Near OFFSET, doubles are the multiples of the base. */
#define OFFSET 0x1.8p98
struct total {
    vec high, low;
};

INLINE struct total total_zero(void) { return (struct total){(vec){0} + OFFSET, {0}}; }

INLINE struct total total_add(struct total total, vec a, vec b)
{
    vec high = _mm256_fmadd_pd(a, b, total.high);
    vec rounded_off = _mm256_fmadd_pd(a, b, total.high - high);
    return (struct total){high, total.low + rounded_off};
}

INLINE void total_split(struct total total, vec *low, vec *high)
{
    *low = total.low;
    *high = total.high * INVERSE_BASE - OFFSET * INVERSE_BASE;
}

INLINE int is_zero(vec x)
{
    return _mm256_movemask_pd(_mm256_cmp_pd(x, _mm256_setzero_pd(), _CMP_NEQ_UQ)) == 0;
}

#include "template.h"

static int is_available(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

const struct instruction_set avx2_lanes = {"avx2", WIDTH, is_available, growth, sum, multiply};
#endif
