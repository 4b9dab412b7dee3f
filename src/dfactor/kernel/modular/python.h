/* The passage between python-flint's objects and the kernel's. Everything here needs the GIL. */
#ifndef DFACTOR_PYTHON_H
#define DFACTOR_PYTHON_H

#ifndef Py_LIMITED_API
#define Py_LIMITED_API 0x030B0000
#endif
#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "matrix.h"

/* Finds flint.nmod_poly. Returns -1 with an exception set if it cannot. */
int conversions_start(void);
/* Asks for coefficients to be copied in place, or through Python integers. Returns whether they now
 * are copied in place, which needs an nmod_poly with the expected layout. */
int conversions_choose(int in_place);

_Noreturn void job_raise(Job *job, PyObject *type, const char *message);
/* From a list of equally long lists of nmod_poly modulo the job's prime. */
Matrix matrix_from_python(Job *job, PyObject *rows);
/* From a list of nmod_poly with any moduli, as one row. */
Matrix images_from_python(Job *job, PyObject *list, word **moduli);
/* From a list of n integers. */
int64_t *integers_from_python(Job *job, PyObject *list, count n);

/* These return a new reference, or NULL with an exception set. */
PyObject *matrix_to_python(Job *job, Matrix a);
PyObject *integers_to_python(const int64_t *values, count n);

#endif
