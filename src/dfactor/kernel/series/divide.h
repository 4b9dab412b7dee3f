/* Long division in lanes, of real or complex numbers, with quotient digits guessed in floating
   point. The remainder is updated exactly, and a bad guess cannot go unseen. */

struct division {
    vec *remainder[2], *divisor[2], *quotient[2]; /* by part; all can be indexed from -2 */
    long low, top;                                /* the digits of the divisor */
    long shift[WIDTH], largest_shift;             /* by which each lane was moved up */
    vec started;                                  /* 1 in the lanes to compute, 0 in the others */
};

/* Copies C_00 so that all lanes have their leading digit at `top`. Returns 0 if one is zero. */
TARGET static int set_divisor(struct division *v, const struct table *table, long parts, long time)
{
    const struct coefficient *c = table->coefficients;
    if (c->used == 0)
        return 0;
    v->low = c->low;
    v->top = c->low + c->used - 1;
    v->largest_shift = 0;
    for (long part = 0; part < parts; part++) {
        v->divisor[part][v->low - 2] = v->divisor[part][v->low - 1] = splat(0);
        for (long d = 0; d < c->used; d++)
            v->divisor[part][v->low + d] = digit_of(c, part, d, table->pace, time);
    }
    v->started = splat(1);
    for (int l = 0; l < WIDTH; l++) {
        long shift = 0;
        if (time < table->start[l] + table->level[l]) {
            v->started[l] = 0;
            v->divisor[0][v->top][l] = 1;
        }
        while (v->divisor[0][v->top - shift][l] == 0 &&
               v->divisor[parts - 1][v->top - shift][l] == 0)
            if (++shift == c->used)
                return 0;
        for (long part = 0; part < parts && shift; part++)
            for (long d = v->top; d >= v->low; d--)
                v->divisor[part][d][l] = d - shift >= v->low ? v->divisor[part][d - shift][l] : 0;
        v->shift[l] = shift;
        v->largest_shift = larger(v->largest_shift, shift);
    }
    return 1;
}

/* Moves the columns `floor` to `end` - 1 of the dividend up like the divisor. */
TARGET static void align_dividend(struct division *v, long parts, long floor, long end)
{
    for (long part = 0; part < parts; part++) {
        vec *x = v->remainder[part];
        if (!is_zero(v->started - 1))
            for (long k = floor; k < end; k++)
                x[k] *= v->started;
        for (int l = 0; l < WIDTH && v->largest_shift; l++) {
            long shift = v->shift[l];
            for (long k = end - 1; k >= floor && shift; k--)
                x[k + shift][l] = x[k][l];
            for (long k = floor; k < floor + shift; k++)
                x[k][l] = 0;
        }
    }
}

/* Sets the quotient digits from `first` down to `cut` to those of -dividend/divisor. Columns
   below cut + top - 1 are ignored. Returns 0 unless every digit, and the next, is below 2^47:
   that proves that nothing was rounded, and that the remainder is small. */
INLINE int divide_parts(struct division *v, const long parts, long first, long cut)
{
    long top = v->top, floor = cut + top - 1;
    vec *const *r = v->remainder, *const *d = v->divisor;
    vec lead[2] = {{0}, {0}}, upper[2] = {{0}, {0}}, squares = {0};
    for (long part = 0; part < parts; part++) {
        lead[part] =
            d[part][top] + (d[part][top - 1] + d[part][top - 2] * INVERSE_BASE) * INVERSE_BASE;
        r[part][floor - 1] = splat(0);
    }
    vec scale = -1 / (lead[0] * lead[0] + lead[1] * lead[1]);
    vec inverse[2] = {lead[0] * scale, -lead[1] * scale};
    for (long k = first;; k--) {
        vec x[2] = {{0}, {0}}, q[2];
        for (long part = 0; part < parts; part++)
            x[part] = upper[part] * BASE + (r[part][k + top] + r[part][k + top - 1] * INVERSE_BASE);
        q[0] = nearest(parts == 1 ? x[0] * inverse[0] : x[0] * inverse[0] - x[1] * inverse[1]);
        q[1] = parts == 1 ? splat(0) : nearest(x[0] * inverse[1] + x[1] * inverse[0]);
        vec square = parts == 1 ? q[0] * q[0] : q[0] * q[0] + q[1] * q[1];
        squares += (vec)(~(square <= 0x1p94) & (__typeof__(square <= 0))splat(1));
        if (k < cut)
            return is_zero(squares);

        long from = larger(v->low, floor - k);
        for (long part = 0; part < parts; part++) {
            vec low, high, above = {0};
            v->quotient[part][k] = q[part];
            for (long i = top; i >= from; i--) { /* the next guess waits for the highest columns */
                struct total total = total_add(total_zero(), q[part], d[0][i]);
                if (parts == 2)
                    total = total_add(total, part ? q[0] : -q[1], d[1][i]);
                total_split(total, &low, &high);
                if (i == top)
                    upper[part] += high;
                else if (i == top - 1)
                    upper[part] = upper[part] * BASE + (above + high);
                else
                    r[part][k + i + 1] = above + high;
                above = r[part][k + i] + low;
            }
            if (from == top)
                upper[part] = upper[part] * BASE + above;
            else
                r[part][k + from] = above;
            if (top - from > 8 && k % 8 == 0) { /* a column takes up to 2^48 for each digit */
                r[part][k + top] = upper[part];
                carry(r[part] + k + from, top - from + 1);
                upper[part] = r[part][k + top];
            }
        }
    }
}

TARGET static int divide(struct division *v, long parts, long first, long cut)
{
    return parts == 1 ? divide_parts(v, 1, first, cut) : divide_parts(v, 2, first, cut);
}
