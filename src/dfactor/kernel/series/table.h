/* The coefficients C_jk(n) of the recurrence, exactly, from one time to the next.

   They are polynomials in n, so a table of their differences advances by additions alone. */

struct coefficient {
    long j, k;
    long low, length; /* digits low to low + length - 1 are kept; the others are always zero */
    long used;        /* how many of them are not leading zeros just now */
    long degree;
    vec *differences[2]; /* [part][difference][digit]; difference 0 is the value, reduced */
};

/* The coefficients of WIDTH lanes. The first is C_00. */
struct table {
    struct coefficient *coefficients;
    long count, digits, longest;
    long level[WIDTH], start[WIDTH];
    long first_time, all_time; /* when the first lane, and the last, is past its initial terms */
    vec p, q;
    long
        pace; /* 1, or WIDTH if all lanes are alike: then the table's lanes hold successive times */
    int is_copy; /* of the table before it, whose coefficients it shares */
};

/* Digit low + d of a coefficient at the time that its table has reached. */
INLINE vec digit_of(const struct coefficient *c, long part, long d, long pace, long time)
{
    const vec *x = c->differences[part] + d;
    return pace == 1 ? *x : splat(((const double *)x)[(unsigned long)time % WIDTH]);
}

static long bits_of(const struct number *x)
{
    return x->length ? (x->length - 1) * DIGIT_BITS + exponent_of(x->digits[x->length - 1]) + 1 : 0;
}

static const struct number *entry(const struct job *job, long part, long i, long j)
{
    return &job->a[(part * (job->order + 1) + i) * (job->degree + 1) + j];
}

/* Chooses the digits that hold C_jk, its differences and the steps of Horner's rule at all times.
   Returns 0 if it is zero. */
TARGET static int measure(struct coefficient *c, const struct job *job, const struct table *table)
{
    long r = job->order, bits = 0;
    double q = 1, factor = 1;
    for (int l = 0; l < WIDTH; l++) {
        double reach = (double)(job->limit + job->depth + (WIDTH + 1) * (r + 1));
        double size = absolute(table->p[l]) + table->q[l] * reach;
        factor = size > factor ? size : factor;
        q = table->q[l] > q ? table->q[l] : q;
    }
    c->low = -1;
    for (long part = 0; part < job->parts; part++)
        for (long i = c->k; i <= r; i++) {
            const struct number *a = entry(job, part, i, c->j);
            if (a->length == 0)
                continue;
            long zeros = 0, q_bits = q > 1 ? exponent_of(q) : 0;
            while (a->digits[zeros] == 0)
                zeros++;
            c->low = c->low < 0 ? zeros : smaller(c->low, zeros);
            bits = larger(bits, bits_of(a) + i * exponent_of(factor) + (r - i) * q_bits);
        }
    bits += r + exponent_of((double)r + 1) + 2;
    c->length = bits / DIGIT_BITS + 1 - c->low;
    c->degree = r - c->k;
    return c->low >= 0;
}

/* Fills the tables of the `count` coefficients C_j0, C_j1, ... that start at `c`, for time 0. */
TARGET static int tabulate(struct coefficient *c, long count, const struct job *job,
                           const struct table *table, struct arena *arena)
{
    long r = job->order, length = c->length;
    vec *scaled = arena_take(arena, (r + 1 + count) * length, sizeof(vec));
    if (!scaled)
        return 0;
    vec *series = scaled + (r + 1) * length, lag;
    for (int l = 0; l < WIDTH; l++)
        lag[l] = (double)(table->pace == 1 ? table->level[l] : -l);
    for (long part = 0; part < job->parts; part++) {
        for (long i = 0; i <= r; i++) { /* a_ij q^(r-i) */
            const struct number *a = entry(job, part, i, c->j);
            for (long d = 0; d < length; d++)
                scaled[i * length + d] = splat(c->low + d < a->length ? a->digits[c->low + d] : 0);
            for (long n = i; n < r && !is_zero(table->q - 1); n++)
                combine(scaled + i * length, table->q, NULL, splat(0), NULL, length);
        }
        for (long k = 0; k < count; k++)
            if (!(c[k].differences[part] = arena_take(arena, (r - k + 1) * length, sizeof(vec))))
                return 0;
        for (long time = 0; time <= r; time++) { /* Horner's rule on series in epsilon */
            long needed = smaller(count, r - time + 1);
            memset(series, 0, needed * length * sizeof(vec));
            memcpy(series, scaled + r * length, length * sizeof(vec));
            for (long i = r - 1; i >= 0; i--) {
                vec m = table->p + table->q * ((double)(time * table->pace - c->j - i) - lag);
                for (long k = smaller(needed - 1, r - i); k >= 0; k--)
                    combine(series + k * length, m, k ? series + (k - 1) * length : NULL, table->q,
                            k ? NULL : scaled + i * length, length);
            }
            for (long k = 0; k < needed; k++)
                memcpy(c[k].differences[part] + time * length, series + k * length,
                       length * sizeof(vec));
        }
        for (long k = 0; k < count; k++) {
            vec *x = c[k].differences[part], wanted;
            for (int l = 0; l < WIDTH; l++)
                wanted[l] = table->level[l] >= k;
            for (long d = 0; d < (r - k + 1) * length; d++)
                x[d] *= wanted;
            for (long m = 1; m <= r - k; m++)
                for (long n = r - k; n >= m; n--) {
                    for (long d = 0; d < length; d++)
                        x[n * length + d] -= x[(n - 1) * length + d];
                    carry(x + n * length, length);
                }
        }
    }
    return 1;
}

INLINE void count_digits(struct coefficient *c, long parts)
{
    c->used = trimmed(c->differences[0], c->length);
    if (parts == 2)
        c->used = larger(c->used, trimmed(c->differences[1], c->length));
}

/* The idle lanes come first, because a group costs as much as its highest level. */
static long idle_lanes(const struct job *job) { return (WIDTH - job->width % WIDTH) % WIDTH; }

/* Idle lanes repeat lane 0, but with zero initial terms: they stay zero. */
TARGET static void describe(struct table *table, const struct job *job, long first)
{
    table->first_time = job->limit;
    table->pace = WIDTH;
    for (int l = 0; l < WIDTH; l++) {
        const struct lane *lane = &job->lanes[larger(first + l, 0)];
        table->p[l] = lane->numerator;
        table->q[l] = lane->denominator;
        table->level[l] = lane->level;
        table->start[l] = lane->start;
        if (table->level[l] || table->p[l] != table->p[0] || table->q[l] != table->q[0])
            table->pace = 1;
        table->first_time = smaller(table->first_time, lane->start + table->level[l]);
        table->all_time = larger(table->all_time, lane->start + table->level[l]);
    }
}

TARGET static enum status tables_create(struct table **result, long groups, const struct job *job,
                                        struct worker *worker, struct arena *arena)
{
    struct table *tables = *result = arena_take(arena, groups, sizeof *tables);
    if (!tables)
        return NO_MEMORY;
    for (long g = 0; g < groups; g++) {
        struct table *table = &tables[g];
        describe(table, job, g * WIDTH - idle_lanes(job));
        if (g && is_zero(table->p - table[-1].p) && is_zero(table->q - table[-1].q) &&
            !memcmp(table->level, table[-1].level, sizeof table->level) &&
            !memcmp(table->start, table[-1].start, sizeof table->start)) {
            *table = table[-1];
            table->is_copy = 1;
            continue;
        }
        long levels = 1;
        for (int l = 0; l < WIDTH; l++)
            levels = larger(levels, table->level[l] + 1);
        table->coefficients =
            arena_take(arena, (job->degree + 1) * levels, sizeof(struct coefficient));
        if (!table->coefficients)
            return NO_MEMORY;
        for (long j = 0; j <= job->degree; j++) {
            struct coefficient *c = table->coefficients + table->count;
            c->j = j;
            if (!measure(c, job, table)) {
                if (j == 0)
                    return DECLINED;
                continue;
            }
            for (long k = 1; k < levels; k++) {
                c[k] = c[0];
                c[k].k = k;
                c[k].degree -= k;
            }
            if (!tabulate(c, levels, job, table, arena))
                return NO_MEMORY;
            for (long k = 0; k < levels; k++)
                count_digits(c + k, job->parts);
            table->count += levels;
            table->digits += levels * c->length;
            table->longest = larger(table->longest, c->low + c->length);
            if (worker_must_stop(worker))
                return INTERRUPTED;
        }
    }
    return DONE;
}

/* Moves from `time` to the next. Digits at most double each time, so the differences need
   reducing only every sixth. */
TARGET static void table_advance(struct table *table, long parts, long time)
{
    if (table->is_copy || (time + 1) % table->pace)
        return;
    int is_due = time / table->pace % 6 == 0;
    for (struct coefficient *c = table->coefficients; c < table->coefficients + table->count; c++) {
        long length = c->length;
        for (long part = 0; part < parts; part++) {
            vec *x = c->differences[part];
            for (long d = 0; d < c->degree * length; d++)
                x[d] += x[d + length];
            for (long m = is_due ? c->degree - 1 : 0; m >= 0; m--)
                carry(x + m * length, length);
        }
        count_digits(c, parts);
    }
}
