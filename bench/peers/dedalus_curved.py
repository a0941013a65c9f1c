"""The curved reference problems in Dedalus, with tau terms. Usage: dedalus_curved.py NAME STEPS MODES..."""

import json
import logging
import sys

import numpy as np
from measure import now

logging.disable(logging.WARNING)
import dedalus
import dedalus.public as d3


def pipe(modes, m=1, k=1, reynolds=3000):
    """The least damped perturbations of Poiseuille flow, as exp(s t + i m phi + i k z)."""
    coords = d3.PolarCoordinates("phi", "r")
    dist = d3.Distributor(coords, dtype=np.complex128)
    disk = d3.DiskBasis(coords, shape=(2 * m + 2, modes[0]), radius=1, dtype=np.complex128)
    s, w, p = dist.Field(), dist.Field(bases=disk), dist.Field(bases=disk)
    u = dist.VectorField(coords, bases=disk)
    tau_u, tau_w = dist.VectorField(coords, bases=disk.edge), dist.Field(bases=disk.edge)
    flow = dist.Field(bases=disk.radial_basis)
    flow["g"] = 1 - dist.local_grids(disk)[1] ** 2
    lift = lambda tau: d3.Lift(tau, disk.derivative_basis(2), -1)
    ik, nu = 1j * k, 1 / reynolds
    problem = d3.EVP([u, w, p, tau_u, tau_w], eigenvalue=s, namespace=locals())
    problem.add_equation("div(u) + ik*w = 0")
    problem.add_equation("s*u + ik*flow*u + grad(p) - nu*(lap(u) + ik*ik*u) + lift(tau_u) = 0")
    problem.add_equation("s*w + ik*flow*w + u@grad(flow) + ik*p - nu*(lap(w) + ik*ik*w) + lift(tau_w) = 0")
    problem.add_equation("u(r=1) = 0")
    problem.add_equation("w(r=1) = 0")
    solver = problem.build_solver()
    solver.solve_dense(solver.subproblems_by_group[(m, None)])
    values = sorted((z for z in solver.eigenvalues if abs(z) < 10), key=lambda z: -z.real)
    return {"values": [[z.real, z.imag] for z in values[:4]]}


def shallow_water(modes):
    coords = d3.S2Coordinates("phi", "theta")
    dist = d3.Distributor(coords, dtype=np.float64)
    sphere = d3.SphereBasis(coords, modes, radius=1, dealias=1.5, dtype=np.float64)
    u, h = dist.VectorField(coords, bases=sphere), dist.Field(bases=sphere)
    coriolis = lambda v: 2 * d3.MulCosine(d3.skew(v))
    problem = d3.IVP([u, h], namespace=locals())
    problem.add_equation("dt(u) + 1e-6*lap(lap(u)) + grad(h) + coriolis(u) = -u@grad(u)")
    problem.add_equation("dt(h) + 1e-6*lap(lap(h)) + div(u) = -div(h*u)")
    solver = problem.build_solver(d3.RK222)
    phi, theta = dist.local_grids(sphere)
    u["g"][0] = 0.3 * np.sin(theta) ** 3
    h["g"] = 0.1 * np.exp(np.sin(theta) * np.cos(phi) + 0.5 * np.cos(theta))
    return solver, {"ave(u@u)": d3.Average(u @ u), "ave(h*h)": d3.Average(h * h), "ave(h*div(u))": d3.Average(h * d3.div(u))}


def shell_convection(modes):
    coords = d3.SphericalCoordinates("phi", "theta", "r")
    dist = d3.Distributor(coords, dtype=np.float64)
    shell = d3.ShellBasis(coords, shape=modes, radii=(1, 2), dealias=1.5, dtype=np.float64)
    wall = shell.outer_surface
    p, b, u = dist.Field(bases=shell), dist.Field(bases=shell), dist.VectorField(coords, bases=shell)
    tau_p, tau_b1, tau_b2 = dist.Field(), dist.Field(bases=wall), dist.Field(bases=wall)
    tau_u1, tau_u2 = (dist.VectorField(coords, bases=wall) for _ in range(2))
    phi, theta, r = dist.local_grids(shell)
    er, position = (dist.VectorField(coords, bases=shell.radial_basis) for _ in range(2))
    er["g"][2], position["g"][2] = 1, r
    lift = lambda tau: d3.Lift(tau, shell.derivative_basis(1), -1)
    grad_u, grad_b = d3.grad(u) + position * lift(tau_u1), d3.grad(b) + position * lift(tau_b1)
    problem = d3.IVP([p, b, u, tau_p, tau_b1, tau_b2, tau_u1, tau_u2], namespace=locals())
    problem.add_equation("trace(grad_u) + tau_p = 0")
    problem.add_equation("dt(b) - 0.05*div(grad_b) + lift(tau_b2) = -u@grad(b)")
    problem.add_equation("dt(u) - 0.05*div(grad_u) + grad(p) - b*er + lift(tau_u2) = -u@grad(u)")
    for condition in ["b(r=1) = 1", "b(r=2) = 0", "u(r=1) = 0", "u(r=2) = 0", "integ(p) = 0"]:
        problem.add_equation(condition)
    solver = problem.build_solver(d3.SBDF2)
    b["g"] = 2 / r - 1 + 4 * (r - 1) * (2 - r) * np.sin(theta) * (np.cos(phi) + np.cos(theta) * np.sin(phi))
    return solver, {"integ(u@u)": d3.integ(u @ u), "integ(b*b)": d3.integ(b * b), "integ(b*er@u)": d3.integ(b * (er @ u))}


def stepped(build, dt, steps, modes):
    start = now()
    solver, results = build(modes)
    solver.step(dt)
    setup, times = now() - start, []
    for _ in range(steps - 1):
        start = now()
        solver.step(dt)
        times.append(now() - start)
    values = {name: float(result.evaluate()["g"].flat[0]) for name, result in results.items()}
    return {"setup": setup, "step": float(np.median(times)), "values": values}


if __name__ == "__main__":
    name, (steps, *modes) = sys.argv[1], map(int, sys.argv[2:])
    runs = {"shallowWater": (shallow_water, 0.02), "shellConvection": (shell_convection, 0.025)}
    figures = pipe(modes) if name == "pipe" else stepped(*runs[name], steps, tuple(modes))
    print(json.dumps({"version": dedalus.__version__, **figures}))
