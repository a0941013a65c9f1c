"""Times scipy's solve_ivp on the problems of test/reference/initial-values.js, and prints the final states as JSON."""
import json
import sys

import numpy as np
from scipy.integrate import solve_ivp

from measure import now

MASSES = np.arange(1.0, 8.0)


def pleiades(_, y):
    dx, dy = y[None, :7] - y[:7, None], y[None, 7:14] - y[7:14, None]
    pull = MASSES / (dx * dx + dy * dy + np.eye(7)) ** 1.5
    return np.concatenate([y[14:], (pull * dx).sum(1), (pull * dy).sum(1)])


def hires(_, y):
    bound = 280 * y[5] * y[7]
    return [
        -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + 0.0007,
        1.71 * y[0] - 8.75 * y[1],
        -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4],
        8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
        -1.745 * y[4] + 0.43 * y[5] + 0.43 * y[6],
        -bound + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6],
        bound - 1.81 * y[6],
        -bound + 1.81 * y[6],
    ]


RIGHT_SIDES = {
    "Lorenz": lambda _, y: [10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - 8 / 3 * y[2]],
    "Pleiades": pleiades,
    "Robertson": lambda _, y: [
        -0.04 * y[0] + 1e4 * y[1] * y[2],
        0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] ** 2,
        3e7 * y[1] ** 2,
    ],
    "Van der Pol": lambda _, y: [y[1], 1e6 * ((1 - y[0] ** 2) * y[1] - y[0])],
    "HIRES": hires,
    "Oregonator": lambda _, y: [
        77.27 * (y[1] + y[0] * (1 - 8.375e-6 * y[0] - y[1])),
        (y[2] - (1 + y[0]) * y[1]) / 77.27,
        0.161 * (y[0] - y[2]),
    ],
}

problems, tolerance = json.loads(sys.argv[1]), float(sys.argv[2])
figures = {}
for name, problem in problems.items():
    times = []
    for _ in range(3):
        start = now()
        result = solve_ivp(
            RIGHT_SIDES[name],
            problem["span"],
            problem["initial"],
            method="Radau" if problem["isStiff"] else "DOP853",
            rtol=tolerance,
            atol=tolerance * problem["least"],
        )
        times.append(now() - start)
    figures[name] = {"seconds": sorted(times)[1], "state": result.y[:, -1].tolist()}
print(json.dumps(figures))
