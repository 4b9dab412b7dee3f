/* Products of polynomial matrices: transform the entries, multiply at each point, transform back.
 *
 * A prime without enough roots of unity borrows up to three auxiliary ones. A long right operand is cut
 * into overlapping windows, which act as further columns, so that the cost follows the shorter operand. */
#include <string.h>

#include "matrix.h"
#include "transform.h"

/* Points gathered at a time: one cache line of each entry. */
#define LANES 8
/* Products of residues below 2^62 whose sum fits two words. */
#define BATCH 16

typedef struct {
    count size, points; /* of each transform */
    count windows;      /* window w gives `step` coefficients of the product from low + w * step on ... */
    count step;
    count overlap;      /* ... which lie at this offset in its cyclic product */
    count low, length;  /* the coefficients asked for */
} Plan;

static double plan_cost(Plan plan, Matrix a, Matrix b)
{
    double columns = (double)b.columns * plan.windows;
    double transforms = (double)a.rows * a.columns + (a.rows + a.columns) * columns;
    return (plan.points + 2) * (transforms * (bit_length(plan.size) + 3) + a.rows * (a.columns + 3) * columns);
}

static Plan cheapest_plan(Matrix a, Matrix b, count a_length, count b_length, count low, count high)
{
    count whole = a_length + b_length - 1, size = (count)1 << bit_length(whole - 1);
    Plan best = {size, whole, 1, high - low, low, low, high - low};
    for (; size >= a_length; size /= 2) {
        count step = size - a_length + 1;
        Plan plan = {size, size, (high - low + step - 1) / step, step, a_length - 1, low, high - low};
        if (plan_cost(plan, a, b) < plan_cost(best, a, b))
            best = plan;
    }
    return best;
}

/* Transforms the `size` coefficients of f from `start`, which may be negative. */
static void load(Job *job, const Transform *t, const Plan *plan, word *out, Polynomial f, count start)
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
static inline __attribute__((always_inline)) void row_times_matrix(const Transform *t, word *out, count stride,
                                                                   const word *x, const word *y, count inner,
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
static void multiply_at_point(const Transform *t, word *out, const word *x, const word *y, count rows,
                              count inner, count columns)
{
    for (count i = 0; i < rows; i++, x += inner, out += columns * LANES)
        for (count k = 0; k < inner; k += BATCH)
            switch (MIN(inner - k, BATCH)) {
#define SPAN(n)                                                                                                \
    case n:                                                                                                    \
        row_times_matrix(t, out, LANES, x + k, y + k, inner, columns, n, !k);                                  \
        break;
                SPAN(1) SPAN(2) SPAN(3) SPAN(4) SPAN(5) SPAN(6) SPAN(7) SPAN(8)
                SPAN(9) SPAN(10) SPAN(11) SPAN(12) SPAN(13) SPAN(14) SPAN(15) SPAN(16)
#undef SPAN
            }
}

static void gather(word *out, const word *values, count entries, count stride, count lanes)
{
    for (count e = 0; e < entries; e++)
        for (count lane = 0; lane < lanes; lane++)
            out[lane * entries + e] = values[e * stride + lane];
}

/* Writes the product modulo the transform's prime, as plan->length words for each entry. */
static void product_modulo(Job *job, const Transform *t, const Plan *plan, word *out, Matrix a, Matrix b)
{
    count rows = a.rows, inner = a.columns, columns = b.columns * plan->windows;
    /* A stride that is a power of two would put all entries in the same cache set. */
    count stride = plan->size + (plan->size >= 8 * LANES ? LANES : 0);
    word *x = job_words(job, rows * inner, stride);
    word *y = job_words(job, columns * MAX(inner, rows), stride), *z = y;
    for (count e = 0; e < rows * inner; e++)
        load(job, t, plan, x + e * stride, a.entries[e], 0);
    for (count j = 0; j < columns; j++)
        for (count k = 0; k < inner; k++)
            load(job, t, plan, y + (j * inner + k) * stride, ENTRY(b, k, j / plan->windows),
                 plan->low - plan->overlap + j % plan->windows * plan->step);

    word *xs = job_words(job, LANES, rows * inner + columns * inner + rows * columns);
    word *ys = xs + LANES * rows * inner, *zs = ys + LANES * columns * inner;
    for (count point = 0; point < plan->points; point += LANES) {
        count lanes = MIN(LANES, plan->points - point);
        gather(xs, x + point, rows * inner, stride, lanes);
        gather(ys, y + point, columns * inner, stride, lanes);
        for (count lane = 0; lane < lanes; lane++)
            multiply_at_point(t, zs + lane, xs + lane * rows * inner, ys + lane * columns * inner, rows, inner,
                              columns);
        for (count e = 0; e < rows * columns; e++)
            if (lanes == LANES)
                memcpy(z + e * stride + point, zs + e * LANES, LANES * sizeof(word));
            else
                for (count lane = 0; lane < lanes; lane++)
                    z[e * stride + point + lane] = zs[e * LANES + lane];
        job_tick(job, lanes * rows * inner * columns);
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

/* Finds the product over the integers in mixed radix, one auxiliary prime a digit, and reduces it. */
static void product_by_auxiliary_primes(Job *job, const Plan *plan, word *out, Matrix a, Matrix b, count terms)
{
    const Field *f = &job->field;
    int primes = (2 * bit_length(f->p - 1) + bit_length(terms) + 60) / 61;
    count n = a.rows * b.columns * plan->length;
    word *digits = job_words(job, primes, n), radices[AUXILIARY_PRIMES], weight = 1;
    memset(out, 0, n * sizeof(word));
    for (int i = 0; i < primes; i++) {
        const Transform *t = primes <= AUXILIARY_PRIMES ? transform_for(job, i + 1, plan->size) : NULL;
        if (!t)
            job_fail(job, JOB_NO_MEMORY);
        const Field *g = &t->field;
        word *digit = digits + i * n, place = 1;
        product_modulo(job, t, plan, digit, a, b);
        for (int j = 0; j < i; j++) {
            vector_add_multiple(g, digit, digits + j * n, negate(g, place), n);
            place = multiply(g, place, radices[j]);
        }
        if (i)
            vector_scale(g, digit, digit, field_inverse(g, place), n);
        vector_add_multiple(f, out, digit, weight, n);
        radices[i] = g->p;
        weight = multiply(f, weight, g->p);
    }
    job_free(digits);
}

static Matrix short_times_long(Job *job, Matrix a, Matrix b, count a_length, count b_length, count low, count high)
{
    Plan plan = cheapest_plan(a, b, a_length, b_length, low, high);
    Matrix c = matrix_new(job, a.rows, b.columns, plan.length);
    const Transform *t = transform_for(job, 0, plan.size);
    if (t)
        product_modulo(job, t, &plan, c.storage, a, b);
    else
        product_by_auxiliary_primes(job, &plan, c.storage, a, b, a.columns * a_length);
    for (count e = 0; e < c.rows * c.columns; e++)
        c.entries[e] = trimmed(c.entries[e].coefficients, plan.length);
    return c;
}

Matrix matrix_product(Job *job, Matrix a, Matrix b, count low, count high)
{
    count a_length = matrix_length(a), b_length = matrix_length(b);
    high = MIN(high, a_length + b_length - 1);
    if (!a_length || !b_length || high <= low)
        return matrix_new(job, a.rows, b.columns, 0);
    if (a_length <= b_length)
        return short_times_long(job, a, b, a_length, b_length, low, high);
    Matrix at = matrix_transposed(job, a), bt = matrix_transposed(job, b);
    Matrix ct = short_times_long(job, bt, at, b_length, a_length, low, high);
    Matrix c = matrix_transposed(job, ct);
    c.storage = ct.storage;
    job_free(ct.entries);
    matrix_free(at);
    matrix_free(bt);
    return c;
}
