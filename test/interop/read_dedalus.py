"""Loads an output of the field b into Dedalus, and prints its value at a point as JSON.

Usage: read_dedalus.py FILE DTYPE. It prints null if Dedalus is not installed.
"""

import json
import logging
import sys

import h5py

# Dedalus logs to standard output, and warns about threads as it is imported.
logging.disable(logging.WARNING)

try:
    import dedalus.public as d3
    from dedalus.tools.post import load_tasks_to_xarray
except ImportError:
    print("null")
    sys.exit()

path, dtype = sys.argv[1], {"real": float, "complex": complex}[sys.argv[2]]
coords = d3.CartesianCoordinates("x", "z")
dist = d3.Distributor(coords, dtype=dtype)
fourier = d3.RealFourier if dtype is float else d3.ComplexFourier
bases = fourier(coords["x"], 8, (0, 4)), d3.ChebyshevT(coords["z"], 6, (0, 1))
b = dist.Field(name="b", bases=bases)
problem = d3.IVP([b], namespace={"b": b})
problem.add_equation("dt(b) = 0")
solver = problem.build_solver(d3.SBDF1)
probe = lambda: complex(b(x=0.3, z=0.8).evaluate()["g"].item())

solver.load_state(path)
values = [probe()]
with h5py.File(path, "r") as file:
    b.load_from_hdf5(file, -1, task="spectral")
values.append(probe())
array = load_tasks_to_xarray(path)["b"]
seen = {"time": solver.sim_time, "dims": array.dims, "times": array.t.values.tolist()}
print(json.dumps({**seen, "values": [{"re": z.real, "im": z.imag} for z in values]}))
