/* Wronskians of the solutions of several operators, at points. operators/wronskian.py has the
 * mathematics.
 *
 * At a point, solution u of an operator of order r is the one whose first r derivatives are the
 * u-th unit vector. Solutions are numbered through all operators, the first of which has the
 * largest order.
 *
 * The file that includes this one defines a Value, which holds residues at WIDTH points, and its
 * arithmetic. SLOTS values are worked on side by side, so that they share each modular inversion.
 */
#include <string.h>

typedef struct {
    count order, degree;
    count first;        /* the number of its first solution */
    int is_used;        /* whether any of its solutions is chosen */
    count depth;        /* derivatives of the coefficients that matter, the 0th included */
    Matrix derivatives; /* entry (t, m) is the t-th derivative of coefficient m, encoded for
                           `combination` */
} Operand;

typedef struct {
    Job *job;
    Operand *operands;
    count operand_count;
    count order;       /* derivatives 0 to `order` are taken */
    count base;        /* the order of the first operand, all of whose solutions are chosen */
    count rows, width; /* chosen solutions of the others, and order + 1 - base */
    count *row_of;     /* for each solution, its row among the chosen ones, or -1 */
    count degree;      /* the largest of all */
    Value *powers, *table, *spare, *leads, *inverses, *sums;
    Value **vectors;
    /* For each slot: */
    Value *solutions;   /* base + rows rows of order + 1 derivatives */
    Value *upper;       /* the triangular factor, by columns, negated */
    Value **pivots;     /* the other solutions' rows from column `base` on, permuted */
    Value scale[SLOTS]; /* the determinant times the powers of the leading coefficients */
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
    for (count m = 0; m < length; m++) {
        Polynomial *g = &ENTRY(a.derivatives, 0, m);
        g->length = coefficients[m].length;
        memcpy(g->coefficients, coefficients[m].coefficients, g->length * sizeof(word));
    }
    for (count t = 1; t < a.depth; t++)
        for (count m = 0; m < length; m++) {
            Polynomial f = ENTRY(a.derivatives, t - 1, m), *g = &ENTRY(a.derivatives, t, m);
            for (count k = 1; k < f.length; k++)
                g->coefficients[k - 1] = multiply(&job->field, f.coefficients[k], k);
            *g = trimmed(g->coefficients, MAX(f.length - 1, 0));
        }
    for (Polynomial *g = a.derivatives.entries; g < a.derivatives.entries + a.depth * length; g++)
        for (count k = 0; k < g->length; k++)
            g->coefficients[k] = encode(&job->field, g->coefficients[k]);
    return a;
}

static Wronskian wronskian_of(Job *job, Matrix operators, const int64_t *chosen, count order,
                              count slots)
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
    w.powers = job_allocate(job, 1, w.degree + 2, sizeof(Value));
    w.table = job_allocate(job, 1, table_size, sizeof(Value));
    w.spare = job_allocate(job, 1, table_size, sizeof(Value));
    w.sums = job_allocate(job, 1, solution + 1, sizeof(Value));
    w.vectors = job_allocate(job, 1, solution + 1, sizeof(Value *));
    w.leads = job_allocate(job, slots, operators.rows, sizeof(Value));
    w.inverses = job_allocate(job, slots, operators.rows, sizeof(Value));
    w.solutions = job_allocate(job, slots * row, order + 1, sizeof(Value));
    w.upper = job_allocate(job, slots * w.width, w.width, sizeof(Value));
    w.pivots = job_allocate(job, slots, w.rows, sizeof(Value *));
    return w;
}

static TARGET Value *solution_row(const Wronskian *w, count slot, count row)
{
    return w->solutions + (slot * (w->base + w->rows) + row) * (w->order + 1);
}

static TARGET void set_point(Wronskian *w, Value point)
{
    w->powers[0] = ONE;
    w->powers[1] = point;
    for (count k = 2; k <= w->degree; k++)
        w->powers[k] = times(context_of(w->job), w->powers[k / 2], w->powers[k - k / 2]);
}

static TARGET Value value_of(const Wronskian *w, Polynomial f)
{
    return combination(context_of(w->job), f.coefficients, w->powers, f.length);
}

/* Inverts n values with one division. Returns 0 if one of them vanishes at some point. */
static TARGET int invert_all(Job *job, Value *out, const Value *a, count n)
{
    const Context f = context_of(job);
    Value product = ONE;
    for (count i = 0; i < n; i++) {
        out[i] = product;
        product = times(f, product, a[i]);
    }
    if (!invert(job, &product))
        return 0;
    for (count i = n; i--;) {
        out[i] = times(f, out[i], product);
        product = times(f, product, a[i]);
    }
    return 1;
}

/* Fills in the derivatives of the operand's solutions, where `factor` is -1 over its leading
 * coefficient. By Leibniz's rule the coefficients of D^j * operand, read from the top, are
 * polynomials in j whose t-th differences at 0 are t-th derivatives. So each equation follows from
 * the last by additions. */
static TARGET void differentiate_solutions(Wronskian *w, const Operand *a, count slot, Value factor)
{
    const Context f = context_of(w->job);
    count r = a->order, band = r + a->depth - 1, steps = w->order + 1 - r;
    Value *table = w->table, *spare = w->spare;
    /* After j steps, table[c] multiplies derivative j + r - band + c. */
    memset(table, 0, a->depth * band * sizeof(Value));
    for (count t = 0; t < a->depth; t++)
        for (count m = 0; m < r + (t > 0); m++)
            table[t * band + a->depth - 1 - t + m] =
                times(f, factor, value_of(w, ENTRY(a->derivatives, t, m)));
    memcpy(spare, table, a->depth * band * sizeof(Value));
    count n = 0;
    for (count u = 0; u < r; u++)
        if (w->row_of[a->first + u] >= 0)
            w->vectors[n++] = solution_row(w, slot, w->row_of[a->first + u]);
    for (count j = 0; j < steps; j++) {
        count lowest = j + r - band, start = MAX(lowest, r);
        inner_products(f, w->sums, table + start - lowest, w->vectors, start, n, j + r - start);
        for (count u = 0, i = 0; u < r; u++)
            if (w->row_of[a->first + u] >= 0) {
                w->vectors[i][j + r] =
                    u >= lowest ? plus(f, w->sums[i], table[u - lowest]) : w->sums[i];
                i++;
            }
        add_all(f, spare, table, table + band, MIN(a->depth - 1, steps - 1 - j) * band);
        Value *old = table;
        table = spare;
        spare = old;
    }
    job_tick(w->job, (a->depth + r) * band * steps + a->depth * r * a->degree);
}

/* Subtracts solutions of the first operand from the others, so that their first derivatives vanish.
 */
static TARGET void clear_first_columns(Wronskian *w, const Operand *a, count slot)
{
    const Context f = context_of(w->job);
    for (count u = 0; u < a->order; u++) {
        count row = w->row_of[a->first + u];
        if (row < 0)
            continue;
        Value *y = solution_row(w, slot, row), *rest = y + w->base;
        const Value *same = solution_row(w, slot, u) + w->base;
        for (count c = 0; c < w->width; c++)
            rest[c] = minus(f, rest[c], same[c]);
        for (count v = a->order; v < w->base; v++)
            for (count c = 0; c < w->width; c++)
                rest[c] = minus(f, rest[c], times(f, y[v], solution_row(w, slot, v)[w->base + c]));
        w->pivots[slot * w->rows + row - w->base] = rest;
    }
}

/* Returns 0 if a leading coefficient vanishes at one of the points. */
static TARGET int build(Wronskian *w, const Value *points, count slots)
{
    const Context f = context_of(w->job);
    count k = w->operand_count;
    for (count slot = 0; slot < slots; slot++) {
        set_point(w, points[slot]);
        for (count i = 0; i < k; i++)
            w->leads[slot * k + i] =
                value_of(w, ENTRY(w->operands[i].derivatives, 0, w->operands[i].order));
    }
    if (!invert_all(w->job, w->inverses, w->leads, slots * k))
        return 0;
    for (count slot = 0; slot < slots; slot++) {
        set_point(w, points[slot]);
        w->scale[slot] = ONE;
        for (count i = 0; i < k; i++) {
            const Operand *a = w->operands + i;
            if (!a->is_used)
                continue;
            differentiate_solutions(w, a, slot, opposite(f, w->inverses[slot * k + i]));
            if (i)
                clear_first_columns(w, a, slot);
            Value power = w->leads[slot * k + i];
            for (count exponent = w->order + 1 - a->order; exponent;
                 exponent /= 2, power = times(f, power, power))
                if (exponent % 2)
                    w->scale[slot] = times(f, w->scale[slot], power);
        }
    }
    return 1;
}

/* Crout's elimination, in all slots side by side. Returns the number of columns before the first
 * that has no pivot in some slot. */
static TARGET count eliminate(Wronskian *w, count slots)
{
    const Context f = context_of(w->job);
    Value diagonal[SLOTS], inverses[SLOTS];
    for (count c = 0; c < w->rows; c++) {
        for (count slot = 0; slot < slots; slot++) {
            Value **rows = w->pivots + slot * w->rows,
                  *column = w->upper + (slot * w->width + c) * w->width;
            count pivot = -1;
            inner_products(f, w->sums, column, rows + c, 0, w->rows - c, c);
            for (count i = w->rows - 1; i >= c; i--)
                if (is_unit(rows[i][c] = plus(f, rows[i][c], w->sums[i - c])))
                    pivot = i;
            if (pivot < 0)
                return c;
            Value *row = rows[pivot];
            rows[pivot] = rows[c];
            rows[c] = row;
            diagonal[slot] = opposite(f, row[c]);
            w->scale[slot] = times(f, w->scale[slot], pivot == c ? row[c] : diagonal[slot]);
        }
        if (!invert_all(w->job, inverses, diagonal, slots))
            job_fail(w->job, JOB_DIVISION_BY_ZERO);
        for (count slot = 0; slot < slots; slot++) {
            const Value *row = w->pivots[slot * w->rows + c];
            count n = w->width - c - 1;
            for (count j = 0; j < n; j++)
                w->vectors[j] = w->upper + (slot * w->width + c + 1 + j) * w->width;
            inner_products(f, w->sums, row, w->vectors, 0, n, c);
            for (count j = 0; j < n; j++)
                w->vectors[j][c] = times(f, inverses[slot], plus(f, row[c + 1 + j], w->sums[j]));
        }
        job_tick(w->job, 2 * slots * c * (w->width - c));
    }
    return w->rows;
}

static TARGET int evaluate(Job *job, Matrix operators, const int64_t *chosen, const word *points,
                           count n, Matrix values)
{
    const Context f = context_of(job);
    Wronskian w = wronskian_of(job, operators, chosen, values.rows - 1, SLOTS);
    Value *minors = job_allocate(job, 2, values.rows, sizeof(Value)), arguments[SLOTS];
    Value *top = minors + w.base, *gathered = minors + values.rows;
    for (count start = 0; start < n; start += SLOTS * WIDTH) {
        count slots = 0;
        for (; slots < SLOTS && start + slots * WIDTH < n; slots++)
            arguments[slots] =
                read_values(f, points + start + slots * WIDTH, n - start - slots * WIDTH);
        if (!build(&w, arguments, slots) || eliminate(&w, slots) < w.rows)
            return 0;
        for (count slot = 0; slot < slots; slot++) {
            const Value *upper = w.upper + slot * w.width * w.width;
            top[w.rows] = w.scale[slot];
            for (count c = w.rows; c--;) {
                for (count j = c + 1; j < w.width; j++)
                    gathered[j] = upper[j * w.width + c];
                top[c] = inner_product(f, gathered + c + 1, top + c + 1, w.rows - c);
            }
            for (count c = 0; c < w.base; c++)
                minors[c] =
                    opposite(f, inner_product(f, solution_row(&w, slot, c) + w.base, top, w.width));
            for (count c = 0; c < values.rows; c++)
                write_values(f, values.entries[c].coefficients + start + slot * WIDTH, minors[c],
                             n - start - slot * WIDTH);
        }
    }
    return 1;
}
