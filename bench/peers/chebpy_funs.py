"""Times the work of ../run-funs.ts in chebpy, checks the answers, and prints the seconds as JSON."""

import json

import numpy as np

from chebpy import chebfun
from measure import check, typical

chirp = lambda x: np.sin(x) + np.sin(x * x)
wave = chebfun(lambda x: np.cos(1000 * x), [-1, 1])
points = np.sin(np.arange(100_000))


def roots():
    # chebpy keeps the roots that it has found, so each round takes a copy that has none.
    return wave.copy().roots()


work = {
    "construct": lambda: chebfun(chirp, [0, 10]),
    "square": lambda: wave * wave,
    "roots": roots,
    "evaluate": lambda: wave(points),
}
check("The chirp", abs(work["construct"]()(7.3) - chirp(7.3)), 1e-12)
check("The square", abs(work["square"]()(0.3) - np.cos(300) ** 2), 1e-11)
check("The roots", np.max(np.abs(roots() - np.pi * (np.arange(636) - 317.5) / 1000)), 1e-13)
check("The values", np.max(np.abs(work["evaluate"]() - np.cos(1000 * points))), 1e-11)
print(json.dumps({name: typical(task) for name, task in work.items()}))
