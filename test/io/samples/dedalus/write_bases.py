"""Has Dedalus 3 write known polynomials in each of its bases, as bases/<geometry>-<real or complex>.h5.gz.

The scalar f and the vector u are those of ../../dedalus.test.ts. Complex files hold (1 + 2i) f + i y and (1 + 2i) u.
"""

import gzip
import pathlib
import tempfile

import dedalus.public as d3
import numpy as np

TARGET = pathlib.Path(__file__).parent / "bases"


def scalar(x, y, z):
    return 1 + x - 2 * y + x * y + 3 * y * z + z * z


def vector(x, y, z):
    return [1 + y * z + y, x - z * z + y * y, x * y + 2 * x + z]


def save(name, dist, dtype, field, tasks):
    problem = d3.IVP([field], namespace={"field": field})
    problem.add_equation("dt(field) = 0")
    solver = problem.build_solver(d3.RK111)
    with tempfile.TemporaryDirectory() as folder:
        handler = solver.evaluator.add_file_handler(f"{folder}/run", iter=1)
        for key, (task, layout, *scales) in tasks.items():
            handler.add_task(task, layout=layout, name=key, scales=scales or None)
        solver.evaluator.evaluate_handlers([handler], iteration=0, wall_time=0, sim_time=0, timestep=1)
        data = pathlib.Path(f"{folder}/run/run_s1.h5").read_bytes()
    kind = "real" if dtype == np.float64 else "complex"
    (TARGET / f"{name}-{kind}.h5.gz").write_bytes(gzip.compress(data, mtime=0))


def curved(name, dtype):
    is_polar = name in ("disk", "annulus")
    if is_polar:
        coords = d3.PolarCoordinates("phi", "r")
    else:
        coords = d3.S2Coordinates("phi", "theta") if name == "sphere" else d3.SphericalCoordinates("phi", "theta", "r")
    dist = d3.Distributor(coords, dtype=dtype)
    # Either holds the degrees up to 3.
    solid = (8, 5 if dtype == np.float64 else 4, 4)
    basis = {
        "disk": lambda: d3.DiskBasis(coords, (8, 5), radius=1.5, dtype=dtype),
        "annulus": lambda: d3.AnnulusBasis(coords, (8, 5), radii=(0.5, 1.5), dtype=dtype),
        "sphere": lambda: d3.SphereBasis(coords, (8, 6), radius=1.5, dtype=dtype),
        "shell": lambda: d3.ShellBasis(coords, solid, radii=(0.5, 1.5), dtype=dtype),
        "ball": lambda: d3.BallBasis(coords, solid, radius=1.5, dtype=dtype),
    }[name]()
    grids = dist.local_grids(basis)
    phi, theta, r = np.broadcast_arrays(
        grids[0], np.pi / 2 if is_polar else grids[1], 1.5 if name == "sphere" else grids[-1]
    )
    east = [-np.sin(phi), np.cos(phi), 0]
    south = [np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)]
    up = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    point = [r * part for part in up]
    frame = [east, up] if is_polar else [east, south, up][: coords.dim]
    factor = 1 if dtype == np.float64 else 1 + 2j

    f, u = dist.Field(bases=basis), dist.VectorField(coords, bases=basis)
    f["g"] = factor * scalar(*point) + (0 if dtype == np.float64 else 1j * point[1])
    for k, direction in enumerate(frame):
        u["g"][k] = factor * sum(a * b for a, b in zip(vector(*point), direction))
    tasks = {"f": (f, "g"), "u": (u, "g"), "f_c": (f, "c"), "u_c": (u, "c"), "div_c": (d3.div(u), "c")}
    if name != "sphere":
        tasks |= {"gradient_c": (d3.grad(u), "c"), "laplacian_c": (d3.lap(f), "c")}
    if name in ("shell", "ball"):
        tasks["surface"] = (f(r=1.5), "g")
    save(name, dist, dtype, f, tasks)


def layer(name, family):
    coords = d3.CartesianCoordinates("x", "z")
    dist = d3.Distributor(coords, dtype=np.float64)
    bases = (d3.RealFourier(coords["x"], 8, (0, 2 * np.pi)), family(coords["z"], 8, (1, 4)))
    x, z = dist.local_grids(*bases)
    f = dist.Field(name="f", bases=bases)
    f["g"] = np.sin(x + 1) * z**3 + z**4
    half = dist.layouts[1]
    tasks = {"f_c": (f, "c"), "f_half": (f, half), "gradient_c": (d3.grad(f), "c"), "laplacian_c": (d3.lap(f), "c")}
    tasks |= {name: (f, "g") for name in ["f", "df/dz", "a/b/c", "/outside", "-f", "⟨f⟩ (z)"]}
    save(name, dist, np.float64, f, tasks | {None: (d3.lap(f), "c")})


def uneven():
    coords = d3.CartesianCoordinates("x", "y", "z", "w")
    dist = d3.Distributor(coords, dtype=np.float64)
    bases = (
        d3.RealFourier(coords["x"], 4, (0, 2 * np.pi)),
        d3.RealFourier(coords["y"], 4, (-np.pi, np.pi)),
        d3.Legendre(coords["z"], 4, (1, 4)),
        d3.Jacobi(coords["w"], 4, (0, 1), a=1, b=2),
    )
    x, y, z, w = dist.local_grids(*bases)
    f, g = dist.Field(bases=bases[:3]), dist.Field(bases=(bases[0], bases[3]))
    f["g"], g["g"] = np.cos(x) * np.sin(y + 1) * z**3, np.cos(x) * w
    save("uneven", dist, np.float64, f, {"f": (f, "g", 1, 1.5, 2, 1), "g": (g, "g", 1, 1, 1, 2)})


def pipe():
    axial, polar = d3.Coordinate("z"), d3.PolarCoordinates("phi", "r")
    coords = d3.DirectProduct(axial, polar)
    dist = d3.Distributor(coords, dtype=np.float64)
    bases = (d3.RealFourier(axial, 4, (0, 2 * np.pi)), d3.DiskBasis(polar, (8, 5), radius=1.5, dtype=np.float64))
    z, phi, r = dist.local_grids(*bases)
    f = dist.Field(bases=bases)
    f["g"] = r * np.cos(phi) * np.sin(z) + r * r
    save("cylinder", dist, np.float64, f, {"f": (f, "g"), "gradient": (d3.grad(f), "g")})


TARGET.mkdir(exist_ok=True)
for geometry in ["disk", "annulus", "sphere", "shell", "ball"]:
    for precision in [np.float64, np.complex128]:
        curved(geometry, precision)
layer("chebyshev", d3.ChebyshevT)
layer("legendre", d3.Legendre)
uneven()
pipe()
