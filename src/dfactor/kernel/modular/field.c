#include "lanes.h"

int processor_has_lanes(void)
{
#ifdef HAS_LANES
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
           _MM_GET_ROUNDING_MODE() == _MM_ROUND_NEAREST;
#else
    return 0;
#endif
}

Field field_of(word p, int has_lanes)
{
    Field f = {.p = p,
               .shift = 64 - bit_length(p),
               .has_lanes = has_lanes,
               .in_lanes = has_lanes && !(p >> 49)};
    f.normalized = p << f.shift;
    f.reciprocal = (word)(~(wide)0 / f.normalized);
    f.batch = (count)1 << MIN(2 * f.shift, 30);
    return f;
}

word field_power(const Field *f, word a, word exponent)
{
    word result = 1;
    for (; exponent; exponent >>= 1, a = multiply(f, a, a))
        if (exponent & 1)
            result = multiply(f, result, a);
    return result;
}

word field_inverse(const Field *f, word a)
{
    /* Euclid on magnitudes: r = -u * a and s = v * a modulo p. */
    word r = f->p, s = a, u = 0, v = 1;
    while (s > 1) {
        u += r / s * v;
        r %= s;
        if (r <= 1)
            return r ? f->p - u : 0;
        v += s / r * u;
        s %= r;
    }
    return s ? v : 0;
}

int vector_invert(const Field *f, word *out, const word *a, count n)
{
    word product = 1;
    for (count i = 0; i < n; i++) {
        out[i] = product;
        product = multiply(f, product, a[i]);
    }
    word inverse = field_inverse(f, product);
    if (!inverse)
        return 0;
    for (count i = n; i--;) {
        out[i] = multiply(f, out[i], inverse);
        inverse = multiply(f, inverse, a[i]);
    }
    return 1;
}

/* For p < 2^63, in a form that compilers turn into vector instructions. */
static inline __attribute__((always_inline)) void
add_without_branches(word p, word *restrict out, const word *a, const word *b, count n)
{
    for (count i = 0; i < n; i++) {
        word sum = a[i] + b[i] - p;
        out[i] = sum + (p & -(sum >> 63));
    }
}

#ifdef HAS_LANES
static LANES_TARGET void add_in_lanes(word p, word *restrict out, const word *a, const word *b,
                                      count n)
{
    add_without_branches(p, out, a, b, n);
}

/* out = c * a, plus out if `accumulates`, for a multiple of four residues. */
static LANES_TARGET void scale_in_lanes(const Field *f, word *out, const word *a, word c, count n,
                                        int accumulates)
{
    const LaneField g = lane_field_of(f);
    const Lanes factor = lanes_of(centered(f, c));
    for (count i = 0; i < n; i += 4) {
        Lanes value = lanes_multiply(g, lanes_from_words(*(const WordLanes *)(a + i)), factor);
        if (accumulates)
            value = lanes_reduce(g, value + lanes_from_words(*(WordLanes *)(out + i)));
        *(WordLanes *)(out + i) = lanes_to_words(g, value);
    }
}
#endif

static void scale(const Field *f, word *out, const word *a, word c, count n, int accumulates)
{
    count i = 0;
#ifdef HAS_LANES
    if (f->in_lanes)
        scale_in_lanes(f, out, a, c, i = n & ~(count)3, accumulates);
#endif
    if (!f->shift || n - i < 4) {
        for (; i < n; i++)
            out[i] = add(f, accumulates ? out[i] : 0, multiply(f, c, a[i]));
        return;
    }
    const Multiplier m = multiplier_of(f, c);
    const word p = f->p;
    if (accumulates)
        for (; i < n; i++)
            out[i] = fold(out[i] + fold(multiply_lazily(m, a[i], p), p), p);
    else
        for (; i < n; i++)
            out[i] = fold(multiply_lazily(m, a[i], p), p);
}

void vector_add(const Field *f, word *restrict out, const word *a, const word *b, count n)
{
    if (!f->shift)
        for (count i = 0; i < n; i++)
            out[i] = add(f, a[i], b[i]);
#ifdef HAS_LANES
    else if (f->has_lanes)
        add_in_lanes(f->p, out, a, b, n);
#endif
    else
        add_without_branches(f->p, out, a, b, n);
}

void vector_add_multiple(const Field *f, word *restrict out, const word *a, word c, count n)
{
    scale(f, out, a, c, n, 1);
}

void vector_scale(const Field *f, word *out, const word *a, word c, count n)
{
    scale(f, out, a, c, n, 0);
}
