#include "transform.h"

#include <string.h>

/* 1 modulo 2^32, and so close to 2^62 or 2^49 that a product of them loses less than one bit. */
static const word auxiliary_primes[2][AUXILIARY_PRIMES] = {
    {0x3fffffee00000001, 0x3fffffb400000001, 0x3fffffa000000001, 0x3fffff5d00000001},
    {0x1fffe00000001, 0x1fffc00000001, 0x1ffe700000001, 0x1ffe100000001},
};

/* Half of all residues modulo a prime are not squares; the limit only stops a composite modulus. */
#define NON_SQUARE_SEARCH_LIMIT 200

static Transform *transform_new(Job *job, word q)
{
    Transform *t = job_allocate(job, 1, 1, sizeof(Transform));
    *t = (Transform){.field = field_of(q, job->field.has_lanes), .montgomery = q};
    if (q >> 62 || q % 4 != 1)
        return t;
    for (int i = 0; i < 5; i++)
        t->montgomery *= 2 - q * t->montgomery;
    int depth = __builtin_ctzll(q - 1);
    for (word g = 3; g < MIN(q, NON_SQUARE_SEARCH_LIMIT) && !t->depth; g++) {
        t->generator = field_power(&t->field, g, q >> depth);
        if (field_power(&t->field, t->generator, (word)1 << (depth - 1)) == q - 1)
            t->depth = depth;
    }
    return t;
}

static void tabulate(Job *job, Transform *t, count n)
{
    const Field *f = &t->field;
    Multiplier *roots = job_allocate(job, 2, n, sizeof(Multiplier)), *inverse_roots = roots + n;
    roots[0] = inverse_roots[0] = multiplier_of(f, 1);
    if (t->tabulated) {
        memcpy(roots, t->roots, t->tabulated * sizeof(Multiplier));
        memcpy(inverse_roots, t->inverse_roots, t->tabulated * sizeof(Multiplier));
    }
    for (count half = MAX(t->tabulated, 1); half < n; half *= 2) {
        word step = field_power(f, t->generator, ((word)1 << t->depth) / (4 * half));
        for (count k = 0; k < half; k++) {
            Multiplier root = roots[half + k] = multiplier_of(f, multiply(f, step, roots[k].value));
            inverse_roots[2 * half - 1 - k] = (Multiplier){f->p - root.value, ~root.quotient};
        }
    }
    job_free(t->roots);
    t->roots = roots;
    t->inverse_roots = inverse_roots;
    t->tabulated = n;
    if (f->in_lanes) {
        job_free(t->lane_roots);
        t->lane_roots = job_allocate(job, 2, n, sizeof(double));
        t->lane_inverse_roots = t->lane_roots + n;
        for (count k = 0; k < 2 * n; k++)
            t->lane_roots[k] = centered(f, roots[k].value);
    }
}

const Transform *transform_for(Job *job, int index, count size)
{
    if (!job->transforms[index]) {
        word q = index ? auxiliary_primes[job->field.has_lanes][index - 1] : job->field.p;
        job->transforms[index] = transform_new(job, q);
    }
    Transform *t = job->transforms[index];
    if (!t->depth || size > (count)1 << t->depth)
        return NULL;
    if (t->tabulated < MAX(size / 2, 1))
        tabulate(job, t, MAX(size / 2, 1));
    return t;
}

/* (x, y) becomes (x + wy, x - wy), all below 4q. */
static inline void split(word *x, word *y, Multiplier w, word q)
{
    word u = fold(*x, 2 * q), v = multiply_lazily(w, *y, q);
    *x = u + v;
    *y = u - v + 2 * q;
}

/* (x, y) becomes (x + y, w(x - y)), all below 2q. */
static inline void merge(word *x, word *y, Multiplier w, word q)
{
    word u = *x, v = *y;
    *x = fold(u + v, 2 * q);
    *y = multiply_lazily(w, u - v + 2 * q, q);
}

static inline word settle(word a, word q) { return fold(fold(a, 2 * q), q); }

static void forward_block(const Transform *t, word *a, count size, count block)
{
    const word q = t->field.p;
    const Multiplier *roots = t->roots;
    if (size < 4) {
        if (size == 2)
            split(a, a + 1, roots[block], q);
        for (count i = 0; i < size; i++)
            a[i] = settle(a[i], q);
        return;
    }
    count blocks = 1;
    for (count h = size / 2; h > 2; h /= 2, blocks *= 2)
        for (count k = 0; k < blocks; k++) {
            Multiplier w = roots[block * blocks + k];
            for (word *x = a + 2 * h * k, *end = x + h; x < end; x += 2) {
                split(x, x + h, w, q);
                split(x + 1, x + h + 1, w, q);
            }
        }
    for (count k = block * blocks; k < (block + 1) * blocks; k++, a += 4) {
        word x0 = a[0], x1 = a[1], x2 = a[2], x3 = a[3];
        split(&x0, &x2, roots[k], q);
        split(&x1, &x3, roots[k], q);
        split(&x0, &x1, roots[2 * k], q);
        split(&x2, &x3, roots[2 * k + 1], q);
        a[0] = settle(x0, q), a[1] = settle(x1, q), a[2] = settle(x2, q), a[3] = settle(x3, q);
    }
}

static void inverse_block(const Transform *t, word *a, count size, count block)
{
    const word q = t->field.p;
    const Multiplier *roots = t->inverse_roots;
    if (size == 2)
        merge(a, a + 1, roots[block], q);
    count blocks = size / 4;
    word *x = a;
    for (count k = block * blocks; k < (block + 1) * blocks; k++, x += 4) {
        word x0 = x[0], x1 = x[1], x2 = x[2], x3 = x[3];
        merge(&x0, &x1, roots[2 * k], q);
        merge(&x2, &x3, roots[2 * k + 1], q);
        merge(&x0, &x2, roots[k], q);
        merge(&x1, &x3, roots[k], q);
        x[0] = x0, x[1] = x1, x[2] = x2, x[3] = x3;
    }
    for (count h = 4; (blocks /= 2); h *= 2)
        for (count k = 0; k < blocks; k++) {
            Multiplier w = roots[block * blocks + k];
            for (word *y = a + 2 * h * k, *end = y + h; y < end; y += 2) {
                merge(y, y + h, w, q);
                merge(y + 1, y + h + 1, w, q);
            }
        }
}

static void forward(const Transform *t, word *a, count size, count block, count length,
                    count points)
{
    if (size == 1 || (length == size && points == size)) {
        forward_block(t, a, size, block);
        return;
    }
    count h = size / 2, paired = MAX(length - h, 0);
    const word q = t->field.p;
    Multiplier w = t->roots[block];
    for (count i = 0; i < paired; i++)
        split(a + i, a + h + i, w, q);
    length = MIN(length, h);
    if (points > h) {
        memcpy(a + h + paired, a + paired, (length - paired) * sizeof(word));
        forward(t, a + h, h, 2 * block + 1, length, points - h);
    }
    forward(t, a, h, 2 * block, length, MIN(points, h));
}

void transform_forward(const Transform *t, word *a, count size, count length, count points)
{
    if (length)
        forward(t, a, size, 0, length, points);
    else
        memset(a, 0, points * sizeof(word));
}

/* The words from `points` on hold `size` times the coefficients there, which are known. */
static void inverse(const Transform *t, word *a, count size, count block, count points)
{
    if (points == size)
        inverse_block(t, a, size, block);
    if (points == size || !points)
        return;
    count h = size / 2;
    const word q = t->field.p;
    Multiplier w = t->roots[block];
    if (points >= h) {
        inverse_block(t, a, h, 2 * block);
        for (count i = points - h; i < h; i++) {
            a[h + i] = fold(a[i] + 2 * q - multiply_lazily(w, a[h + i], q), 2 * q);
            a[i] = fold(a[i] + a[h + i], 2 * q);
        }
        inverse(t, a + h, h, 2 * block + 1, points - h);
        for (count i = 0; i < points - h; i++)
            merge(a + i, a + h + i, t->inverse_roots[block], q);
        return;
    }
    for (count i = points; i < h; i++) {
        word twice = fold(a[i] + multiply_lazily(w, a[h + i], q), 2 * q);
        a[i] = (twice + (q & -(twice & 1))) / 2;
    }
    inverse(t, a, h, 2 * block, points);
    for (count i = 0; i < points; i++)
        a[i] = fold(fold(2 * a[i], 2 * q) + 2 * q - multiply_lazily(w, a[h + i], q), 2 * q);
}

void transform_inverse(const Transform *t, word *a, count size, count points)
{
    memset(a + points, 0, (size - points) * sizeof(word));
    inverse(t, a, size, 0, points);
}
