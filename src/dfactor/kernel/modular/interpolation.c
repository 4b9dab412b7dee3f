/* Interpolation at roots of unity or, for any other prime, at a geometric progression. */
#include <string.h>

#include "transform.h"
#include "wronskian.h"

static count transform_size(count n) { return (count)1 << bit_length(n - 1); }

/* first * ratio^i for i < n */
static word *progression(Job *job, word first, word ratio, count n)
{
    word *terms = job_words(job, 1, n);
    for (count i = 0; i < n; i++, first = multiply(&job->field, first, ratio))
        terms[i] = first;
    return terms;
}

static void multiply_termwise(const Field *f, word *out, const word *a, const word *b, count n)
{
    for (count i = 0; i < n; i++)
        out[i] = multiply(f, a[i], b[i]);
}

static word coefficient(Polynomial f, count k) { return k < f.length ? f.coefficients[k] : 0; }

word *interpolation_points(Job *job, word start, word ratio, count n)
{
    const Transform *t = transform_for(job, 0, transform_size(n));
    if (!t)
        return progression(job, start, ratio, n);
    word *points = job_words(job, 1, n);
    for (count i = 0; i < n; i++)
        points[i] = i % 2 ? negate(&t->field, points[i - 1])
                          : multiply(&t->field, start, t->roots[i / 2].value);
    return points;
}

static void interpolate_at_roots(Job *job, const Transform *t, Matrix values, word shrink, count n)
{
    count size = transform_size(n);
    word *scales = progression(job, field_inverse(&t->field, size), shrink, n),
         *work = job_words(job, 1, size);
    for (Polynomial *f = values.entries; f < values.entries + values.rows; f++) {
        memcpy(work, f->coefficients, n * sizeof(word));
        transform_inverse(t, work, size, n);
        multiply_termwise(&t->field, f->coefficients, scales, work, n);
        *f = trimmed(f->coefficients, n);
        job_tick(job, n * bit_length(size));
    }
}

/* Let u[i] = (q - 1)...(q^i - 1), t[i] = q^(i(i-1)/2) and E = sum (-1)^i t[i]/u[i] x^i. By the
 * q-binomial theorem, the values v[i] at q^i, the coefficients c[k] on Newton's basis and those
 * g[i] on the powers of x are related by sum c[k] t[k] x^k = E * sum v[i]/u[i] x^i and g[i] u[i] =
 * sum c[k] u[k] E[k - i]. */
static int interpolate_at_powers(Job *job, Matrix values, word shrink, word q, count n)
{
    const Field *f = &job->field;
    word *u = job_words(job, 5, n), *t = u + n, *over_u = t + n, *over_t = over_u + n,
         *e = over_t + n;
    u[0] = t[0] = 1;
    word power = 1;
    for (count i = 1; i < n; i++) {
        t[i] = multiply(f, t[i - 1], power);
        power = multiply(f, power, q);
        u[i] = multiply(f, u[i - 1], subtract(f, power, 1));
    }
    if (!vector_invert(f, over_u, u, 2 * n))
        return 0;
    multiply_termwise(f, e, progression(job, 1, f->p - 1, n), t, n);
    multiply_termwise(f, e, e, over_u, n);
    word *middle = over_t, *last = progression(job, 1, shrink, n);
    multiply_termwise(f, middle, over_t, u, n);
    multiply_termwise(f, last, last, over_u, n);
    Matrix series = {1, 1, &(Polynomial){e, n}, NULL}, row = {1, values.rows, values.entries, NULL};
    for (Polynomial *v = row.entries; v < row.entries + row.columns; v++) {
        multiply_termwise(f, v->coefficients, v->coefficients, over_u, n);
        *v = trimmed(v->coefficients, n);
    }
    for (int pass = 0; pass < 2; pass++) {
        Matrix product = matrix_product(job, series, row, 0, n);
        for (count j = 0; j < row.columns; j++) {
            word *v = row.entries[j].coefficients;
            for (count k = 0; k < n; k++)
                v[n - 1 - k] = multiply(f, coefficient(product.entries[j], k),
                                        pass ? last[n - 1 - k] : middle[k]);
            row.entries[j] = trimmed(v, n);
        }
        matrix_free(product);
    }
    return 1;
}

int interpolate(Job *job, Matrix values, word start, word ratio, count n)
{
    word shrink = field_inverse(&job->field, start);
    const Transform *t = transform_for(job, 0, transform_size(n));
    if (!shrink)
        return 0;
    if (!t)
        return interpolate_at_powers(job, values, shrink, ratio, n);
    interpolate_at_roots(job, t, values, shrink, n);
    return 1;
}
