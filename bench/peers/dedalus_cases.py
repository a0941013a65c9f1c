"""Times one of the reference simulations in Dedalus, and prints the figures as JSON.

Usage: dedalus_cases.py CASES.json NAME STEPS
Dedalus needs its boundary conditions lifted by tau terms, so each case's equations are restated here.
"""

import json
import logging
import sys
import time

import numexpr
import numpy as np

import dedalus
import dedalus.public as d3

logging.disable(logging.INFO)


def convection(dist, coords, bases, names):
    *periodic, bounded = bases
    ez = names["ez"]
    lift_basis = bounded.derivative_basis(1)
    lift = lambda tau: d3.Lift(tau, lift_basis, -1)
    b, p, u = names["b"], names["p"], names["u"]
    gauge = dist.Field()
    tb = [dist.Field(bases=periodic) for _ in range(2)]
    tu = [dist.VectorField(coords, bases=periodic) for _ in range(2)]
    names.update(gauge=gauge, gb=d3.grad(b) + ez * lift(tb[0]), gu=d3.grad(u) + ez * lift(tu[0]))
    names.update(lb=lift(tb[1]), lu=lift(tu[1]))
    return [p, b, u, gauge, *tb, *tu], [
        "trace(gu) + gauge = 0",
        "dt(b) - kappa*div(gb) + lb = -u@grad(b)",
        "dt(u) - nu*div(gu) + grad(p) - b*ez + lu = -u@grad(u)",
        "b(z=0) = 1",
        "u(z=0) = 0",
        "b(z=1) = 0",
        "u(z=1) = 0",
        "integ(p) = 0",
    ]


FORMULATIONS = {"rb2d": convection}


def build(name, case):
    dtype = np.complex128 if case.get("complex") else np.float64
    coords = d3.CartesianCoordinates(*case["axes"])
    dist = d3.Distributor(coords, dtype=dtype)
    families = {"Fourier": d3.RealFourier, "Chebyshev": d3.ChebyshevT}
    bases = [
        families[axis["space"]](coords[key], size=size, bounds=axis["domain"], dealias=1.5)
        for (key, axis), size in zip(case["axes"].items(), case["modes"])
    ]
    names = dict(case["parameters"])
    names.update(zip(("e" + key for key in case["axes"]), coords.unit_vector_fields(dist)))
    for key, kind in case["unknowns"].items():
        is_vector = kind == "vector"
        names[key] = dist.VectorField(coords, bases=bases) if is_vector else dist.Field(bases=bases)
    variables, equations = FORMULATIONS[name](dist, coords, bases, names)
    problem = d3.IVP(variables, namespace=names)
    for equation in equations:
        problem.add_equation(equation)
    solver = problem.build_solver(getattr(d3, case["scheme"]))

    grid = dict(zip(case["axes"], dist.local_grids(*bases)), pi=np.pi, i=1j)
    sample = lambda text: numexpr.evaluate(text.replace("^", "**"), local_dict=grid)
    for key, value in case["initial"].items():
        if isinstance(value, list):
            for k, text in enumerate(value):
                names[key]["g"][k] = sample(text)
        else:
            names[key]["g"] = sample(value)
    return solver, names


def main(path, name, steps):
    with open(path) as file:
        case = json.load(file)["cases"][name]
    start = time.perf_counter()
    solver, names = build(name, case)
    solver.step(case["dt"])
    setup = time.perf_counter() - start
    times = []
    for _ in range(int(steps) - 1):
        start = time.perf_counter()
        solver.step(case["dt"])
        times.append(time.perf_counter() - start)
    first = names[next(iter(case["unknowns"]))]
    square = d3.integ(first * np.conj(first)).evaluate()["g"].real.item()
    figures = {"version": dedalus.__version__, "setup": setup, "step": float(np.median(times)), "square": square}
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
