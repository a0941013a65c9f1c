"""Writes sin(x) z^2 at two times to a NetCDF-4 file, packed into compressed 16-bit integers."""

import sys

import numpy as np
import xarray

x = np.arange(8) * np.pi / 4
z = np.cos(np.arange(5) * np.pi / 4)
values = np.multiply.outer([1.0, 2.0], np.outer(z**2, np.sin(x)))
data = xarray.Dataset({"b": (("time", "z", "x"), values)}, coords={"x": x, "z": z})
packing = {"dtype": "int16", "scale_factor": 1e-4, "_FillValue": -32768, "zlib": True}
data.to_netcdf(sys.argv[1], engine="netcdf4", encoding={"b": packing})
print("null")
