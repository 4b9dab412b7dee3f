/* Arithmetic modulo a prime below 2^64. Residues are always reduced unless a comment says
 * otherwise. */
#ifndef DFACTOR_FIELD_H
#define DFACTOR_FIELD_H

#include <stddef.h>
#include <stdint.h>

typedef uint64_t word;
typedef unsigned __int128 wide;
typedef ptrdiff_t count;

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct {
    word p;
    word normalized; /* p << shift, whose top bit is set */
    word reciprocal; /* floor((2^128 - 1) / normalized) - 2^64 */
    int shift;
    count batch;   /* so many products of residues add up to less than 2^128 */
    int has_lanes; /* whether the processor's vector instructions are used (lanes.h) ... */
    int in_lanes;  /* ... and p fits them */
} Field;

/* A constant with floor(value * 2^64 / p), for Shoup's product. */
typedef struct {
    word value, quotient;
} Multiplier;

int processor_has_lanes(void);
Field field_of(word p, int has_lanes);
word field_power(const Field *f, word a, word exponent);
/* The inverse of a, or 0 when there is none. */
word field_inverse(const Field *f, word a);
/* Inverts n residues with one division. Returns 0 if one of them has no inverse. */
int vector_invert(const Field *f, word *out, const word *a, count n);
/* out = a + b, where out overlaps neither. */
void vector_add(const Field *f, word *restrict out, const word *a, const word *b, count n);
/* out += c * a, where `a` has any words below 2^50, or any at all unless f->in_lanes. */
void vector_add_multiple(const Field *f, word *restrict out, const word *a, word c, count n);
/* out = c * a likewise, possibly in place. */
void vector_scale(const Field *f, word *out, const word *a, word c, count n);

static inline int bit_length(word a) { return a ? 64 - __builtin_clzll(a) : 0; }

static inline word high_product(word a, word b) { return (word)(((wide)a * b) >> 64); }

/* a - bound if that is not negative, else a. */
static inline word fold(word a, word bound)
{
    word b = a - bound;
    return b < a ? b : a;
}

static inline word subtract(const Field *f, word a, word b)
{
    return a - b + (f->p & -(word)(a < b));
}
static inline word add(const Field *f, word a, word b) { return subtract(f, a, f->p - b); }
static inline word negate(const Field *f, word a) { return a ? f->p - a : 0; }

/* Division of a < normalized * 2^64 by `normalized`, with the precomputed reciprocal. */
static inline word divide_normalized(const Field *f, wide a, word *quotient)
{
    wide estimate = (wide)f->reciprocal * (word)(a >> 64) + a;
    word q = (word)(estimate >> 64) + 1;
    word r = (word)a - q * f->normalized;
    word over = -(word)(r > (word)estimate);
    q += over;
    r += over & f->normalized;
    if (__builtin_expect(r >= f->normalized, 0)) {
        q++;
        r -= f->normalized;
    }
    *quotient = q;
    return r;
}

/* a mod p, for a < p * 2^64. */
static inline word reduce(const Field *f, wide a)
{
    word quotient;
    return divide_normalized(f, a << (f->shift & 63), &quotient) >> f->shift;
}

/* a * b mod p, where b may be any word. */
static inline word multiply(const Field *f, word a, word b)
{
    word quotient;
    return divide_normalized(f, (wide)(a << f->shift) * b, &quotient) >> f->shift;
}

static inline Multiplier multiplier_of(const Field *f, word value)
{
    Multiplier m = {value, 0};
    divide_normalized(f, (wide)(value << f->shift) << 64, &m.quotient);
    return m;
}

/* A representative below 2p of m * a, for any word a and p < 2^63. */
static inline word multiply_lazily(Multiplier m, word a, word p)
{
    return m.value * a - high_product(m.quotient, a) * p;
}

static inline word dot(const Field *f, const word *a, const word *b, count n)
{
    wide sum = 0;
    word carries = 0;
    count i = 0;
    if (f->batch >= 4)
        for (; i + 4 <= n; i += 4) {
            wide part = (wide)a[i] * b[i] + (wide)a[i + 1] * b[i + 1] + (wide)a[i + 2] * b[i + 2] +
                        (wide)a[i + 3] * b[i + 3];
            carries += __builtin_add_overflow(sum, part, &sum);
        }
    for (; i < n; i++)
        carries += __builtin_add_overflow(sum, (wide)a[i] * b[i], &sum);
    word high = (word)(sum >> 64);
    if (carries || high >= f->p)
        high = reduce(f, (wide)carries << 64 | high);
    return reduce(f, (wide)high << 64 | (word)sum);
}

#endif
