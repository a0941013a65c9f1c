"""Has the NetCDF library write one file in a format, and prints what it reads back from each variable.

Usage: write_conventions.py PATH FORMAT [lone]. With "lone", only one variable has records.
"""

import json
import sys

import netCDF4
import numpy as np

path, file_format, *lone = sys.argv[1:]
counts = np.arange(15).reshape(3, 5)
cases = {"shorts": ("i2", counts - 7, {})}
if not lone:
    cases |= {
        "bytes": ("i1", counts * 9 - 100, {}),
        "unsigned_bytes": ("i1", counts * 9 - 100, {"_Unsigned": "true"}),
        "unsigned_packed": ("i2", counts * 4000 - 30000, {"_Unsigned": "true", "scale_factor": 0.5, "add_offset": -3.0}),
        "unsigned_filled": ("i2", counts - 2, {"_Unsigned": "true", "_FillValue": -1}),
        "filled": ("i4", counts, {"_FillValue": 4, "scale_factor": 0.25}),
        "missing": ("f4", counts / 10, {"missing_value": np.float32([0.1, 0.7])}),
        "ranged": ("i2", counts, {"valid_range": np.int16([2, 11]), "scale_factor": 10.0}),
        "bounded": ("f8", counts, {"valid_min": 3.0}),
    }
    kinds = ["i2", "i4", "f4", "f8"] + (["u2", "u4", "i8", "u8"] if file_format in ("NETCDF4", "NETCDF3_64BIT_DATA") else [])
    cases |= {f"unwritten_{kind}": (kind, counts[:2], {}) for kind in kinds}

with netCDF4.Dataset(path, "w", format=file_format) as file:
    file.title = "odd"
    file.createDimension("time", None)
    file.createDimension("x", 5)
    x = file.createVariable("x", "i2", ["x"])
    x.scale_factor = 0.25
    x[:] = np.arange(5) / 4
    for name, (kind, values, attributes) in cases.items():
        variable = file.createVariable(name, kind, ["time", "x"], fill_value=attributes.pop("_FillValue", None))
        variable.setncatts(attributes)
        variable.set_auto_maskandscale(False)
        variable[: len(values)] = values

with netCDF4.Dataset(path) as file:
    print(json.dumps({name: file[name][:].ravel().tolist() for name in cases}))
