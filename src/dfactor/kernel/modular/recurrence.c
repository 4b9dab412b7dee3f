/* Linear recurrences with polynomial coefficients, which are stepped by finite differences. */
#include <string.h>

#include "matrix.h"

/* Row k of `table` holds the k-th differences of `width` polynomials; row 0 thus their values. */
typedef struct {
    word *table, *spare;
    count width, length;
} Differences;

/* Column width - 1 - j follows polynomials[j] from the argument start - j on. */
static Differences differences_of(Job *job, const Polynomial *polynomials, count width, count start)
{
    const Field *f = &job->field;
    count length = 1;
    for (count j = 0; j < width; j++)
        length = MAX(length, polynomials[j].length);
    Differences d = {job_words(job, length, width), job_words(job, length, width), width, length};
    word *powers = job_words(job, 1, length);
    for (count offset = 1 - width; offset < length; offset++) {
        count n = start + offset;
        word argument = n < 0 ? negate(f, (word)-n % f->p) : (word)n % f->p;
        powers[0] = 1;
        for (count k = 1; k < length; k++)
            powers[k] = multiply(f, powers[k - 1], argument);
        for (count j = MAX(-offset, 0); j < MIN(width, length - offset); j++)
            d.table[(offset + j) * width + width - 1 - j] =
                dot(f, polynomials[j].coefficients, powers, polynomials[j].length);
        job_tick(job, length * MIN(width, length));
    }
    for (count k = 1; k < length; k++) {
        for (count e = length * width - 1; e >= k * width; e--)
            d.table[e] = subtract(f, d.table[e], d.table[e - width]);
        job_tick(job, length * width);
    }
    memcpy(d.spare, d.table, length * width * sizeof(word));
    return d;
}

static void advance(const Field *f, Differences *d)
{
    word *old = d->table;
    vector_add(f, d->spare, old, old + d->width, (d->length - 1) * d->width);
    d->table = d->spare;
    d->spare = old;
}

void unroll(Job *job, const Polynomial *recurrence, count width, word *u, count known, count terms)
{
    const Field *f = &job->field;
    if (terms <= known)
        return;
    word *inverses = job_words(job, 1, terms - known);
    Differences d = differences_of(job, recurrence, 1, known);
    for (count n = known; n < terms; n++, advance(f, &d)) {
        u[n] = negate(f, d.table[0]);
        job_tick(job, d.length);
    }
    if (!vector_invert(f, inverses, u + known, terms - known))
        job_fail(job, JOB_DIVISION_BY_ZERO);
    count reach = MIN(width, terms) - 1;
    d = differences_of(job, recurrence + 1, reach, known - 1);
    for (count n = known; n < terms; n++, advance(f, &d)) {
        count span = MIN(reach, n);
        u[n] = multiply(f, inverses[n - known], dot(f, d.table + reach - span, u + n - span, span));
        job_tick(job, reach * d.length);
    }
}
