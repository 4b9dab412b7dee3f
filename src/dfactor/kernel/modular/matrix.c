#include "matrix.h"

#include <string.h>

Matrix matrix_view(Job *job, count rows, count columns)
{
    return (Matrix){rows, columns, job_allocate(job, rows, columns, sizeof(Polynomial)), NULL};
}

Matrix matrix_new(Job *job, count rows, count columns, count capacity)
{
    Matrix a = matrix_view(job, rows, columns);
    a.storage = job_words(job, rows * columns, capacity);
    for (count e = 0; e < rows * columns; e++)
        a.entries[e] = (Polynomial){a.storage + e * capacity, 0};
    return a;
}

Matrix matrix_slice(Job *job, Matrix a, count low, count high)
{
    Matrix b = matrix_view(job, a.rows, a.columns);
    for (count e = 0; e < a.rows * a.columns; e++) {
        count end = MIN(high, a.entries[e].length), start = MIN(low, end);
        b.entries[e] = trimmed(a.entries[e].coefficients + start, end - start);
    }
    return b;
}

Matrix matrix_transposed(Job *job, Matrix a)
{
    Matrix b = matrix_view(job, a.columns, a.rows);
    for (count i = 0; i < a.rows; i++)
        for (count j = 0; j < a.columns; j++)
            ENTRY(b, j, i) = ENTRY(a, i, j);
    return b;
}

Matrix matrix_rows(Job *job, Matrix a, const count *chosen, count n)
{
    Matrix b = matrix_view(job, n, a.columns);
    for (count i = 0; i < n; i++)
        memcpy(&ENTRY(b, i, 0), &ENTRY(a, chosen[i], 0), a.columns * sizeof(Polynomial));
    return b;
}

Matrix matrix_copy(Job *job, Matrix a)
{
    Matrix b = matrix_view(job, a.rows, a.columns);
    count total = 0;
    for (count e = 0; e < a.rows * a.columns; e++)
        total += a.entries[e].length;
    word *next = b.storage = job_words(job, 1, total);
    for (count e = 0; e < a.rows * a.columns; e++) {
        count length = a.entries[e].length;
        b.entries[e] = (Polynomial){next, length};
        if (length)
            memcpy(next, a.entries[e].coefficients, length * sizeof(word));
        next += length;
    }
    return b;
}

void matrix_free(Matrix a)
{
    job_free(a.entries);
    job_free(a.storage);
}

count matrix_length(Matrix a)
{
    count length = 0;
    for (count e = 0; e < a.rows * a.columns; e++)
        length = MAX(length, a.entries[e].length);
    return length;
}
