/* python-flint has no buffer interface, and a coefficient that passes through Python objects costs
 * more than most of what the kernel does with it. So coefficients are copied straight from and to
 * FLINT's arrays, once a sample has shown that nmod_poly is laid out as below. Otherwise its public
 * methods are used. */
#include "python.h"

#include <string.h>

typedef struct {
    PyObject_HEAD
    void *methods;
    word *coefficients;
    int64_t allocated, length;
    word modulus, reciprocal, shift;
} FlintPolynomial;

static PyObject *polynomial_type, *left_shift, *right_shift;
static int layout_is_known, copies_in_place;

/* The pointer is followed only after every other field has the value that the sample implies. */
static int has_known_layout(void)
{
    const word coefficients[] = {3, 5, 7};
    Field f = field_of(1000003, 0);
    PyObject *size = PyObject_GetAttrString(polynomial_type, "__basicsize__");
    PyObject *sample =
        size ? PyObject_CallFunction(polynomial_type, "[iii]i", 3, 5, 7, (int)f.p) : NULL;
    const FlintPolynomial *raw = (const FlintPolynomial *)sample;
    int known = sample && PyLong_AsSsize_t(size) == sizeof(FlintPolynomial) && raw->length == 3 &&
                raw->allocated >= 3 && raw->modulus == f.p && raw->reciprocal == f.reciprocal &&
                raw->shift == (word)f.shift &&
                !memcmp(raw->coefficients, coefficients, sizeof coefficients);
    Py_XDECREF(size);
    Py_XDECREF(sample);
    PyErr_Clear();
    return known;
}

int conversions_start(void)
{
    PyObject *flint = PyImport_ImportModule("flint");
    if (!flint)
        return -1;
    polynomial_type = PyObject_GetAttrString(flint, "nmod_poly");
    Py_DECREF(flint);
    if (!polynomial_type || !(left_shift = PyObject_GetAttrString(polynomial_type, "left_shift")) ||
        !(right_shift = PyObject_GetAttrString(polynomial_type, "right_shift")))
        return -1;
    copies_in_place = layout_is_known = has_known_layout();
    return 0;
}

int conversions_choose(int in_place) { return copies_in_place = in_place && layout_is_known; }

_Noreturn void job_raise(Job *job, PyObject *type, const char *message)
{
    if (!PyErr_Occurred())
        PyErr_SetString(type, message);
    job_fail(job, JOB_EXCEPTION_SET);
}

/* Takes over the reference to `object`. */
static word word_from_python(Job *job, PyObject *object)
{
    PyObject *integer = object ? PyNumber_Long(object) : NULL;
    word value = integer ? PyLong_AsUnsignedLongLong(integer) : 0;
    Py_XDECREF(object);
    Py_XDECREF(integer);
    if (PyErr_Occurred())
        job_fail(job, JOB_EXCEPTION_SET);
    return value;
}

static word modulus_of(Job *job, PyObject *object)
{
    if (!object || (PyObject *)Py_TYPE(object) != polynomial_type)
        job_raise(job, PyExc_TypeError, "expected an nmod_poly");
    if (copies_in_place)
        return ((const FlintPolynomial *)object)->modulus;
    return word_from_python(job, PyObject_CallMethod(object, "modulus", NULL));
}

static count checked_length(Job *job, PyObject *object, word p)
{
    if (modulus_of(job, object) != p)
        job_raise(job, PyExc_ValueError, "the polynomials have different moduli");
    if (copies_in_place)
        return ((const FlintPolynomial *)object)->length;
    return (count)word_from_python(job, PyObject_CallMethod(object, "length", NULL));
}

static Polynomial polynomial_from_python(Job *job, PyObject *object, word p, word *out,
                                         count length)
{
    if (checked_length(job, object, p) != length)
        job_raise(job, PyExc_RuntimeError, "a polynomial changed while it was read");
    if (!copies_in_place)
        for (count k = 0; k < length; k++)
            out[k] = word_from_python(
                job, PyObject_CallMethod(object, "__getitem__", "n", (Py_ssize_t)k));
    else if (length)
        memcpy(out, ((const FlintPolynomial *)object)->coefficients, length * sizeof(word));
    return trimmed(out, length);
}

static count list_length(Job *job, PyObject *list)
{
    if (!list || !PyList_Check(list))
        job_raise(job, PyExc_TypeError, "expected a list");
    return PyList_Size(list);
}

Matrix matrix_from_python(Job *job, PyObject *rows)
{
    count m = list_length(job, rows), n = m ? list_length(job, PyList_GetItem(rows, 0)) : 0,
          total = 0;
    Matrix a = matrix_view(job, m, n);
    for (count i = 0; i < m; i++) {
        PyObject *row = PyList_GetItem(rows, i);
        if (list_length(job, row) != n)
            job_raise(job, PyExc_ValueError, "the rows have different lengths");
        for (count j = 0; j < n; j++)
            total += ENTRY(a, i, j).length =
                checked_length(job, PyList_GetItem(row, j), job->field.p);
    }
    word *next = a.storage = job_words(job, 1, total);
    for (count i = 0; i < m; i++)
        for (count j = 0; j < n; j++) {
            count length = ENTRY(a, i, j).length;
            PyObject *row = PyList_GetItem(rows, i), *item = row ? PyList_GetItem(row, j) : NULL;
            ENTRY(a, i, j) = polynomial_from_python(job, item, job->field.p, next, length);
            next += length;
        }
    return a;
}

Matrix images_from_python(Job *job, PyObject *list, word **moduli)
{
    Matrix a = matrix_view(job, 1, list_length(job, list));
    *moduli = job_words(job, 1, a.columns);
    for (count i = 0; i < a.columns; i++) {
        word p = (*moduli)[i] = modulus_of(job, PyList_GetItem(list, i));
        count length = checked_length(job, PyList_GetItem(list, i), p);
        a.entries[i] = polynomial_from_python(job, PyList_GetItem(list, i), p,
                                              job_words(job, 1, length), length);
    }
    return a;
}

int64_t *integers_from_python(Job *job, PyObject *list, count n)
{
    if (list_length(job, list) != n)
        job_raise(job, PyExc_ValueError, "the list of integers has the wrong length");
    int64_t *values = job_allocate(job, 1, n, sizeof(int64_t));
    for (count i = 0; i < n; i++) {
        PyObject *item = PyList_GetItem(list, i);
        values[i] = item ? PyLong_AsLongLong(item) : 0;
        if (PyErr_Occurred() || values[i] > INT64_MAX / 2 || values[i] < INT64_MIN / 2)
            job_raise(job, PyExc_OverflowError, "an integer exceeds 2^62");
    }
    return values;
}

/* Stores a new reference in the list. If it is NULL, drops the list and returns NULL. */
static PyObject *with_item(PyObject *list, count i, PyObject *item)
{
    if (item && PyList_SetItem(list, i, item) == 0)
        return list;
    Py_DECREF(list);
    return NULL;
}

static PyObject *polynomial_to_python(Job *job, Polynomial f, PyObject *one)
{
    if (!copies_in_place) {
        PyObject *list = PyList_New(f.length);
        for (count k = 0; list && k < f.length; k++)
            list = with_item(list, k, PyLong_FromUnsignedLongLong(f.coefficients[k]));
        return list ? PyObject_CallFunction(polynomial_type, "NK", list,
                                            (unsigned long long)job->field.p)
                    : NULL;
    }
    /* FLINT allocates a power of x of the right length, which nothing else refers to yet. */
    PyObject *amount = PyLong_FromSsize_t(f.length ? f.length - 1 : 1);
    if (!amount)
        return NULL;
    PyObject *result =
        PyObject_CallFunctionObjArgs(f.length ? left_shift : right_shift, one, amount, NULL);
    Py_DECREF(amount);
    if (!result || !f.length)
        return result;
    FlintPolynomial *raw = (FlintPolynomial *)result;
    if ((PyObject *)Py_TYPE(result) != polynomial_type || Py_REFCNT(result) != 1 ||
        raw->length != f.length) {
        Py_DECREF(result);
        PyErr_SetString(PyExc_RuntimeError, "nmod_poly.left_shift returned no new polynomial");
        return NULL;
    }
    memcpy(raw->coefficients, f.coefficients, f.length * sizeof(word));
    return result;
}

PyObject *matrix_to_python(Job *job, Matrix a)
{
    PyObject *one =
        PyObject_CallFunction(polynomial_type, "[i]K", 1, (unsigned long long)job->field.p);
    PyObject *rows = one ? PyList_New(a.rows) : NULL;
    for (count i = 0; rows && i < a.rows; i++) {
        PyObject *row = PyList_New(a.columns);
        for (count j = 0; row && j < a.columns; j++)
            row = with_item(row, j, polynomial_to_python(job, ENTRY(a, i, j), one));
        rows = with_item(rows, i, row);
    }
    Py_XDECREF(one);
    return rows;
}

PyObject *integers_to_python(const int64_t *values, count n)
{
    PyObject *list = PyList_New(n);
    for (count i = 0; list && i < n; i++)
        list = with_item(list, i, PyLong_FromLongLong(values[i]));
    return list;
}
