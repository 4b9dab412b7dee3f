#include "field.h"

Field field_of(word p)
{
    Field f = {.p = p, .shift = 64 - bit_length(p)};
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
static inline __attribute__((always_inline)) void add_in_lanes(word p, word *restrict out, const word *a,
                                                               const word *b, count n)
{
    for (count i = 0; i < n; i++) {
        word sum = a[i] + b[i] - p;
        out[i] = sum + (p & -(sum >> 63));
    }
}

#if defined(__x86_64__) && defined(__linux__)
#define HAS_AVX2_VARIANT
__attribute__((target("avx2"))) static void add_avx2(word p, word *restrict out, const word *a, const word *b,
                                                     count n)
{
    add_in_lanes(p, out, a, b, n);
}
#endif

void vector_add(const Field *f, word *restrict out, const word *a, const word *b, count n)
{
    if (!f->shift)
        for (count i = 0; i < n; i++)
            out[i] = add(f, a[i], b[i]);
#ifdef HAS_AVX2_VARIANT
    else if (__builtin_cpu_supports("avx2"))
        add_avx2(f->p, out, a, b, n);
#endif
    else
        add_in_lanes(f->p, out, a, b, n);
}

void vector_add_multiple(const Field *f, word *restrict out, const word *a, word c, count n)
{
    if (!f->shift) {
        for (count i = 0; i < n; i++)
            out[i] = add(f, out[i], multiply(f, c, a[i]));
        return;
    }
    Multiplier m = multiplier_of(f, c);
    word p = f->p;
    for (count i = 0; i < n; i++)
        out[i] = fold(out[i] + fold(multiply_lazily(m, a[i], p), p), p);
}

void vector_scale(const Field *f, word *out, const word *a, word c, count n)
{
    if (!f->shift) {
        for (count i = 0; i < n; i++)
            out[i] = multiply(f, c, a[i]);
        return;
    }
    Multiplier m = multiplier_of(f, c);
    word p = f->p;
    for (count i = 0; i < n; i++)
        out[i] = fold(multiply_lazily(m, a[i], p), p);
}
