/* Products of digits by the unsigned 52-bit multiply-add, given as `add_low` and `add_high`.

   With A = 8|a| and B = 8 sign(a) b + 2^50, both in [0, 2^52), A*B = 64 ab + 2^53 |a|. So the
   low half of A*B is 64 (ab mod 2^46), and the high half is floor(ab / 2^46) + 2|a|. A double in
   [2^49, 2^50) has eight times its excess over 2^49 in its low 52 bits, which are the only ones
   that the instructions read: so one floating-point operation prepares each operand. */

struct total {
    words high, low;
    vec sizes; /* the sum of the |a|, which the compiler shares between the columns of a block */
};

INLINE struct total total_zero(void) { return (struct total){{0}, {0}, {0}}; }

INLINE struct total total_add(struct total total, vec a, vec b)
{
    words sign = (words)a & (uint64_t)1 << 63;
    vec size = (vec)((words)a ^ sign), unit = (vec)((words)((vec){0} + 1) | sign);
    words x = (words)(size + 0x1p49), y = (words)(unit * b + (0x1p49 + 0x1p47));
    return (struct total){add_high(total.high, x, y), add_low(total.low, x, y), total.sizes + size};
}

INLINE void total_split(struct total total, vec *low, vec *high)
{
    typedef int64_t integers __attribute__((vector_size(8 * WIDTH)));
    words bias = (words)(total.sizes + 0x1p52) & 0xfffffffffffff; /* CHUNK * 2^45 < 2^52 */
    *low = __builtin_convertvector((integers)(total.low >> 6), vec);
    *high = __builtin_convertvector((integers)(total.high - 2 * bias), vec);
}
