/* One call into the kernel: its modulus, its memory and its way out.
 *
 * A failure (no memory, a signal, a division by zero) jumps straight back to `job_run`, which frees
 * every block. The arithmetic therefore has no error paths. */
#ifndef DFACTOR_JOB_H
#define DFACTOR_JOB_H

#include <setjmp.h>

#include "field.h"

typedef enum { JOB_NO_MEMORY = 1, JOB_EXCEPTION_SET, JOB_DIVISION_BY_ZERO } Failure;

typedef struct Block {
    struct Block *previous, *next;
    word padding[2]; /* keeps what follows aligned for vector instructions */
} Block;

#define AUXILIARY_PRIMES 4

typedef struct {
    Field field;
    struct Transform *transforms[1 + AUXILIARY_PRIMES]; /* for p, then for the auxiliary primes */
    Block blocks;
    void *thread; /* the interpreter's state while the GIL is released */
    count work;   /* operations since signals were last looked at */
    Failure failure;
    jmp_buf escape;
} Job;

/* Asks for vector instructions or for none. Returns whether later jobs will use them. */
int job_choose_lanes(int wanted);

/* The body starts and ends with the GIL, and returns a Python object. */
void *job_run(word p, void *(*body)(Job *, void *), void *arguments);
void job_release_gil(Job *job);
void job_acquire_gil(Job *job);
_Noreturn void job_fail(Job *job, Failure failure);
/* Accounts for about so many word operations, and lets Python handle its signals now and then. */
void job_tick(Job *job, count operations);

/* Room for rows * columns items. The product is checked for overflow. */
void *job_allocate(Job *job, count rows, count columns, size_t size);
word *job_words(Job *job, count rows, count columns);
word *job_zeros(Job *job, count rows, count columns);
void job_free(void *memory);

#endif
