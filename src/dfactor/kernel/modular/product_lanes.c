/* A planned product modulo one prime below 2^49, with four entries or columns side by side. */
#include <string.h>

#include "product.h"

#ifdef HAS_LANES

/* Points gathered at a time. */
#define POINTS 4

/* Transforms the plan->size coefficients of each polynomial from its start. */
static LANES_TARGET void load(Job *job, const Transform *t, const Plan *plan, Lanes *out,
                              const Polynomial f[4], const count starts[4])
{
    count length = 0;
    for (int lane = 0; lane < 4; lane++)
        length = MAX(length, f[lane].length ? MIN(f[lane].length - starts[lane], plan->size) : 0);
    WordLanes *words = memset(out, 0, length * sizeof(Lanes));
    for (int lane = 0; lane < 4; lane++)
        for (count k = MAX(-starts[lane], 0), end = MIN(f[lane].length - starts[lane], length);
             k < end; k++)
            ((word *)words)[4 * k + lane] = f[lane].coefficients[starts[lane] + k];
    const LaneField g = lane_field_of(&t->field);
    if (job->field.p <= t->field.p)
        for (count k = 0; k < length; k++)
            out[k] = lanes_from_words(words[k]);
    else /* q is an auxiliary prime, far above 2^32 */
        for (count k = 0; k < length; k++)
            out[k] = lanes_reduce(g, lanes_from_words(words[k] >> 32) * lanes_of(0x1p32)) +
                     lanes_from_words(words[k] & 0xffffffff);
    lanes_forward(t, out, plan->size, length, plan->points);
    job_tick(job, plan->points * bit_length(plan->size));
}

/* n rows of x times four columns y. Separate sums hide each other's latency. */
LANES_INLINE void rows_times_columns(LaneField f, Lanes *out, count stride, const double *x,
                                     const Lanes *y, count inner, int n)
{
    Lanes values[4] = {{0}};
    for (count start = 0; start < inner; start += LANE_SUM_TERMS) {
        LaneSum sums[4];
        for (int i = 0; i < n; i++)
            sums[i] = lane_sum_of(values[i]);
        for (count k = start, end = MIN(inner, start + LANE_SUM_TERMS); k < end; k++)
            for (int i = 0; i < n; i++)
                lane_sum_add(sums + i, lanes_of(x[i * inner + k]), y[k]);
        for (int i = 0; i < n; i++)
            values[i] = lane_sum_value(f, sums[i]);
    }
    for (int i = 0; i < n; i++)
        out[i * stride] = values[i];
}

static LANES_TARGET void multiply_at_point(const Transform *t, Lanes *out, count stride,
                                           const double *x, const Lanes *y, count rows, count inner,
                                           count groups)
{
    const LaneField f = lane_field_of(&t->field);
    for (count g = 0; g < groups; g++, y += inner, out += rows * stride) {
        count i = 0;
        for (; i + 4 <= rows; i += 4)
            rows_times_columns(f, out + i * stride, stride, x + i * inner, y, inner, 4);
        if (rows & 2)
            rows_times_columns(f, out + i * stride, stride, x + i * inner, y, inner, 2);
        if (rows & 1)
            rows_times_columns(f, out + (rows - 1) * stride, stride, x + (rows - 1) * inner, y,
                               inner, 1);
    }
}

static LANES_TARGET void gather(const Transform *t, Lanes *out, const Lanes *values, count n,
                                count stride, count points)
{
    const LaneField f = lane_field_of(&t->field);
    for (count e = 0; e < n; e++)
        for (count point = 0; point < points; point++)
            out[point * n + e] = lanes_reduce(f, values[e * stride + point]);
}

/* Transforms row i of a group of columns back, and writes each lane to its window of the product.
 */
static LANES_TARGET void store(Job *job, const Transform *t, const Plan *plan, word *out, Lanes *z,
                               count first, count columns)
{
    const LaneField f = lane_field_of(&t->field);
    const Lanes scale = lanes_of(centered(&t->field, t->field.p - (t->field.p - 1) / plan->size));
    lanes_inverse(t, z, plan->size, plan->points);
    WordLanes *words = (WordLanes *)z + plan->overlap;
    for (count k = 0; k < MIN(plan->step, plan->length); k++)
        words[k] = lanes_to_words(f, lanes_multiply(f, z[plan->overlap + k], scale));
    for (count j = first; j < MIN(first + 4, columns); j++) {
        count done = j % plan->windows * plan->step;
        word *window = out + j / plan->windows * plan->length + done;
        for (count k = 0, end = MIN(plan->step, plan->length - done); k < end; k++)
            window[k] = ((word *)words)[4 * k + j - first];
    }
    job_tick(job, plan->points * bit_length(plan->size));
}

LANES_TARGET void product_in_lanes(Job *job, const Transform *t, const Plan *plan, word *out,
                                   Matrix a, Matrix b)
{
    count rows = a.rows, inner = a.columns, columns = b.columns * plan->windows;
    count x_count = (rows * inner + 3) / 4, groups = (columns + 3) / 4, y_count = groups * inner;
    /* A stride that is a power of two would put all entries in the same cache set. */
    count stride = plan->size + (plan->size >= 16 ? 2 : 0);
    Lanes *x = job_allocate(job, x_count + groups * MAX(inner, rows), stride, sizeof(Lanes));
    Lanes *y = x + x_count * stride;
    for (count e = 0; e < x_count; e++) {
        Polynomial f[4] = {{0}};
        memcpy(f, a.entries + 4 * e, MIN(4, rows * inner - 4 * e) * sizeof(Polynomial));
        load(job, t, plan, x + e * stride, f, (count[4]){0});
    }
    for (count g = 0; g < groups; g++) {
        count starts[4] = {0}, sources[4] = {0}, used = MIN(4, columns - 4 * g);
        for (count lane = 0; lane < used; lane++) {
            sources[lane] = (4 * g + lane) / plan->windows;
            starts[lane] = window_start(plan, (4 * g + lane) % plan->windows);
        }
        for (count k = 0; k < inner; k++) {
            Polynomial f[4] = {{0}};
            for (count lane = 0; lane < used; lane++)
                f[lane] = ENTRY(b, k, sources[lane]);
            load(job, t, plan, y + (g * inner + k) * stride, f, starts);
        }
    }

    /* The values of the product take the place of those of b. */
    Lanes *xs = job_allocate(job, POINTS, x_count + y_count, sizeof(Lanes)),
          *ys = xs + POINTS * x_count;
    for (count point = 0; point < plan->points; point += POINTS) {
        count n = MIN(POINTS, plan->points - point);
        gather(t, xs, x + point, x_count, stride, n);
        gather(t, ys, y + point, y_count, stride, n);
        for (count k = 0; k < n; k++)
            multiply_at_point(t, y + point + k, stride, (const double *)(xs + k * x_count),
                              ys + k * y_count, rows, inner, groups);
        job_tick(job, n * rows * y_count);
    }

    for (count g = 0; g < groups; g++)
        for (count i = 0; i < rows; i++)
            store(job, t, plan, out + i * b.columns * plan->length, y + (g * rows + i) * stride,
                  4 * g, columns);
    job_free(xs);
    job_free(x);
}

#endif
