"""Times LAPACK's solve of a system with four bands each side, and prints the seconds as JSON.

Usage: scipy_banded.py SIZE
"""

import json
import sys

import numpy as np
import scipy
from scipy.linalg import solve_banded
from scipy.sparse import dia_matrix

from measure import check, typical

size = int(sys.argv[1])
random = np.random.default_rng(1)
bands, right = random.standard_normal((9, size)), random.standard_normal(size)
solve = lambda: solve_banded((4, 4), bands, right)
x = solve()
residual = dia_matrix((bands, range(4, -5, -1)), shape=(size, size)) @ x - right
check("The residual", np.max(np.abs(residual)) / np.max(np.abs(x)), 1e-13)
print(json.dumps({"version": scipy.__version__, "seconds": typical(solve)}))
