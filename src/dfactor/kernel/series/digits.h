/* Integers side by side, one in each vector lane.

   The file that includes this one defines, for one instruction set:
     WIDTH, the lanes of a vector; the type `vec` of WIDTH doubles; TARGET, a function attribute;
     struct total, a sum of products of digits, with
     total_zero();
     total_add(total, a, b), exact for |a|, |b| <= 2^47, as long as there are at most CHUNK
       products and their sizes add up to less than 2^97;
     total_split(total, &low, &high), which gives total = low + high * 2^46, where
       |low| is at most 2^46 for each product;
     is_zero(vec). */

#include <string.h>

#define CHUNK 96 /* 96 * (2^46 + 2^44) plus a digit is below 2^53, so a column stays exact */
#define BLOCK 4  /* columns summed at a time: enough independent chains to fill the pipelines */

typedef double loose_vec __attribute__((vector_size(8 * WIDTH), aligned(8), may_alias));

INLINE vec splat(double x) { return x - (vec){0}; }
INLINE vec load(const double *from) { return *(const loose_vec *)from; }
INLINE void store(double *to, vec x) { *(loose_vec *)to = x; }

/* The nearest integer, for |x| < 2^51. */
INLINE vec nearest(vec x) { return (x + 0x1.8p52) - 0x1.8p52; }

/* Reduces integer digits below 2^53, but for the last, which takes the carry. */
INLINE void carry(vec *x, long length)
{
    vec previous = {0};
    for (long i = 0; i < length - 1; i++) {
        vec excess = (x[i] + 0x1.8p98) - 0x1.8p98; /* the nearest multiple of the base */
        x[i] = (x[i] - excess) + previous * INVERSE_BASE;
        previous = excess;
    }
    x[length - 1] += previous * INVERSE_BASE;
}

/* The length without leading zeros. */
INLINE long trimmed(const vec *x, long length)
{
    while (length > 0 && is_zero(x[length - 1]))
        length--;
    return length;
}

/* x = x*m + y*q + z, for numbers that fit in `length` digits before and after. */
TARGET static void combine(vec *x, vec m, const vec *y, vec q, const vec *z, long length)
{
    vec low, high = {0};
    for (long i = 0; i < length; i++) {
        struct total total = total_add(total_zero(), m, x[i]);
        total = total_add(total, q, y ? y[i] : splat(0));
        vec below = z ? high + z[i] : high;
        total_split(total, &low, &high);
        x[i] = low + below;
    }
    x[length - 1] += high * BASE;
    carry(x, length);
}

/* Terms of a convolution. Tap t adds factors[t] * sources[t][k * stride + lane] to column k.
   Its source is zero from column positions[t] + top on, and the positions do not increase. */
struct taps {
    vec *factors;
    const double **sources;
    long *positions, count;
};

TARGET static int taps_create(struct taps *taps, long room, struct arena *arena)
{
    taps->factors = arena_take(arena, room, sizeof(vec));
    taps->sources = arena_take(arena, room, sizeof(double *));
    taps->positions = arena_take(arena, room, sizeof(long));
    return taps->factors && taps->sources && taps->positions;
}

/* Appends digit `position` of a factor of the number whose digit 0 is at `source`. */
INLINE void taps_push(struct taps *taps, vec digit, long position, const double *source,
                      long stride)
{
    long t = taps->count++;
    taps->factors[t] = digit;
    taps->sources[t] = source - position * stride;
    taps->positions[t] = position;
}

/* Adds the columns from `floor` on of a convolution to `out`, and reduces them. It writes below
   column positions[0] + top + BLOCK + 1. Returns the number of vector products. */
TARGET static long convolve(vec *out, const struct taps *taps, long lane, long stride, long floor,
                            long top)
{
    long products = 0;
    if (taps->count == 0 || taps->positions[0] + top <= floor)
        return 0;
    long end = taps->positions[0] + top + BLOCK + 1;
    for (long first = 0; first < taps->count; first += CHUNK) {
        const vec *factors = taps->factors + first;
        const double *const *sources = taps->sources + first;
        const long *positions = taps->positions + first;
        long count = smaller(CHUNK, taps->count - first);
        for (long k = floor; k < positions[0] + top; k += BLOCK) {
            while (positions[count - 1] + top <= k)
                count--;
            struct total totals[BLOCK];
            for (int b = 0; b < BLOCK; b++)
                totals[b] = total_zero();
            for (long t = 0; t < count; t++) {
                const double *source = sources[t] + (k * stride + lane);
                for (int b = 0; b < BLOCK; b++)
                    totals[b] = total_add(totals[b], factors[t], load(source + b * stride));
            }
            vec low, high, below = {0};
            for (int b = 0; b < BLOCK; b++) {
                total_split(totals[b], &low, &high);
                out[k + b] += low + below;
                below = high;
            }
            out[k + BLOCK] += below;
            products += BLOCK * count;
        }
        carry(out + floor, end - floor);
    }
    return products;
}

/* The inner loop of `convolve` with nothing to load or store: the processor's peak. */
TARGET static uint64_t multiply(long rounds)
{
    static volatile double seed = 12345678901.0;
    vec a = splat(seed), b[BLOCK], low, high, all = {0};
    for (int i = 0; i < BLOCK; i++)
        b[i] = splat(seed + i);
    for (long round = 0; round < rounds; round++) {
        struct total totals[BLOCK];
        for (int i = 0; i < BLOCK; i++)
            totals[i] = total_zero();
        for (int t = 0; t < CHUNK; t++) {
            OPAQUE(a);
            for (int i = 0; i < BLOCK; i++)
                totals[i] = total_add(totals[i], a, b[i]);
        }
        for (int i = 0; i < BLOCK; i++) {
            total_split(totals[i], &low, &high);
            all += low + high;
        }
    }
    volatile double sink = all[0];
    (void)sink;
    return (uint64_t)rounds * CHUNK * BLOCK * WIDTH;
}
