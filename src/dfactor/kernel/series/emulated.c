/* The code of avx512.c with its three instructions written out in C, so that any processor can
   test it. It is never chosen unless it is asked for by name. */
#include "job.h"

#ifdef __clang__
#pragma clang diagnostic ignored "-Wunknown-warning-option"
#else
#pragma GCC optimize("O1") /* its speed does not matter, and the time to compile it does */
#endif
#pragma GCC diagnostic ignored "-Wpsabi" /* no vector is passed outside this file */

#define WIDTH 8
#define TARGET
#define INLINE static inline
#define OPAQUE(x) __asm__ volatile("" : "+m"(x))

typedef double vec __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t words __attribute__((vector_size(8 * WIDTH)));

static words add_half(words sum, words x, words y, int shift)
{
    const uint64_t mask = 0xfffffffffffff;
    for (int l = 0; l < WIDTH; l++)
        sum[l] += (uint64_t)((unsigned __int128)(x[l] & mask) * (y[l] & mask) >> shift) & mask;
    return sum;
}

INLINE words add_low(words sum, words x, words y) { return add_half(sum, x, y, 0); }
INLINE words add_high(words sum, words x, words y) { return add_half(sum, x, y, 52); }

INLINE int is_zero(vec x)
{
    for (int l = 0; l < WIDTH; l++)
        if (x[l] != 0)
            return 0;
    return 1;
}

#include "multiply_add_52.h"
#include "template.h"

static int always(void) { return 1; }

const struct instruction_set emulated_lanes = {"avx512-emulated", WIDTH, always, growth, sum,
                                               multiply};
