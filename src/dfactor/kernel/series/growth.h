/* The sequence g_T that bounds the growth of errors in the first terms. */

/* The factor 17/16 of the specification, with room for the rounding errors made here. */
#define GROWTH_MARGIN 1.07

INLINE vec select_larger(vec a, vec b)
{
    __typeof__(a > b) mask = a > b;
    return (vec)((mask & (__typeof__(mask))a) | (~mask & (__typeof__(mask))b));
}

/* The sizes of the larger and the smaller part, in units of the highest digit used. */
INLINE void sizes(const struct coefficient *c, long parts, long pace, long time, vec *large,
                  vec *small)
{
    vec size[2] = {{0}, {0}};
    for (long part = 0; part < parts; part++) {
        for (long d = 0; d < c->used; d++)
            size[part] = size[part] * INVERSE_BASE + digit_of(c, part, d, pace, time);
        size[part] = select_larger(size[part], -size[part]);
    }
    *large = select_larger(size[0], size[1]);
    *small = -select_larger(-size[0], -size[1]);
}

/* The largest sum of |C_jk/C_00| * window[j + k] in a lane that has started, or -1 if it is out
   of range. The floors 2^-200 and 2^-600 keep underflow from lowering it. */
TARGET static double weighted_sum(const struct table *table, long parts, long time,
                                  const double *window)
{
    const struct coefficient *leading = table->coefficients;
    vec total = {0}, large, small;
    for (const struct coefficient *c = leading + 1; c < leading + table->count; c++) {
        if (c->used == 0)
            continue;
        long shift = (c->low + c->used - leading->low - leading->used) * DIGIT_BITS;
        if (shift > 600)
            return -1;
        sizes(c, parts, table->pace, time, &large, &small);
        double weight = power_of_two(larger(shift, -600)) * window[c->j + c->k];
        total += (large + 0.4143 * small + 0x1p-200) * weight;
    }
    sizes(leading, parts, table->pace, time, &large, &small);
    vec divisor = select_larger(large, (large + small) * 0.7071);
    double largest = 0;
    for (int l = 0; l < WIDTH; l++)
        if (time >= table->start[l] + table->level[l]) {
            if (!(divisor[l] > 0x1p-200))
                return -1;
            double ratio = total[l] / divisor[l];
            largest = ratio > largest ? ratio : largest;
        }
    return largest;
}

TARGET static enum status growth(struct job *job, struct worker *worker, struct arena *arena)
{
    long groups = (job->width + WIDTH - 1) / WIDTH, exponent = 0;
    struct table *tables;
    enum status status = tables_create(&tables, groups, job, worker, arena);
    if (status != DONE)
        return status;
    /* window[d] * 2^exponent is at least g_(T-d), with equality for d = 1. */
    double *window = arena_take(arena, job->depth + 1, sizeof(double));
    job->growth = arena_take(&job->memory, job->limit, sizeof(long));
    if (!window || !job->growth)
        return NO_MEMORY;
    for (long d = 1; d <= job->depth; d++)
        window[d] = 1;
    for (long time = 0; time < job->limit; time++) {
        double g = window[1];
        for (struct table *table = tables; table < tables + groups; table++) {
            if (!table->is_copy && time >= table->first_time) {
                double sum = GROWTH_MARGIN * weighted_sum(table, job->parts, time, window);
                if (sum < 0)
                    return DECLINED;
                g = sum > g ? sum : g;
            }
            table_advance(table, job->parts, time);
        }
        long shift = exponent_of(g);
        window[0] = g;
        for (long d = job->depth; d >= 1; d--) {
            double scaled = window[d - 1] * power_of_two(-shift);
            window[d] = scaled > 0x1p-100 ? scaled : 0x1p-100;
        }
        job->growth[time] = exponent += shift;
        if (time % 64 == 63 && worker_must_stop(worker))
            return INTERRUPTED;
    }
    return DONE;
}
