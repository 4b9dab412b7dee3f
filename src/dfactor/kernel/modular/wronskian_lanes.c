/* Wronskians at four points at a time, for a prime below 2^49. Every value is small (lanes.h). */
#include <string.h>

#include "lanes.h"
#include "wronskian.h"

#ifdef HAS_LANES

typedef Lanes Value;
typedef LaneField Context;

#define WIDTH 4
#define SLOTS 2
#define TARGET LANES_TARGET
#define ONE lanes_of(1)

#define context_of(job) lane_field_of(&(job)->field)
#define plus(f, a, b) lanes_reduce(f, (a) + (b))
#define minus(f, a, b) lanes_reduce(f, (a) - (b))
#define opposite(f, a) (-(a))
#define times lanes_multiply

/* Separate sums hide each other's latency. */
LANES_INLINE void few_products(LaneField f, Lanes *out, const Lanes *shared, Lanes *const *vectors,
                               count offset, int n, count length)
{
    Lanes values[4] = {{0}};
    const Lanes *rows[4];
    for (int i = 0; i < n; i++)
        rows[i] = vectors[i] + offset;
    for (count start = 0; start < length; start += LANE_SUM_TERMS) {
        LaneSum sums[4];
        for (int i = 0; i < n; i++)
            sums[i] = lane_sum_of(values[i]);
        for (count k = start, end = MIN(length, start + LANE_SUM_TERMS); k < end; k++)
            for (int i = 0; i < n; i++)
                lane_sum_add(sums + i, shared[k], rows[i][k]);
        for (int i = 0; i < n; i++)
            values[i] = lane_sum_value(f, sums[i]);
    }
    for (int i = 0; i < n; i++)
        out[i] = values[i];
}

LANES_INLINE void inner_products(LaneField f, Lanes *out, const Lanes *shared,
                                 Lanes *const *vectors, count offset, count n, count length)
{
    count i = 0;
    for (; i + 4 <= n; i += 4)
        few_products(f, out + i, shared, vectors + i, offset, 4, length);
    if (n & 2)
        few_products(f, out + i, shared, vectors + i, offset, 2, length);
    if (n & 1)
        few_products(f, out + n - 1, shared, vectors + n - 1, offset, 1, length);
}

LANES_INLINE Lanes inner_product(LaneField f, Lanes *a, const Lanes *b, count n)
{
    Lanes value;
    few_products(f, &value, b, &a, 0, 1, n);
    return value;
}

/* The bits of the residue as a small double. */
static inline word encode(const Field *f, word a)
{
    double value = centered(f, a);
    memcpy(&a, &value, sizeof a);
    return a;
}

LANES_INLINE Lanes combination(LaneField f, const word *encoded, const Lanes *b, count n)
{
    Lanes value = lanes_of(0);
    for (count start = 0; start < n; start += LANE_SUM_TERMS) {
        LaneSum sum = lane_sum_of(value);
        for (count k = start; k < MIN(n, start + LANE_SUM_TERMS); k++)
            lane_sum_add(&sum, (Lanes)_mm256_set1_epi64x(encoded[k]), b[k]);
        value = lane_sum_value(f, sum);
    }
    return value;
}

LANES_INLINE void add_all(LaneField f, Lanes *out, const Lanes *a, const Lanes *b, count n)
{
    for (count i = 0; i < n; i++)
        out[i] = plus(f, a[i], b[i]);
}

LANES_INLINE int is_unit(Lanes a)
{
    return !_mm256_movemask_pd(_mm256_cmp_pd(a, lanes_of(0), _CMP_EQ_OQ));
}

/* Lanes beyond `room` repeat the last residue. */
LANES_INLINE Lanes read_values(LaneField f, const word *source, count room)
{
    WordLanes words = {source[0], source[MIN(1, room - 1)], source[MIN(2, room - 1)],
                       source[MIN(3, room - 1)]};
    return lanes_reduce(f, lanes_from_words(words));
}

LANES_INLINE void write_values(LaneField f, word *target, Lanes a, count room)
{
    WordLanes words = lanes_to_words(f, a);
    for (count lane = 0; lane < MIN(room, WIDTH); lane++)
        target[lane] = words[lane];
}

LANES_INLINE int invert(Job *job, Lanes *a)
{
    word residues[WIDTH], inverses[WIDTH];
    write_values(context_of(job), residues, *a, WIDTH);
    if (!vector_invert(&job->field, inverses, residues, WIDTH))
        return 0;
    *a = read_values(context_of(job), inverses, WIDTH);
    return 1;
}

#include "wronskian_body.h"

int wronskian_values_in_lanes(Job *job, Matrix operators, const int64_t *chosen, const word *points,
                              count n, Matrix values)
{
    return evaluate(job, operators, chosen, points, n, values);
}

#endif
