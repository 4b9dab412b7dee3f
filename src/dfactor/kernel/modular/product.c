/* Products of polynomial matrices: transform the entries, multiply at each point, transform back.
 *
 * A prime without enough roots of unity borrows up to four auxiliary ones. A long right operand is
 * cut into overlapping windows, which act as further columns, so that the cost follows the shorter
 * operand. */
#include <string.h>

#include "product.h"

static double plan_cost(Plan plan, Matrix a, Matrix b, count lanes)
{
    double columns = (b.columns * plan.windows + lanes - 1) / lanes * lanes;
    double transforms = (double)a.rows * a.columns + (a.rows + a.columns) * columns;
    return (plan.points + 2) *
           (transforms * (bit_length(plan.size) + 3) + a.rows * (a.columns + 3) * columns);
}

static Plan cheapest_plan(Matrix a, Matrix b, count a_length, count b_length, count low, count high,
                          count lanes)
{
    count whole = a_length + b_length - 1, size = (count)1 << bit_length(whole - 1);
    Plan best = {size, whole, 1, high - low, low, low, high - low};
    for (; size >= a_length; size /= 2) {
        count step = size - a_length + 1;
        Plan plan = {size, size,      (high - low + step - 1) / step, step, a_length - 1,
                     low,  high - low};
        if (plan_cost(plan, a, b, lanes) < plan_cost(best, a, b, lanes))
            best = plan;
    }
    return best;
}

static void product_modulo(Job *job, const Transform *t, const Plan *plan, word *out, Matrix a,
                           Matrix b)
{
#ifdef HAS_LANES
    if (t->field.in_lanes) {
        product_in_lanes(job, t, plan, out, a, b);
        return;
    }
#endif
    product_in_words(job, t, plan, out, a, b);
}

/* Finds the product over the integers in mixed radix, one auxiliary prime a digit, and reduces it.
 */
static void product_by_auxiliary_primes(Job *job, const Plan *plan, word *out, Matrix a, Matrix b,
                                        count terms)
{
    const Field *f = &job->field;
    int bits = 2 * bit_length(f->p - 1) + bit_length(terms),
        primes = bits / (f->has_lanes ? 49 : 62) + 1;
    count n = a.rows * b.columns * plan->length;
    word *digits = job_words(job, primes, n), radices[AUXILIARY_PRIMES], weight = 1;
    memset(out, 0, n * sizeof(word));
    for (int i = 0; i < primes; i++) {
        const Transform *t =
            primes <= AUXILIARY_PRIMES ? transform_for(job, i + 1, plan->size) : NULL;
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

static Matrix short_times_long(Job *job, Matrix a, Matrix b, count a_length, count b_length,
                               count low, count high)
{
    Plan plan = cheapest_plan(a, b, a_length, b_length, low, high, job->field.has_lanes ? 4 : 1);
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
