/* The LCLM modulo a large prime by evaluation and interpolation.
 *
 * Each row of `operators` has the coefficients of one operator of order at least 1, the largest
 * order first. `chosen` has a flag for each of their solutions, set for all those of the first.
 * Functions that return 0 met a point that they cannot use. */
#ifndef DFACTOR_WRONSKIAN_H
#define DFACTOR_WRONSKIAN_H

#include "matrix.h"

/* Chooses as many of the `total` solutions as possible whose Wronskian does not vanish at the
 * point. */
int independent_solutions(Job *job, Matrix operators, word point, int64_t *chosen, count total);

/* Writes into the column `values` the cofactors of the Wronskian of the chosen solutions and one
 * more function, cleared of denominators, at n points. The column has one row more than are chosen.
 */
int wronskian_values(Job *job, Matrix operators, const int64_t *chosen, const word *points, count n,
                     Matrix values);
int wronskian_values_in_lanes(Job *job, Matrix operators, const int64_t *chosen, const word *points,
                              count n, Matrix values);

/* The n points `start` times roots of unity if the prime has enough, or else times powers of
 * `ratio`. */
word *interpolation_points(Job *job, word start, word ratio, count n);

/* Replaces the n values in each entry of a column by the polynomial that takes them at those
 * points. */
int interpolate(Job *job, Matrix values, word start, word ratio, count n);

#endif
