/* Wronskians of the solutions of several operators, at points. operators/wronskian.py has the mathematics.
 *
 * At a point, solution u of an operator of order r is the one whose first r derivatives are the u-th unit
 * vector. Solutions are numbered through all operators, the first of which has the largest order. */
#include "wronskian.h"

#include <string.h>

/* Points that share each modular inversion. */
#define LANES 16

typedef struct {
    count order, degree;
    count first;        /* the number of its first solution */
    int is_used;        /* whether any of its solutions is chosen */
    count depth;        /* derivatives of the coefficients that matter, the 0th included */
    Matrix derivatives; /* entry (t, m) is the t-th derivative of coefficient m */
} Operand;

typedef struct {
    Job *job;
    Operand *operands;
    count operand_count;
    count order;          /* derivatives 0 to `order` are taken */
    count base;           /* the order of the first operand, all of whose solutions are chosen */
    count rows, width;    /* chosen solutions of the others, and order + 1 - base */
    count *row_of;        /* for each solution, its row among the chosen ones, or -1 */
    count degree;         /* the largest of all */
    word *powers, *table, *spare, *leads, *inverses;
    /* For each lane: */
    word *solutions;      /* base + rows rows of order + 1 derivatives */
    word *upper;          /* the triangular factor, by columns, negated */
    word **pivots;        /* the other solutions' rows from column `base` on, permuted */
    word scale[LANES];    /* the determinant times the powers of the leading coefficients */
} Wronskian;

static Operand operand_of(Job *job, const Polynomial *coefficients, count length, count order)
{
    while (length && !coefficients[length - 1].length)
        length--;
    Operand a = {.order = length - 1};
    for (count m = 0; m < length; m++)
        a.degree = MAX(a.degree, coefficients[m].length - 1);
    a.depth = MIN(a.degree, MAX(order - a.order, 0)) + 1;
    a.derivatives = matrix_new(job, a.depth, length, a.degree + 1);
    memcpy(a.derivatives.entries, coefficients, length * sizeof(Polynomial));
    for (count t = 1; t < a.depth; t++)
        for (count m = 0; m < length; m++) {
            Polynomial f = ENTRY(a.derivatives, t - 1, m), *g = &ENTRY(a.derivatives, t, m);
            for (count k = 1; k < f.length; k++)
                g->coefficients[k - 1] = multiply(&job->field, f.coefficients[k], k);
            *g = trimmed(g->coefficients, MAX(f.length - 1, 0));
        }
    return a;
}

static Wronskian wronskian_of(Job *job, Matrix operators, const int64_t *chosen, count order, count lanes)
{
    Wronskian w = {.job = job, .operand_count = operators.rows, .order = order};
    w.operands = job_allocate(job, 1, operators.rows, sizeof(Operand));
    w.row_of = job_allocate(job, operators.rows, operators.columns, sizeof(count));
    count solution = 0, row = 0, table_size = 0;
    for (count i = 0; i < operators.rows; i++) {
        Operand *a = w.operands + i;
        *a = operand_of(job, &ENTRY(operators, i, 0), operators.columns, order);
        a->first = solution;
        for (count u = 0; u < a->order; u++, solution++) {
            w.row_of[solution] = !i || chosen[solution] ? row++ : -1;
            a->is_used |= w.row_of[solution] >= 0;
        }
        w.degree = MAX(w.degree, a->degree);
        table_size = MAX(table_size, a->depth * (a->order + a->depth));
    }
    w.base = w.operands[0].order;
    w.rows = row - w.base;
    w.width = order + 1 - w.base;
    w.powers = job_words(job, 1, w.degree + 2);
    w.table = job_words(job, 1, table_size);
    w.spare = job_words(job, 1, table_size);
    w.leads = job_words(job, lanes, operators.rows);
    w.inverses = job_words(job, lanes, operators.rows);
    w.solutions = job_words(job, lanes * row, order + 1);
    w.upper = job_words(job, lanes * w.width, w.width);
    w.pivots = job_allocate(job, lanes, w.rows, sizeof(word *));
    return w;
}

static word *solution_row(const Wronskian *w, count lane, count row)
{
    return w->solutions + (lane * (w->base + w->rows) + row) * (w->order + 1);
}

static void set_point(Wronskian *w, word point)
{
    w->powers[0] = 1;
    w->powers[1] = point;
    for (count k = 2; k <= w->degree; k++)
        w->powers[k] = multiply(&w->job->field, w->powers[k / 2], w->powers[k - k / 2]);
}

static word value_of(const Wronskian *w, Polynomial f) { return dot(&w->job->field, f.coefficients, w->powers, f.length); }

/* Fills in the derivatives of the operand's solutions, where `factor` is -1 over its leading coefficient.
 * By Leibniz's rule the coefficients of D^j * operand, read from the top, are polynomials in j whose t-th
 * differences at 0 are t-th derivatives. So each equation follows from the last by additions. */
static void differentiate_solutions(Wronskian *w, const Operand *a, count lane, word factor)
{
    const Field *f = &w->job->field;
    count r = a->order, band = r + a->depth - 1, steps = w->order + 1 - r;
    word *table = w->table, *spare = w->spare;
    /* After j steps, table[c] multiplies derivative j + r - band + c. */
    memset(table, 0, a->depth * band * sizeof(word));
    for (count t = 0; t < a->depth; t++)
        for (count m = 0; m < r + (t > 0); m++)
            table[t * band + a->depth - 1 - t + m] = multiply(f, factor, value_of(w, ENTRY(a->derivatives, t, m)));
    memcpy(spare, table, a->depth * band * sizeof(word));
    for (count j = 0; j < steps; j++) {
        count lowest = j + r - band, start = MAX(lowest, r);
        for (count u = 0; u < r; u++) {
            if (w->row_of[a->first + u] < 0)
                continue;
            word *y = solution_row(w, lane, w->row_of[a->first + u]);
            word sum = dot(f, table + start - lowest, y + start, j + r - start);
            y[j + r] = u >= lowest ? add(f, sum, table[u - lowest]) : sum;
        }
        vector_add(f, spare, table, table + band, MIN(a->depth - 1, steps - 1 - j) * band);
        word *old = table;
        table = spare;
        spare = old;
    }
    job_tick(w->job, (a->depth + r) * band * steps + a->depth * r * a->degree);
}

/* Subtracts solutions of the first operand from the others, so that their first derivatives vanish. */
static void clear_first_columns(Wronskian *w, const Operand *a, count lane)
{
    const Field *f = &w->job->field;
    for (count u = 0; u < a->order; u++) {
        count row = w->row_of[a->first + u];
        if (row < 0)
            continue;
        word *y = solution_row(w, lane, row), *rest = y + w->base;
        const word *same = solution_row(w, lane, u) + w->base;
        for (count c = 0; c < w->width; c++)
            rest[c] = subtract(f, rest[c], same[c]);
        for (count c = a->order; c < w->base; c++)
            vector_add_multiple(f, rest, solution_row(w, lane, c) + w->base, negate(f, y[c]), w->width);
        w->pivots[lane * w->rows + row - w->base] = rest;
    }
}

/* Returns 0 if a leading coefficient vanishes at one of the points. */
static int build(Wronskian *w, const word *points, count lanes)
{
    const Field *f = &w->job->field;
    count k = w->operand_count;
    for (count lane = 0; lane < lanes; lane++) {
        set_point(w, points[lane]);
        for (count i = 0; i < k; i++)
            w->leads[lane * k + i] = value_of(w, ENTRY(w->operands[i].derivatives, 0, w->operands[i].order));
    }
    if (!vector_invert(f, w->inverses, w->leads, lanes * k))
        return 0;
    for (count lane = 0; lane < lanes; lane++) {
        set_point(w, points[lane]);
        w->scale[lane] = 1;
        for (count i = 0; i < k; i++) {
            const Operand *a = w->operands + i;
            if (!a->is_used)
                continue;
            differentiate_solutions(w, a, lane, negate(f, w->inverses[lane * k + i]));
            if (i)
                clear_first_columns(w, a, lane);
            w->scale[lane] = multiply(f, w->scale[lane], field_power(f, w->leads[lane * k + i], w->order + 1 - a->order));
        }
    }
    return 1;
}

/* Crout's elimination, in all lanes side by side. Returns the number of columns before the first that has
 * no pivot in some lane. */
static count eliminate(Wronskian *w, count lanes)
{
    const Field *f = &w->job->field;
    word diagonal[LANES], inverses[LANES];
    for (count c = 0; c < w->rows; c++) {
        for (count lane = 0; lane < lanes; lane++) {
            word **rows = w->pivots + lane * w->rows, *column = w->upper + (lane * w->width + c) * w->width;
            count pivot = -1;
            for (count i = w->rows - 1; i >= c; i--)
                if ((rows[i][c] = add(f, rows[i][c], dot(f, rows[i], column, c))))
                    pivot = i;
            if (pivot < 0)
                return c;
            word *row = rows[pivot];
            rows[pivot] = rows[c];
            rows[c] = row;
            diagonal[lane] = negate(f, row[c]);
            w->scale[lane] = multiply(f, w->scale[lane], pivot == c ? row[c] : diagonal[lane]);
        }
        if (!vector_invert(f, inverses, diagonal, lanes))
            job_fail(w->job, JOB_DIVISION_BY_ZERO);
        for (count lane = 0; lane < lanes; lane++) {
            const word *row = w->pivots[lane * w->rows + c];
            for (count j = c + 1; j < w->width; j++) {
                word *column = w->upper + (lane * w->width + j) * w->width;
                column[c] = multiply(f, inverses[lane], add(f, row[j], dot(f, row, column, c)));
            }
        }
        job_tick(w->job, 2 * lanes * c * (w->width - c));
    }
    return w->rows;
}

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

int wronskian_values(Job *job, Matrix operators, const int64_t *chosen, const word *points, count n, Matrix values)
{
    const Field *f = &job->field;
    Wronskian w = wronskian_of(job, operators, chosen, values.rows - 1, LANES);
    word *minors = job_words(job, 1, values.rows), *top = minors + w.base, *gathered = job_words(job, 1, w.width);
    for (count start = 0; start < n; start += LANES) {
        count lanes = MIN(LANES, n - start);
        if (!build(&w, points + start, lanes) || eliminate(&w, lanes) < w.rows)
            return 0;
        for (count lane = 0; lane < lanes; lane++) {
            const word *upper = w.upper + lane * w.width * w.width;
            top[w.rows] = w.scale[lane];
            for (count c = w.rows; c--;) {
                for (count j = c + 1; j < w.width; j++)
                    gathered[j] = upper[j * w.width + c];
                top[c] = dot(f, gathered + c + 1, top + c + 1, w.rows - c);
            }
            for (count c = 0; c < w.base; c++)
                minors[c] = negate(f, dot(f, solution_row(&w, lane, c) + w.base, top, w.width));
            for (count c = 0; c < values.rows; c++)
                values.entries[c].coefficients[start + lane] = minors[c];
        }
    }
    return 1;
}
