/* Lanes in portable C. Products of digits are taken on 128-bit integers. */
#include "job.h"

#define WIDTH 2
#define TARGET
#define INLINE static inline __attribute__((always_inline))
#define OPAQUE(x) __asm__ volatile("" : "+m"(x))

typedef double vec __attribute__((vector_size(8 * WIDTH)));

struct total {
    __int128 lanes[WIDTH];
};

INLINE struct total total_zero(void) { return (struct total){{0}}; }

/* The digit as an integer. Unlike a cast, this is defined for a NaN too. */
INLINE int64_t integer(double digit)
{
    union {
        double x;
        uint64_t bits;
    } view = {digit + 0x1.8p52};
    return (int64_t)(view.bits & 0xfffffffffffff) - 0x8000000000000;
}

INLINE struct total total_add(struct total total, vec a, vec b)
{
    for (int l = 0; l < WIDTH; l++)
        total.lanes[l] += (__int128)integer(a[l]) * integer(b[l]);
    return total;
}

INLINE void total_split(struct total total, vec *low, vec *high)
{
    *low = (vec){(double)(int64_t)(total.lanes[0] & 0x3fffffffffff),
                 (double)(int64_t)(total.lanes[1] & 0x3fffffffffff)};
    *high = (vec){(double)(int64_t)(total.lanes[0] >> DIGIT_BITS),
                  (double)(int64_t)(total.lanes[1] >> DIGIT_BITS)};
}

INLINE int is_zero(vec x) { return x[0] == 0 && x[1] == 0; }

#include "template.h"

static int always(void) { return 1; }

const struct instruction_set portable_lanes = {"portable", WIDTH, always, growth, sum, multiply};
