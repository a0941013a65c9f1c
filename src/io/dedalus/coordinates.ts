/**
 * Where a task has different scales along its axes, Dedalus 3.0 stores the coordinates of every axis at the scale
 * of the first. They are then the right kind of grid on the right interval, with the wrong number of points.
 */
import { tabulate } from "../../core/ndarray.js";
import { gaussJacobi } from "../../transforms/gauss.js";

/** The grids on [-1, 1] of Fourier series, and of Chebyshev's two kinds of polynomial and Legendre's. */
const GRIDS: readonly ((length: number) => Float64Array)[] = [
  (length) => tabulate(length, (k) => (2 * k) / length - 1),
  ...[-0.5, 0.5, 0].map((alpha) => (length: number) => gaussJacobi(length, alpha).nodes),
];

/** Any three points of these grids are evenly spaced. */
const LEAST_POINTS = 4;
/** Far above rounding, and far below the difference between two kinds of grid, as a fraction of the interval. */
const SAME_POINT = 1e-11;

/** The grid like a stored one that has another length, if its kind can be told. */
export function gridLike(stored: Float64Array, length: number): Float64Array | undefined {
  if (stored.length < LEAST_POINTS) return undefined;
  const last = stored.length - 1;
  for (const gridOf of GRIDS) {
    const points = gridOf(stored.length);
    const stretch = (stored[last] - stored[0]) / (points[last] - points[0]);
    const placed = (s: number): number => stored[0] + stretch * (s - points[0]);
    if (points.every((s, k) => Math.abs(placed(s) - stored[k]) <= SAME_POINT * stretch))
      return gridOf(length).map(placed);
  }
  return undefined;
}
