/* The extension module dfactor.kernel._series. Its interface is in series_kernel.py. */
#include "convert.h"

#include <string.h>

static const struct instruction_set *const SETS[] = {
#ifdef __x86_64__
    &avx512_lanes,   &avx2_lanes,
#endif
    &portable_lanes, &emulated_lanes, NULL,
};

/* The set of that name or else the best, which is not the widest if half of it would be idle. */
static const struct instruction_set *choose(const char *name, long width)
{
    for (const struct instruction_set *const *set = SETS; *set; set++) {
        int is_wanted = name ? !strcmp(name, (*set)->name) : (*set)->width <= 4 || width > 4;
        if (is_wanted && (*set)->is_available())
            return *set;
    }
    PyErr_Format(PyExc_ValueError, "this processor has no instruction set '%s'", name);
    return NULL;
}

static PyObject *instruction_sets(PyObject *module, PyObject *unused)
{
    (void)module, (void)unused;
    PyObject *list = PyList_New(0);
    for (const struct instruction_set *const *set = SETS; list && *set; set++) {
        if (!(*set)->is_available())
            continue;
        PyObject *name = PyUnicode_FromString((*set)->name);
        if (!name || PyList_Append(list, name) < 0)
            Py_CLEAR(list);
        Py_XDECREF(name);
    }
    return list;
}

static PyObject *result_of(struct job *job)
{
    if (job->status == DECLINED)
        Py_RETURN_NONE;
    if (job->status != DONE)
        return PyErr_NoMemory();
    return job->growth ? write_growth(job) : write_sums(job);
}

static PyObject *growth(PyObject *module, PyObject *arguments)
{
    (void)module;
    PyObject *recurrence, *result = NULL;
    const char *name;
    long times;
    if (!PyArg_ParseTuple(arguments, "Olz", &recurrence, &times, &name))
        return NULL;
    struct job job = {0};
    int is_too_large = read_recurrence(&job, recurrence, times);
    const struct instruction_set *set = is_too_large < 0 ? NULL : choose(name, job.width);
    if (set) {
        job.run = is_too_large ? NULL : set->growth;
        if (run_jobs(&job, 1, 1) == 0)
            result = result_of(&job);
    }
    arena_free(&job.memory);
    return result;
}

static PyObject *sum_series(PyObject *module, PyObject *arguments)
{
    (void)module;
    PyObject *tasks, *results = NULL;
    const char *name;
    long threads, ready = 0;
    if (!PyArg_ParseTuple(arguments, "O!lz", &PyList_Type, &tasks, &threads, &name))
        return NULL;
    long count = PyList_Size(tasks);
    struct job *jobs = PyMem_Calloc(count, sizeof *jobs);
    if (!jobs)
        return PyErr_NoMemory();
    for (; ready < count; ready++) {
        PyObject *task = PySequence_GetItem(tasks, ready);
        int is_too_large = task ? read_task(&jobs[ready], task) : -1;
        Py_XDECREF(task);
        const struct instruction_set *set =
            is_too_large < 0 ? NULL : choose(name, jobs[ready].width);
        if (!set)
            break;
        jobs[ready].run = is_too_large ? NULL : set->sum;
    }
    if (ready == count && run_jobs(jobs, count, threads) == 0)
        results = PyList_New(count);
    for (long n = 0; n < count; n++) {
        PyObject *result = results ? result_of(&jobs[n]) : NULL;
        if (result)
            PyList_SetItem(results, n, result);
        else
            Py_CLEAR(results);
        arena_free(&jobs[n].memory);
    }
    PyMem_Free(jobs);
    return results;
}

static PyObject *multiply(PyObject *module, PyObject *arguments)
{
    (void)module;
    const char *name;
    long rounds;
    if (!PyArg_ParseTuple(arguments, "lz", &rounds, &name))
        return NULL;
    const struct instruction_set *set = choose(name, 8);
    return set ? PyLong_FromUnsignedLongLong(set->multiply(rounds)) : NULL;
}

static PyMethodDef FUNCTIONS[] = {
    {"instruction_sets", instruction_sets, METH_NOARGS, NULL},
    {"growth", growth, METH_VARARGS, NULL},
    {"sum_series", sum_series, METH_VARARGS, NULL},
    {"multiply", multiply, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef MODULE = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "dfactor.kernel._series",
    .m_doc = "Sums of series that satisfy a recurrence, in fixed point.",
    .m_methods = FUNCTIONS,
};

PyMODINIT_FUNC PyInit__series(void) { return PyModuleDef_Init(&MODULE); }
