/* The Chinese remainder theorem for all coefficients of a polynomial. */
#include "matrix.h"

void sum_of_fractions(Job *job, const Polynomial *images, const word *primes, count n, count length,
                      unsigned char *out)
{
    /* Column i of `weights` is M / primes[i], and the last column is -M, all modulo 2^(64n). */
    word *weights = job_zeros(job, n, n + 1), *digits = job_words(job, 1, n + 1);
    for (count i = 0; i <= n; i++)
        weights[i] = 1;
    for (count j = 0; j < n; j++)
        for (count i = 0; i <= n; i++) {
            wide carry = 0;
            for (count limb = 0; limb <= j && i != j; limb++) {
                carry = (carry >> 64) + (wide)weights[limb * (n + 1) + i] * primes[j];
                weights[limb * (n + 1) + i] = (word)carry;
            }
        }
    wide borrow = 1;
    for (count limb = 0; limb < n; limb++, borrow >>= 64)
        weights[limb * (n + 1) + n] = (word)(borrow += ~weights[limb * (n + 1) + n]);

    for (count k = 0; k < length; k++) {
        double total = 0.5;
        for (count i = 0; i < n; i++) {
            digits[i] = k < images[i].length ? images[i].coefficients[k] : 0;
            total += (double)(int64_t)digits[i] / (double)(int64_t)primes[i];
        }
        digits[n] = (word)total;
        wide sum = 0;
        for (const word *row = weights; row < weights + n * (n + 1); row += n + 1) {
            word carries = 0;
            count i = 0;
            for (; i + 3 <= n; i += 4) {
                wide part = (wide)row[i] * digits[i] + (wide)row[i + 1] * digits[i + 1] +
                            (wide)row[i + 2] * digits[i + 2] + (wide)row[i + 3] * digits[i + 3];
                carries += __builtin_add_overflow(sum, part, &sum);
            }
            for (; i <= n; i++)
                carries += __builtin_add_overflow(sum, (wide)row[i] * digits[i], &sum);
            for (int byte = 0; byte < 8; byte++)
                *out++ = (unsigned char)((word)sum >> 8 * byte);
            sum = sum >> 64 | (wide)carries << 64;
        }
        job_tick(job, n * n);
    }
}
