"""Times a step of a reference simulation in Dedalus on any number of ranks, and prints the figures as JSON.

Usage: mpiexec -n N python3 dedalus_ranks.py CASES.json NAME
"""

import json
import statistics
import sys

import dedalus.public as d3
from dedalus_cases import build
from measure import timed

path, name = sys.argv[1:]
with open(path) as file:
    case = json.load(file)["cases"][name]
solver, names = build(name, case)
times = [timed(lambda: solver.step(case["dt"]))[0] for _ in range(case["steps"])]
first = names[next(iter(case["unknowns"]))]
square = d3.integ(first * first).evaluate()["g"]
if solver.dist.comm.rank == 0:
    print(json.dumps({"step": statistics.median(times), "square": square.item()}))
