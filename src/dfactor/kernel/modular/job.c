#include "python.h"

#include <stdlib.h>
#include <string.h>

/* Some tens of milliseconds. */
#define OPERATIONS_BETWEEN_SIGNAL_CHECKS ((count)1 << 24)
/* Alignment only serves speed, and costs time itself. */
#define ALIGNED_FROM 4096

static int lanes_are_wanted = 1;

int job_choose_lanes(int wanted) { return (lanes_are_wanted = wanted) && processor_has_lanes(); }

void job_release_gil(Job *job) { job->thread = PyEval_SaveThread(); }

void job_acquire_gil(Job *job)
{
    if (job->thread)
        PyEval_RestoreThread(job->thread);
    job->thread = NULL;
}

_Noreturn void job_fail(Job *job, Failure failure)
{
    job->failure = failure;
    longjmp(job->escape, 1);
}

void job_tick(Job *job, count operations)
{
    job->work += operations;
    if (job->work < OPERATIONS_BETWEEN_SIGNAL_CHECKS)
        return;
    job->work = 0;
    job_acquire_gil(job);
    if (PyErr_CheckSignals() < 0)
        job_fail(job, JOB_EXCEPTION_SET);
    job_release_gil(job);
}

void *job_allocate(Job *job, count rows, count columns, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(rows, columns, &bytes) ||
        __builtin_mul_overflow(bytes, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        job_fail(job, JOB_NO_MEMORY);
    size_t blocks = bytes / sizeof(Block) + 2;
    Block *block = bytes < ALIGNED_FROM ? malloc(sizeof(Block) + bytes)
                                        : aligned_alloc(sizeof(Block), blocks * sizeof(Block));
    if (!block)
        job_fail(job, JOB_NO_MEMORY);
    *block = (Block){.previous = &job->blocks, .next = job->blocks.next};
    block->previous->next = block->next->previous = block;
    return block + 1;
}

word *job_words(Job *job, count rows, count columns)
{
    return job_allocate(job, rows, columns, sizeof(word));
}

word *job_zeros(Job *job, count rows, count columns)
{
    word *words = job_words(job, rows, columns);
    return memset(words, 0, rows * columns * sizeof(word));
}

void job_free(void *memory)
{
    if (!memory)
        return;
    Block *block = (Block *)memory - 1;
    block->previous->next = block->next;
    block->next->previous = block->previous;
    free(block);
}

/* Apart from job_run, so that the job is no local variable of the function that calls setjmp. */
static __attribute__((noinline)) void *attempt(Job *job, void *(*body)(Job *, void *),
                                               void *arguments)
{
    if (setjmp(job->escape))
        return NULL;
    return body(job, arguments);
}

void *job_run(word p, void *(*body)(Job *, void *), void *arguments)
{
    if (p < 2) {
        PyErr_SetString(PyExc_ValueError, "the modulus must be a prime");
        return NULL;
    }
    Job job = {.field = field_of(p, lanes_are_wanted && processor_has_lanes())};
    job.blocks = (Block){.previous = &job.blocks, .next = &job.blocks};
    void *result = attempt(&job, body, arguments);
    job_acquire_gil(&job);
    for (Block *block = job.blocks.next, *next; block != &job.blocks; block = next) {
        next = block->next;
        free(block);
    }
    if (job.failure == JOB_NO_MEMORY)
        PyErr_NoMemory();
    if (job.failure == JOB_DIVISION_BY_ZERO)
        PyErr_SetString(PyExc_ZeroDivisionError, "division by a residue that has no inverse");
    return result;
}
