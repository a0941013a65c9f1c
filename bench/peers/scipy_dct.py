"""Times scipy's DCT of a batch, and prints the seconds for each line as JSON.

Usage: scipy_dct.py ENTRIES LENGTH...
"""

import json
import sys

import numpy as np
import scipy
from scipy.fft import dct

from measure import check, typical


def seconds(entries, n):
    lines = entries // n
    values = np.tile(np.cos(5 * np.pi * (np.arange(n) + 0.5) / n), (lines, 1))
    check("The DCT", np.max(np.abs(dct(values) / n - (np.arange(n) == 5))), 1e-14)
    # In place is scipy's quickest way, and the orthogonal scaling keeps repeated transforms finite.
    return typical(lambda: dct(values, norm="ortho", overwrite_x=True)) / lines


entries, *lengths = map(int, sys.argv[1:])
print(json.dumps({"version": scipy.__version__, "seconds": [seconds(entries, n) for n in lengths]}))
