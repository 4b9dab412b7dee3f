/* dfactor.kernel._modular: polynomial matrices and recurrences modulo a word-size prime.
 * kernel/modular_kernel.py describes the functions. */
#include "python.h"

#include <string.h>

#include "wronskian.h"

typedef struct {
    unsigned long long p, start, ratio;
    PyObject *first, *second;
    Py_ssize_t low, high;
    int flag;
} Arguments;

/* No order or number of terms that fits in memory comes near it, and sums of such sizes cannot
 * overflow. */
#define SIZE_LIMIT ((Py_ssize_t)1 << 36)

static count checked_size(Job *job, Py_ssize_t size)
{
    if (size < 0)
        job_raise(job, PyExc_ValueError, "a size is negative");
    if (size > SIZE_LIMIT)
        job_fail(job, JOB_NO_MEMORY);
    return size;
}

static void *run_product(Job *job, void *arguments)
{
    Arguments *in = arguments;
    Matrix a = matrix_from_python(job, in->first), b = matrix_from_python(job, in->second);
    count low = checked_size(job, in->low), high = checked_size(job, in->high);
    if (a.columns != b.rows)
        job_raise(job, PyExc_ValueError, "the dimensions of the matrices do not match");
    job_release_gil(job);
    Matrix c = matrix_product(job, a, b, low, high);
    job_acquire_gil(job);
    return matrix_to_python(job, c);
}

static PyObject *call_product(PyObject *Py_UNUSED(module), PyObject *tuple)
{
    Arguments in;
    if (!PyArg_ParseTuple(tuple, "KOOnn", &in.p, &in.first, &in.second, &in.low, &in.high))
        return NULL;
    return job_run(in.p, run_product, &in);
}

static void *run_approximants(Job *job, void *arguments)
{
    Arguments *in = arguments;
    Matrix series = matrix_from_python(job, in->first);
    int64_t *degrees = integers_from_python(job, in->second, series.rows);
    count order = checked_size(job, in->high);
    if (!series.columns)
        job_raise(job, PyExc_ValueError, "the matrix is empty");
    job_release_gil(job);
    Matrix basis = approximant_basis(job, series, order, degrees, in->flag);
    job_acquire_gil(job);
    PyObject *rows = in->flag ? matrix_to_python(job, basis) : PyList_New(0);
    return rows ? Py_BuildValue("NN", rows, integers_to_python(degrees, series.rows)) : NULL;
}

static PyObject *call_approximants(PyObject *Py_UNUSED(module), PyObject *tuple)
{
    Arguments in;
    if (!PyArg_ParseTuple(tuple, "KOnOp", &in.p, &in.first, &in.high, &in.second, &in.flag))
        return NULL;
    return job_run(in.p, run_approximants, &in);
}

static void *run_unroll(Job *job, void *arguments)
{
    Arguments *in = arguments;
    Matrix recurrence = matrix_from_python(job, in->first),
           initial = matrix_from_python(job, in->second);
    count known = checked_size(job, in->low), terms = checked_size(job, in->high);
    if (!recurrence.columns || initial.columns != 1 || initial.rows != recurrence.rows)
        job_raise(job, PyExc_ValueError,
                  "each recurrence needs coefficients and one initial series");
    job_release_gil(job);
    Matrix series = matrix_new(job, initial.rows, 1, terms);
    for (count i = 0; i < series.rows; i++) {
        word *u = memset(series.entries[i].coefficients, 0, terms * sizeof(word));
        memcpy(u, initial.entries[i].coefficients,
               MIN(initial.entries[i].length, terms) * sizeof(word));
        unroll(job, &ENTRY(recurrence, i, 0), recurrence.columns, u, known, terms);
        series.entries[i] = trimmed(u, terms);
    }
    job_acquire_gil(job);
    return matrix_to_python(job, series);
}

static PyObject *call_unroll(PyObject *Py_UNUSED(module), PyObject *tuple)
{
    Arguments in;
    if (!PyArg_ParseTuple(tuple, "KOOnn", &in.p, &in.first, &in.second, &in.low, &in.high))
        return NULL;
    return job_run(in.p, run_unroll, &in);
}

static count order_of(Matrix operators, count i)
{
    count order = operators.columns - 1;
    while (order >= 0 && !ENTRY(operators, i, order).length)
        order--;
    return order;
}

static count total_order(Job *job, Matrix operators)
{
    count total = 0;
    for (count i = 0; i < operators.rows; i++) {
        if (order_of(operators, i) < 1 || order_of(operators, i) > order_of(operators, 0))
            job_raise(job, PyExc_ValueError, "orders must be positive, and the first the largest");
        total += order_of(operators, i);
    }
    if (!total)
        job_raise(job, PyExc_ValueError, "there is no operator");
    return total;
}

static void *run_independent_solutions(Job *job, void *arguments)
{
    Arguments *in = arguments;
    Matrix operators = matrix_from_python(job, in->first);
    count total = total_order(job, operators);
    int64_t *chosen = job_allocate(job, 1, total, sizeof(int64_t));
    job_release_gil(job);
    int is_ordinary = independent_solutions(job, operators, in->start % in->p, chosen, total);
    job_acquire_gil(job);
    return is_ordinary ? integers_to_python(chosen, total) : Py_NewRef(Py_None);
}

static PyObject *call_independent_solutions(PyObject *Py_UNUSED(module), PyObject *tuple)
{
    Arguments in;
    if (!PyArg_ParseTuple(tuple, "KOK", &in.p, &in.first, &in.start))
        return NULL;
    return job_run(in.p, run_independent_solutions, &in);
}

static void *run_wronskian(Job *job, void *arguments)
{
    Arguments *in = arguments;
    Matrix operators = matrix_from_python(job, in->first);
    count total = total_order(job, operators), order = 0, n = checked_size(job, in->high) + 1;
    int64_t *chosen = integers_from_python(job, in->second, total);
    for (count solution = 0; solution < total; solution++)
        order += solution < order_of(operators, 0) || chosen[solution];
    job_release_gil(job);
    word start = in->start % in->p, ratio = in->ratio % in->p;
    Matrix values = matrix_new(job, order + 1, 1, n);
    int done = wronskian_values(job, operators, chosen, interpolation_points(job, start, ratio, n),
                                n, values) &&
               interpolate(job, values, start, ratio, n);
    job_acquire_gil(job);
    return done ? matrix_to_python(job, matrix_transposed(job, values)) : Py_NewRef(Py_None);
}

static PyObject *call_wronskian(PyObject *Py_UNUSED(module), PyObject *tuple)
{
    Arguments in;
    if (!PyArg_ParseTuple(tuple, "KOOnKK", &in.p, &in.first, &in.second, &in.high, &in.start,
                          &in.ratio))
        return NULL;
    return job_run(in.p, run_wronskian, &in);
}

static void *run_sum_of_fractions(Job *job, void *list)
{
    word *primes;
    Matrix images = images_from_python(job, list, &primes);
    count n = images.columns, length = matrix_length(images);
    for (count i = 0; i < n; i++)
        if (primes[i] >> 62)
            job_raise(job, PyExc_ValueError, "the primes must be below 2^62");
    unsigned char *bytes = job_allocate(job, length, n, sizeof(word));
    job_release_gil(job);
    sum_of_fractions(job, images.entries, primes, n, length, bytes);
    job_acquire_gil(job);
    return PyBytes_FromStringAndSize((const char *)bytes, length * n * sizeof(word));
}

static PyObject *call_sum_of_fractions(PyObject *Py_UNUSED(module), PyObject *list)
{
    return job_run(2, run_sum_of_fractions, list); /* the job's own prime plays no part */
}

static PyObject *call_copy_in_place(PyObject *Py_UNUSED(module), PyObject *wanted)
{
    return PyBool_FromLong(conversions_choose(wanted == Py_True));
}

static PyObject *call_use_lanes(PyObject *Py_UNUSED(module), PyObject *wanted)
{
    return PyBool_FromLong(job_choose_lanes(wanted == Py_True));
}

static PyMethodDef methods[] = {
    {"product", call_product, METH_VARARGS, NULL},
    {"approximants", call_approximants, METH_VARARGS, NULL},
    {"unroll", call_unroll, METH_VARARGS, NULL},
    {"independent_solutions", call_independent_solutions, METH_VARARGS, NULL},
    {"wronskian", call_wronskian, METH_VARARGS, NULL},
    {"sum_of_fractions", call_sum_of_fractions, METH_O, NULL},
    {"copy_in_place", call_copy_in_place, METH_O, NULL},
    {"use_lanes", call_use_lanes, METH_O, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "dfactor.kernel._modular",
                                        .m_size = -1, .m_methods = methods};

PyMODINIT_FUNC PyInit__modular(void)
{
    return conversions_start() < 0 ? NULL : PyModule_Create(&definition);
}
