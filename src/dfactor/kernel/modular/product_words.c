/* A planned product modulo one prime below 2^62, in integer arithmetic. */
#include <string.h>

#include "product.h"

/* Points gathered at a time: one cache line of each entry. */
#define POINTS 8
/* Products of residues below 2^62 whose sum fits two words. */
#define BATCH 16

/* Transforms the `size` coefficients of f from `start`, which may be negative. */
static void load(Job *job, const Transform *t, const Plan *plan, word *out, Polynomial f,
                 count start)
{
    count padding = MAX(-start, 0), length = MIN(f.length - start, plan->size);
    if (length <= padding)
        length = 0;
    else {
        memset(out, 0, padding * sizeof(word));
        memcpy(out + padding, f.coefficients + start + padding, (length - padding) * sizeof(word));
    }
    if (job->field.p >> 63)
        for (count i = 0; i < length; i++)
            out[i] = fold(out[i], 2 * t->field.p);
    transform_forward(t, out, plan->size, length, plan->points);
    job_tick(job, plan->points * bit_length(plan->size));
}

/* A representative below 2q of a / 2^64, for a <= BATCH * q^2. */
static inline word montgomery_reduce(wide a, word q, word inverse)
{
    return fold(fold((word)(a >> 64), 2 * q) + q - high_product((word)a * inverse, q), 2 * q);
}

/* The dot products of x with the n rows of y, over 2^64, written `stride` apart. */
static inline __attribute__((always_inline)) void row_times_matrix(const Transform *t, word *out,
                                                                   count stride, const word *x,
                                                                   const word *y, count inner,
                                                                   count n, count span, int first)
{
    const word q = t->field.p, inverse = t->montgomery;
    for (count j = 0; j < n; j++, y += inner, out += stride) {
        wide sum = 0;
        for (count k = 0; k < span; k++)
            sum += (wide)x[k] * y[k];
        word value = montgomery_reduce(sum, q, inverse);
        *out = first ? value : fold(*out + value, 2 * q);
    }
}

/* Every length of a dot product gets its own unrolled loop. */
static void multiply_at_point(const Transform *t, word *out, const word *x, const word *y,
                              count rows, count inner, count columns)
{
    for (count i = 0; i < rows; i++, x += inner, out += columns * POINTS)
        for (count k = 0; k < inner; k += BATCH)
            switch (MIN(inner - k, BATCH)) {
#define SPAN(n)                                                                                    \
    case n:                                                                                        \
        row_times_matrix(t, out, POINTS, x + k, y + k, inner, columns, n, !k);                     \
        break;
                SPAN(1)
                SPAN(2)
                SPAN(3)
                SPAN(4)
                SPAN(5)
                SPAN(6)
                SPAN(7)
                SPAN(8)
                SPAN(9)
                SPAN(10)
                SPAN(11)
                SPAN(12)
                SPAN(13)
                SPAN(14)
                SPAN(15)
                SPAN(16)
#undef SPAN
            }
}

static void gather(word *out, const word *values, count entries, count stride, count points)
{
    for (count e = 0; e < entries; e++)
        for (count k = 0; k < points; k++)
            out[k * entries + e] = values[e * stride + k];
}

void product_in_words(Job *job, const Transform *t, const Plan *plan, word *out, Matrix a, Matrix b)
{
    count rows = a.rows, inner = a.columns, columns = b.columns * plan->windows;
    /* A stride that is a power of two would put all entries in the same cache set. */
    count stride = plan->size + (plan->size >= 8 * POINTS ? POINTS : 0);
    word *x = job_words(job, rows * inner, stride);
    word *y = job_words(job, columns * MAX(inner, rows), stride), *z = y;
    for (count e = 0; e < rows * inner; e++)
        load(job, t, plan, x + e * stride, a.entries[e], 0);
    for (count j = 0; j < columns; j++)
        for (count k = 0; k < inner; k++)
            load(job, t, plan, y + (j * inner + k) * stride, ENTRY(b, k, j / plan->windows),
                 window_start(plan, j % plan->windows));

    word *xs = job_words(job, POINTS, rows * inner + columns * inner + rows * columns);
    word *ys = xs + POINTS * rows * inner, *zs = ys + POINTS * columns * inner;
    for (count point = 0; point < plan->points; point += POINTS) {
        count points = MIN(POINTS, plan->points - point);
        gather(xs, x + point, rows * inner, stride, points);
        gather(ys, y + point, columns * inner, stride, points);
        for (count k = 0; k < points; k++)
            multiply_at_point(t, zs + k, xs + k * rows * inner, ys + k * columns * inner, rows,
                              inner, columns);
        for (count e = 0; e < rows * columns; e++)
            if (points == POINTS)
                memcpy(z + e * stride + point, zs + e * POINTS, POINTS * sizeof(word));
            else
                for (count k = 0; k < points; k++)
                    z[e * stride + point + k] = zs[e * POINTS + k];
        job_tick(job, points * rows * inner * columns);
    }

    const Field *f = &t->field;
    word scale = reduce(f, (wide)(f->p - (f->p - 1) / plan->size) << 64); /* 2^64 / size */
    for (count e = 0; e < rows * b.columns; e++)
        for (count done = 0; done < plan->length; done += plan->step, z += stride) {
            transform_inverse(t, z, plan->size, plan->points);
            vector_scale(f, out + e * plan->length + done, z + plan->overlap, scale,
                         MIN(plan->step, plan->length - done));
            job_tick(job, plan->points * bit_length(plan->size));
        }
    job_free(xs);
    job_free(y);
    job_free(x);
}
