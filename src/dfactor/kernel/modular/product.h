/* How a product of polynomial matrices is cut into transforms, and the two ways to carry that out.
 */
#ifndef DFACTOR_PRODUCT_H
#define DFACTOR_PRODUCT_H

#include "matrix.h"
#include "transform.h"

typedef struct {
    count size, points; /* of each transform */
    count
        windows; /* window w gives `step` coefficients of the product from low + w * step on ... */
    count step;
    count overlap;     /* ... which lie at this offset in its cyclic product */
    count low, length; /* the coefficients asked for */
} Plan;

/* The exponent at which a window of the right operand starts. It may be negative. */
static inline count window_start(const Plan *plan, count window)
{
    return plan->low - plan->overlap + window * plan->step;
}

/* Both write a * b modulo the transform's prime, as plan->length words for each entry. */
void product_in_words(Job *job, const Transform *t, const Plan *plan, word *out, Matrix a,
                      Matrix b);
void product_in_lanes(Job *job, const Transform *t, const Plan *plan, word *out, Matrix a,
                      Matrix b);

#endif
