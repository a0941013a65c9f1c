"""Prints what each of xarray's NetCDF engines sees in a file, as JSON."""

import json
import sys

import xarray


def contents(engine):
    with xarray.open_dataset(sys.argv[1], engine=engine) as data:
        return {name: {"dims": array.dims, "values": array.values.tolist()} for name, array in data.variables.items()}


print(json.dumps([contents(engine) for engine in ("netcdf4", "h5netcdf")]))
