/* Between Python's objects and jobs. On failure these return -1 or NULL with an exception set. */
#ifndef DFACTOR_SERIES_CONVERT_H
#define DFACTOR_SERIES_CONVERT_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "job.h"

#pragma GCC visibility push(hidden)

/* These two return 1 if the job is valid but its numbers are too large for the kernel. */
int read_recurrence(struct job *job, PyObject *recurrence, long limit);
int read_task(struct job *job, PyObject *task);

PyObject *write_growth(const struct job *job);
PyObject *write_sums(struct job *job);

#pragma GCC visibility pop
#endif
