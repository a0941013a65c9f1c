"""Times the system's FFTW on a batch of real lines, and prints the seconds for each line as JSON.

Usage: native_fftw.py ENTRIES LENGTH...
"""

import ctypes
import ctypes.util
import json
import sys

import numpy as np

from measure import check, typical

MEASURE = 0
library = ctypes.util.find_library("fftw3")
if library is None:
    print("null")
    sys.exit()
fftw = ctypes.CDLL(library)
pointer, integer = ctypes.c_void_p, ctypes.c_int
layout = [pointer, pointer, integer, integer]
fftw.fftw_plan_many_dft_r2c.argtypes = [integer, pointer, integer, *layout, *layout, ctypes.c_uint]
fftw.fftw_plan_many_dft_r2c.restype = pointer
fftw.fftw_execute.argtypes = [pointer]


def aligned(shape, dtype):
    """FFTW uses its widest instructions only on aligned arrays."""
    size = np.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 64, np.uint8)
    return room[-room.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


def seconds(entries, n):
    lines, modes = entries // n, n // 2 + 1
    values, spectra = aligned((lines, n), float), aligned((lines, modes), complex)
    ends = [values.ctypes.data, None, 1, n, spectra.ctypes.data, None, 1, modes]
    plan = fftw.fftw_plan_many_dft_r2c(1, ctypes.byref(integer(n)), lines, *ends, MEASURE)
    values[:] = np.cos(10 * np.pi * np.arange(n) / n)
    time = typical(lambda: fftw.fftw_execute(plan))
    check("The FFT", np.max(np.abs(2 * spectra / n - (np.arange(modes) == 5))), 1e-14)
    return time / lines


entries, *lengths = map(int, sys.argv[1:])
version = ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(fftw, "fftw_version"))).decode()
print(json.dumps({"version": version, "seconds": [seconds(entries, n) for n in lengths]}))
