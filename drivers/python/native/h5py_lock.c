#include "drivers/python/native/h5py_lock.h"

#include "io/h5.h"

static PyObject *lock;

static void use_lock(gboolean acquire)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *type, *value, *traceback; /* a trace may be closed as an exception passes */
    PyErr_Fetch(&type, &value, &traceback);
    Py_XDECREF(PyObject_CallMethod(lock, acquire ? "acquire" : "release", NULL));
    PyErr_Restore(type, value, traceback);
    PyGILState_Release(gil);
}

/* As it is in a callback of h5py's, such as that of visititems. */
static gboolean is_held(void)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *answer = PyObject_CallMethod(lock, "_is_owned", NULL);
    gboolean held = answer != Py_False;
    Py_XDECREF(answer);
    PyErr_Clear();
    PyGILState_Release(gil);
    return held;
}

void qpf_py_share_hdf5(void)
{
    static const QpfH5OuterLock outer = {use_lock, is_held};
    PyObject *module =
        lock ? NULL : PyDict_GetItemString(PyImport_GetModuleDict(), "h5py._objects");
    if (!module)
        return;
    lock = PyObject_GetAttrString(module, "phil");
    PyErr_Clear();
    if (lock)
        qpf_h5_set_outer_lock(&outer);
}
