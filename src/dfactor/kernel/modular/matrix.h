/* Matrices of polynomials modulo the job's prime. */
#ifndef DFACTOR_MATRIX_H
#define DFACTOR_MATRIX_H

#include "job.h"

/* The last of the `length` coefficients is not zero. */
typedef struct {
    word *coefficients;
    count length;
} Polynomial;

/* A view has no storage, and points into the coefficients of another matrix. */
typedef struct {
    count rows, columns;
    Polynomial *entries;
    word *storage;
} Matrix;

#define ENTRY(a, i, j) ((a).entries[(i) * (a).columns + (j)])

static inline Polynomial trimmed(word *coefficients, count length)
{
    while (length && !coefficients[length - 1])
        length--;
    return (Polynomial){coefficients, length};
}

/* A zero matrix whose entries each have room for `capacity` coefficients. */
Matrix matrix_new(Job *job, count rows, count columns, count capacity);
/* A view whose entries the caller sets. */
Matrix matrix_view(Job *job, count rows, count columns);
/* A view of the coefficients from `low` to `high` - 1. */
Matrix matrix_slice(Job *job, Matrix a, count low, count high);
Matrix matrix_transposed(Job *job, Matrix a);
/* A view of n chosen rows. */
Matrix matrix_rows(Job *job, Matrix a, const count *chosen, count n);
Matrix matrix_copy(Job *job, Matrix a);
void matrix_free(Matrix a);
count matrix_length(Matrix a);

/* The coefficients from `low` to `high` - 1 of a * b. */
Matrix matrix_product(Job *job, Matrix a, Matrix b, count low, count high);
#define WHOLE PTRDIFF_MAX

/* A shift-minimal basis of the rows v with v * series = 0 modulo x^order. `degrees` holds the
 * shift, and receives the shifted row degrees. Unless `wanted`, the basis is not completed and must
 * only be freed. */
Matrix approximant_basis(Job *job, Matrix series, count order, int64_t *degrees, int wanted);

/* Extends u from `known` to `terms` terms by sum_j recurrence[j](n - j) u[n - j] = 0. */
void unroll(Job *job, const Polynomial *recurrence, count width, word *u, count known, count terms);

/* With M the product of n primes below 2^62, writes M times the distance from sum images[i] /
 * primes[i] to a nearest integer, for `length` coefficients: each as 8n bytes, little-endian, in
 * two's complement. */
void sum_of_fractions(Job *job, const Polynomial *images, const word *primes, count n, count length,
                      unsigned char *out);

#endif
