"""The few calls of libgalpha that the host tests make, through ctypes."""

import ctypes
import sys

import numpy as np
import scipy.sparse

C = ctypes.CDLL(sys.argv[1])
C.galpha_last_error.restype = ctypes.c_char_p
int32 = ctypes.c_int32
OUTSIDE_ZERO, OUTSIDE_HOLD = int32(0), int32(1)


def call(name, *arguments):
    """Python's int stands for int64_t and its float for double."""

    def convert(argument):
        if isinstance(argument, np.ndarray):
            return argument.ctypes
        if isinstance(argument, float):
            return ctypes.c_double(argument)
        return ctypes.c_int64(argument) if isinstance(argument, int) else argument

    if getattr(C, f"galpha_{name}")(*map(convert, arguments)):
        raise RuntimeError(C.galpha_last_error().decode())


def make(name, *arguments):
    handle = ctypes.c_void_p()
    call(name, *arguments, ctypes.byref(handle))
    return handle


def operator(matrix):
    csr = scipy.sparse.csr_array(matrix)
    indices = [array.astype(np.int32) for array in (csr.indptr, csr.indices)]
    return make("operator_csr_i32", csr.shape[0], csr.nnz, *indices, csr.data, int32(0))


def history(integrator, n, times):
    """The displacements at `times`, from rest."""
    call("integrator_start", integrator, 0.0, n, np.zeros(n), np.zeros(n))
    rows = np.zeros((len(times), n))
    for t, row in zip(times, rows, strict=True):
        call("integrator_advance_to", integrator, float(t))
        call("integrator_state", integrator, n, None, row, None, None)
    return rows


def check(what, found, expected, tolerance):
    error = np.abs(found - expected).max() / np.abs(expected).max()
    print(f"{what}: {error:.1e}")
    assert error < tolerance
