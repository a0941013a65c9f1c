"""Times numpy.loadtxt on a file, and prints the median seconds of three readings.

Usage: numpy_loadtxt.py PATH DELIMITER ROWS
"""

import statistics
import sys

import numpy as np

from measure import check, timed

path, delimiter, rows = sys.argv[1:]
readings = [timed(lambda: np.loadtxt(path, delimiter=None if delimiter == " " else delimiter)) for _ in range(3)]
check("The number of rows", abs(len(readings[0][1]) - int(rows)), 0)
print(statistics.median(seconds for seconds, _ in readings))
