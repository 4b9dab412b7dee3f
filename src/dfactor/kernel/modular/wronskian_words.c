/* Wronskians at one point at a time, for any prime. */
#include "lanes.h"
#include "wronskian.h"

typedef word Value;
typedef const Field *Context;

#define WIDTH 1
#define SLOTS 16
#define TARGET
#define ONE 1

#define context_of(job) (&(job)->field)
#define plus add
#define minus subtract
#define opposite negate
#define times multiply
#define inner_product dot
#define encode(f, a) (a)
#define combination dot
#define add_all vector_add
#define is_unit(a) ((a) != 0)
#define invert(job, a) (*(a) = field_inverse(&(job)->field, *(a)))
#define read_values(f, source, room) (*(source))
#define write_values(f, target, a, room) (*(target) = (a))

/* The products of `shared` with n vectors, each from its `offset` on. */
static inline void inner_products(const Field *f, word *out, const word *shared,
                                  word *const *vectors, count offset, count n, count length)
{
    for (count i = 0; i < n; i++)
        out[i] = dot(f, shared, vectors[i] + offset, length);
}

#include "wronskian_body.h"

int independent_solutions(Job *job, Matrix operators, word point, int64_t *chosen, count total)
{
    for (count solution = 0; solution < total; solution++)
        chosen[solution] = 1;
    Wronskian w = wronskian_of(job, operators, chosen, total, 1);
    if (!build(&w, &point, 1))
        return 0;
    for (count i = eliminate(&w, 1); i < w.rows; i++)
        chosen[(w.pivots[i] - w.solutions) / (total + 1)] = 0;
    return 1;
}

int wronskian_values(Job *job, Matrix operators, const int64_t *chosen, const word *points, count n,
                     Matrix values)
{
#ifdef HAS_LANES
    if (job->field.in_lanes)
        return wronskian_values_in_lanes(job, operators, chosen, points, n, values);
#endif
    return evaluate(job, operators, chosen, points, n, values);
}
