"""Prints what h5py sees in an output file, as JSON."""

import json
import sys

import h5py

with h5py.File(sys.argv[1], "r") as file:
    tasks = {
        name: {
            "dtype": str(task.dtype),
            "labels": [dim.label for dim in task.dims],
            "scales": [dim[0][:].tolist() if len(dim) else None for dim in task.dims],
            "constant": task.attrs["constant"].tolist(),
            "re": task[-1].real.tolist(),
            "im": task[-1].imag.tolist(),
        }
        for name, task in file["tasks"].items()
    }
    counts = {name: file["scales"][name][:].tolist() for name in ("iteration", "write_number")}
    attrs = {name: int(file.attrs[name]) for name in ("set_number", "writes")}
    print(json.dumps({"tasks": tasks, "name": file.attrs["handler_name"], **counts, **attrs}))
