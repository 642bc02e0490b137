/* Stands in for PyNumber_Multiply in the compiled libraries (see setup.py).

   CPython runs signal handlers inside a long multiplication. mypyc takes the KeyboardInterrupt for
   a lack of memory, and aborts the process. So the exception waits, as a signal does in compiled
   code, until interpreted code next runs. */

#undef PyNumber_Multiply
#include <Python.h>

static int raise_again(void *exception) {
    PyErr_SetObject((PyObject *)Py_TYPE((PyObject *)exception), exception);
    Py_DECREF((PyObject *)exception);
    return -1;
}

PyObject *decorum_multiply(PyObject *first, PyObject *second) {
    for (;;) {
        PyObject *type, *exception, *traceback;
        PyObject *product = PyNumber_Multiply(first, second);
        if (product || !PyLong_CheckExact(first) || !PyLong_CheckExact(second)
            || PyErr_ExceptionMatches(PyExc_MemoryError)
            || PyErr_ExceptionMatches(PyExc_OverflowError)) {
            return product;
        }
        PyErr_Fetch(&type, &exception, &traceback);
        PyErr_NormalizeException(&type, &exception, &traceback);
        Py_XDECREF(type);
        Py_XDECREF(traceback);
        if (Py_AddPendingCall(raise_again, exception) < 0) {
            Py_DECREF(exception); /* the queue is full of them already */
        }
    }
}
