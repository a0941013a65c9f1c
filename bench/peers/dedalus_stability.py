"""Times the leading modes of channel flow at Re = 10,000 in Dedalus, and prints the figures as JSON.

Usage: dedalus_stability.py dense|sparse
Dedalus is given what funspace finds for itself: the linearised equations, a size that is enough for 1e-9, and, on
the sparse route, a target near each eigenvalue.
"""

import json
import logging
import sys
import time

import numpy as np

import dedalus.public as d3
from measure import typical

logging.disable(logging.INFO)

SIZE = 72
TARGETS = [-0.24j, -0.035 - 0.96j]


def build():
    coord = d3.Coordinate("y")
    dist = d3.Distributor(coord, dtype=np.complex128)
    basis = d3.ChebyshevT(coord, size=SIZE, bounds=(-1, 1))
    y = dist.local_grid(basis)
    u, v, p, U, shear = (dist.Field(bases=basis) for _ in range(5))
    s, *taus = (dist.Field() for _ in range(5))
    U["g"], shear["g"] = 1 - y**2, -2 * y
    dy = lambda f: d3.Differentiate(f, coord)
    lift = lambda tau: d3.Lift(tau, basis.derivative_basis(1), -1)
    uy, vy = dy(u) + lift(taus[0]), dy(v) + lift(taus[1])
    lap_u, lap_v = dy(uy) + lift(taus[2]) - u, dy(vy) + lift(taus[3]) - v
    problem = d3.EVP([u, v, p, *taus], eigenvalue=s, namespace=locals())
    problem.add_equation("s*u + 1j*U*u + shear*v + 1j*p - 1e-4*lap_u = 0")
    problem.add_equation("s*v + 1j*U*v + dy(p) - 1e-4*lap_v = 0")
    problem.add_equation("1j*u + vy = 0")
    for condition in ("u(y=-1)", "u(y=1)", "v(y=-1)", "v(y=1)"):
        problem.add_equation(condition + " = 0")
    return problem.build_solver()


def analyse(route):
    start = time.perf_counter()
    solver = build()
    values = []
    if route == "dense":
        solver.solve_dense(solver.subproblems[0])
        values.extend(solver.eigenvalues[np.isfinite(solver.eigenvalues)])
    else:
        for target in TARGETS:
            solver.solve_sparse(solver.subproblems[0], 2, target)
            values.extend(solver.eigenvalues)
    return time.perf_counter() - start, values


def main(route):
    first, values = analyse(route)
    repeated = typical(lambda: analyse(route))
    print(json.dumps({"first": first, "repeated": repeated, "values": [[z.real, z.imag] for z in values]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
