"""Times one of the reference simulations in Dedalus, and prints the figures as JSON.

Usage: dedalus_cases.py CASES.json NAME [DT...]
Each DT is one more step after the case has ended. Dedalus needs its conditions lifted by tau terms, so the
equations are restated here, in the forms that its manual recommends.
"""

import json
import logging
import resource
import sys

import numexpr
import numpy as np

import dedalus
import dedalus.public as d3
from measure import timed, typical

logging.disable(logging.INFO)


def convection(case, dist, coords, bases, names):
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


def shear(case, dist, coords, bases, names):
    names["gauge"] = dist.Field()
    equations = [text.replace("div(u) = 0", "div(u) + gauge = 0") for text in case["equations"]]
    return [names[key] for key in ("u", "s", "p", "gauge")], equations


def korteweg_de_vries(case, dist, coords, bases, names):
    return [names["u"]], case["equations"]


def ginzburg_landau(case, dist, coords, bases, names):
    taus = [dist.Field() for _ in range(2)]
    lift_basis = bases[0].derivative_basis(2)
    names["lifted"] = d3.Lift(taus[0], lift_basis, -1) + d3.Lift(taus[1], lift_basis, -2)
    interior, *conditions = case["equations"]
    return [names["A"], *taus], [interior.replace(" = ", " + lifted = "), *conditions]


FORMULATIONS = {
    "rb2d": convection,
    "rb3d": convection,
    "shear2d": shear,
    "kdv": korteweg_de_vries,
    "cgl": ginzburg_landau,
}


def build(name, case):
    dtype = np.complex128 if case.get("complex") else np.float64
    coords = d3.CartesianCoordinates(*case["axes"])
    dist = d3.Distributor(coords, dtype=dtype)
    families = {"Fourier": d3.RealFourier, "Chebyshev": d3.ChebyshevT}
    bases = [
        families[axis["space"]](coords[key], size=size, bounds=axis["domain"], dealias=1.5)
        for (key, axis), size in zip(case["axes"].items(), case["modes"])
    ]
    names = dict(case["parameters"], i=1j, conj=np.conj, dx=lambda f: d3.Differentiate(f, coords["x"]))
    names.update(zip(("e" + key for key in case["axes"]), coords.unit_vector_fields(dist)))
    for key, kind in case["unknowns"].items():
        is_vector = kind == "vector"
        names[key] = dist.VectorField(coords, bases=bases) if is_vector else dist.Field(bases=bases)
    variables, equations = FORMULATIONS[name](case, dist, coords, bases, names)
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


def main(path, name, *changed):
    with open(path) as file:
        case = json.load(file)["cases"][name]
    building, (solver, names) = timed(lambda: build(name, case))
    step = lambda dt: timed(lambda: solver.step(dt))[0]
    figures = {"version": dedalus.__version__, "setup": building + step(case["dt"])}
    for _ in range(case["steps"] - 1):
        solver.step(case["dt"])
    figures["bytes"] = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if changed:
        figures["changedStep"] = np.median([step(float(dt)) for dt in changed])
    first = names[next(iter(case["unknowns"]))]
    figures["square"] = d3.integ(first * np.conj(first)).evaluate()["g"].real.item()
    figures["step"] = typical(lambda: solver.step(case["dt"]), 0.5)
    print(json.dumps(figures))


if __name__ == "__main__":
    main(*sys.argv[1:])
