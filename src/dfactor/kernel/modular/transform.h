/* Truncated number-theoretic transforms modulo a prime q < 2^62. */
#ifndef DFACTOR_TRANSFORM_H
#define DFACTOR_TRANSFORM_H

#include "job.h"
#include "lanes.h"

typedef struct Transform {
    Field field;
    word montgomery; /* 1/q modulo 2^64 */
    int depth;       /* `generator` has order 2^depth; 0 when the prime allows no transform */
    word generator;
    count tabulated;
    /* Block k of any level splits x^2h - roots[k]^2 into x^h - roots[k] and x^h + roots[k]. */
    Multiplier *roots, *inverse_roots;
    double *lane_roots, *lane_inverse_roots; /* the same, centered, if the field is in lanes */
} Transform;

/* The transform modulo the job's prime (index 0) or an auxiliary one (from 1), with its tables
 * ready for `size`, a power of two. NULL if the prime has no root of unity of that order. */
const Transform *transform_for(Job *job, int index, count size);

/* Replaces `length` coefficients below 4q by the reduced values at the first `points` roots of
 * x^size - 1. */
void transform_forward(const Transform *t, word *a, count size, count length, count points);

/* Replaces values below 2q at the first `points` roots by `size` times the coefficients, below 2q,
 * of the polynomial of degree less than `points` that takes them. Both directions use all `size`
 * words. */
void transform_inverse(const Transform *t, word *a, count size, count points);

#ifdef HAS_LANES
/* The same in four lanes. Values are below 2 forwards, and below 4/3 backwards. */
LANES_TARGET void lanes_forward(const Transform *t, Lanes *a, count size, count length,
                                count points);
LANES_TARGET void lanes_inverse(const Transform *t, Lanes *a, count size, count points);
#endif

#endif
