/* The transforms of transform.c on four polynomials at once, one in each lane. Roots are below 1/2.
 */
#include <string.h>

#include "transform.h"

#ifdef HAS_LANES

/* Larger blocks are taken depth first, to stay in the first-level cache. */
#define CACHED_SIZE 512

/* Values are below 2 on the way in and out. */
static LANES_TARGET void forward_block(const Transform *t, Lanes *a, count size, count block)
{
    const LaneField f = lane_field_of(&t->field);
    const double *roots = t->lane_roots;
    count blocks = 1, h = size / 4;
    if (bit_length(size) % 2 == 0) {
        Lanes w = lanes_of(roots[block]);
        for (Lanes *x = a, *y = a + size / 2; x < a + size / 2; x++, y++) {
            Lanes u = lanes_reduce(f, *x), v = lanes_multiply(f, *y, w);
            *x = u + v, *y = u - v;
        }
        blocks = 2, h /= 2;
    }
    for (; h; h /= 4, blocks *= 4) {
        if (blocks > 1 && size > CACHED_SIZE) {
            for (count k = 0; k < blocks; k++)
                forward_block(t, a + 4 * h * k, 4 * h, block * blocks + k);
            return;
        }
        Lanes *x = a;
        for (count k = block * blocks; k < (block + 1) * blocks; k++, x += 3 * h) {
            Lanes w = lanes_of(roots[k]), w0 = lanes_of(roots[2 * k]),
                  w1 = lanes_of(roots[2 * k + 1]);
            for (Lanes *end = x + h; x < end; x++) {
                Lanes x0 = lanes_reduce(f, x[0]), x1 = x[h];
                Lanes x2 = lanes_multiply(f, x[2 * h], w), x3 = lanes_multiply(f, x[3 * h], w);
                Lanes y0 = x0 + x2, y1 = lanes_multiply(f, x1 + x3, w0);
                Lanes y2 = x0 - x2, y3 = lanes_multiply(f, x1 - x3, w1);
                x[0] = y0 + y1, x[h] = y0 - y1, x[2 * h] = y2 + y3, x[3 * h] = y2 - y3;
            }
        }
    }
}

LANES_INLINE void merge(LaneField f, Lanes *x, Lanes *y, Lanes w)
{
    Lanes u = *x, v = *y;
    *x = lanes_reduce(f, u + v), *y = lanes_multiply(f, u - v, w);
}

/* Values are below 4/3 on the way in and out. */
static LANES_TARGET void inverse_block(const Transform *t, Lanes *a, count size, count block)
{
    const LaneField f = lane_field_of(&t->field);
    const double *roots = t->lane_inverse_roots;
    count h = 1;
    if (size > CACHED_SIZE) {
        h = size / 4;
        for (count k = 0; k < 4; k++)
            inverse_block(t, a + k * h, h, 4 * block + k);
    }
    for (count blocks = size / 4 / h; blocks; h *= 4, blocks /= 4) {
        Lanes *x = a;
        for (count k = block * blocks; k < (block + 1) * blocks; k++, x += 3 * h) {
            Lanes w = lanes_of(roots[k]), w0 = lanes_of(roots[2 * k]),
                  w1 = lanes_of(roots[2 * k + 1]);
            for (Lanes *end = x + h; x < end; x++) {
                Lanes y0 = x[0] + x[h], y1 = lanes_multiply(f, x[0] - x[h], w0);
                Lanes y2 = x[2 * h] + x[3 * h], y3 = lanes_multiply(f, x[2 * h] - x[3 * h], w1);
                x[0] = lanes_reduce(f, y0 + y2), x[h] = y1 + y3;
                x[2 * h] = lanes_multiply(f, y0 - y2, w), x[3 * h] = lanes_multiply(f, y1 - y3, w);
            }
        }
    }
    if (h < size) {
        Lanes w = lanes_of(roots[block]);
        for (count i = 0; i < h; i++)
            merge(f, a + i, a + h + i, w);
    }
}

static LANES_TARGET void forward(const Transform *t, Lanes *a, count size, count block,
                                 count length, count points)
{
    if (size == 1 || (length == size && points == size)) {
        forward_block(t, a, size, block);
        return;
    }
    const LaneField f = lane_field_of(&t->field);
    count h = size / 2, paired = MAX(length - h, 0);
    Lanes w = lanes_of(t->lane_roots[block]);
    for (count i = 0; i < paired; i++) {
        Lanes u = lanes_reduce(f, a[i]), v = lanes_multiply(f, a[h + i], w);
        a[i] = u + v, a[h + i] = u - v;
    }
    length = MIN(length, h);
    if (points > h) {
        memcpy(a + h + paired, a + paired, (length - paired) * sizeof(Lanes));
        forward(t, a + h, h, 2 * block + 1, length, points - h);
    }
    forward(t, a, h, 2 * block, length, MIN(points, h));
}

LANES_TARGET void lanes_forward(const Transform *t, Lanes *a, count size, count length,
                                count points)
{
    if (length)
        forward(t, a, size, 0, length, points);
    else
        memset(a, 0, points * sizeof(Lanes));
}

static LANES_TARGET void inverse(const Transform *t, Lanes *a, count size, count block,
                                 count points)
{
    if (points == size)
        inverse_block(t, a, size, block);
    if (points == size || !points)
        return;
    const LaneField f = lane_field_of(&t->field);
    count h = size / 2;
    Lanes w = lanes_of(t->lane_roots[block]);
    if (points >= h) {
        inverse_block(t, a, h, 2 * block);
        for (count i = points - h; i < h; i++) {
            a[h + i] = lanes_reduce(f, a[i] - lanes_multiply(f, a[h + i], w));
            a[i] = lanes_reduce(f, a[i] + a[h + i]);
        }
        inverse(t, a + h, h, 2 * block + 1, points - h);
        w = lanes_of(t->lane_inverse_roots[block]);
        for (count i = 0; i < points - h; i++)
            merge(f, a + i, a + h + i, w);
        return;
    }
    Lanes half = lanes_of(centered(&t->field, t->field.p / 2 + 1));
    for (count i = points; i < h; i++)
        a[i] = lanes_multiply(f, a[i] + lanes_multiply(f, a[h + i], w), half);
    inverse(t, a, h, 2 * block, points);
    for (count i = 0; i < points; i++)
        a[i] = lanes_reduce(f, a[i] + a[i] - lanes_multiply(f, a[h + i], w));
}

LANES_TARGET void lanes_inverse(const Transform *t, Lanes *a, count size, count points)
{
    memset(a + points, 0, (size - points) * sizeof(Lanes));
    inverse(t, a, size, 0, points);
}

#endif
