/** Derivatives of functions that can only be called. */
import { EPSILON } from "./limits.js";

const LEVELS = 40;
/** Columns of the tableau: the best estimate is of order 12. */
const DEPTH = 6;

/**
 * The derivative at 0, by central differences from the given step down, extrapolated to step zero (Ridders, 1982).
 * The estimate that agrees best with its neighbours is kept. Steps at which f is not finite are passed over, and
 * the result is NaN if all are.
 */
export function slopeAtZero(f: (x: number) => number, firstStep: number): number {
  let best = { slope: NaN, error: Infinity };
  let previous: number[] = [];
  for (let level = 0, h = firstStep; level < LEVELS; level++, h /= 2) {
    const [above, below] = [f(h), f(-h)];
    const row = [(above - below) / (2 * h)];
    for (const [k, coarser] of previous.slice(0, DEPTH - 1).entries()) {
      const slope = row[k] + (row[k] - coarser) / (4 ** (k + 1) - 1);
      const error = Math.abs(slope - coarser);
      if (error < best.error) best = { slope, error };
      row.push(slope);
    }
    // Rounding errors only grow from here.
    if (best.error <= (EPSILON * (Math.abs(above) + Math.abs(below))) / h) break;
    previous = Number.isFinite(row[0]) ? row : [];
  }
  return best.slope;
}
