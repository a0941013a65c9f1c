/** Best polynomial approximation in the maximum norm, by Remez's exchange algorithm. */
import { stack } from "../../core/axes.js";
import { checkInteger } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { tabulate, vector } from "../../core/ndarray.js";
import { coarseness, fromCanonical, Interval, toCanonical } from "../../domains/interval.js";
import { lu } from "../../linalg/dense/lu.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { gridSizesOf } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { toFun } from "../object.js";
import type { Fun } from "../types.js";
import { magnitude, realValues, scalarOperand } from "./operands.js";

/** A best approximation, and the evidence that it is one. */
export interface Minimax {
  readonly polynomial: Fun;
  /** The greatest distance between the function and the polynomial. */
  readonly error: number;
  /** The degree + 2 points at which that distance is reached with alternating signs, unless it is only rounding. */
  readonly reference: readonly number[];
}

interface Peak {
  readonly at: number;
  readonly value: number;
}

const MOST_DEGREE = 1000;
const MOST_EXCHANGES = 100;
/** Samples between two points of the reference. */
const DENSITY = 8;
/** Each round of a search cuts its interval to a third, so that this many reach rounding. */
const ROUNDS = 34;

/** The local extrema of a function that show on a grid, each refined between its neighbours. */
function peaksOf(error: (x: Float64Array) => Float64Array, grid: Float64Array, noise: number): Peak[] {
  const values = error(grid);
  const last = grid.length - 1;
  const found = Array.from(grid.keys()).filter((k) => {
    const beats = (j: number): number =>
      j < 0 || j > last ? 1 : Math.sign(values[k]) * (values[k] - values[j]);
    return beats(k - 1) > 0 && beats(k + 1) >= 0;
  });
  const searches = found.map((k) => ({
    at: grid[k],
    value: values[k],
    low: grid[Math.max(k - 1, 0)],
    high: grid[Math.min(k + 1, last)],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    const trials = searches.map(({ low, at, high }) => [
      low,
      low + (at - low) / 3,
      at - (at - low) / 3,
      at,
      at + (high - at) / 3,
      high - (high - at) / 3,
      high,
    ]);
    const tried = error(Float64Array.from(trials.flat()));
    searches.forEach((search, p) => {
      const height = (j: number): number => Math.sign(search.value) * tried[7 * p + j];
      const best = [1, 2, 4, 5].reduce((j, k) => (height(k) > height(j) ? k : j), 3);
      const [low, at, high] = trials[p].slice(best - 1);
      searches[p] = { low, at, high, value: tried[7 * p + best] };
    });
    if (tried.every((value, k) => Math.abs(value - searches[Math.floor(k / 7)].value) <= noise)) break;
  }
  return searches;
}

/** The given number of peaks that alternate in sign, among them the highest; or fewer, if there are not so many. */
function alternating(peaks: readonly Peak[], count: number): Peak[] {
  const kept: Peak[] = [];
  const height = (k: number): number => Math.abs(kept[k].value);
  for (const peak of peaks) {
    const last = kept.length - 1;
    if (last < 0 || peak.value > 0 !== kept[last].value > 0) kept.push(peak);
    else if (Math.abs(peak.value) > height(last)) kept[last] = peak;
  }
  while (kept.length > count) {
    const last = kept.length - 1;
    const lowest = kept.reduce((best, _, k) => (height(k) < height(best) ? k : best), 0);
    if (kept.length === count + 1 || lowest === 0 || lowest === last)
      kept.splice(height(0) < height(last) ? 0 : last, 1);
    else kept.splice(height(lowest - 1) < height(lowest + 1) ? lowest - 1 : lowest, 2);
  }
  return kept;
}

/** The polynomial p with f - p = ±h in turn at the points of a reference, and |h|. */
function levelled(
  f: Expansion,
  interval: Interval,
  reference: readonly number[],
): { p: Expansion; level: number } {
  const [axis, n] = [aperiodicAxis(interval), reference.length];
  const rows = Array.from(toCanonical(interval, reference), (s, i) =>
    vector(axis.basisAt(s, n).re.with(n - 1, (-1) ** i)),
  );
  const { re } = lu(stack(rows)).solve(vector(realValues(f, reference)));
  return {
    p: { space: withAxes(f.space, [axis]), coefficients: vector(re.slice(0, -1)) },
    level: Math.abs(re[n - 1]),
  };
}

/** The polynomial of at most a given degree whose greatest distance from a real, continuous Fun is least. */
export function minimax(fun: Fun, degree: number): Minimax {
  const f = scalarOperand("minimax", fun, { variables: 1, isReal: true, isBounded: true });
  const count = checkInteger("The degree", degree, 0, MOST_DEGREE) + 2;
  const [axis] = f.space.axes;
  if (axis.domain.boundary.length > 2)
    fail("invalid-argument", "minimax needs a Fun on an interval without gaps.");
  const interval = Interval(axis.domain.left, axis.domain.right);
  const noise = 8 * EPSILON * (Math.sqrt(count) + coarseness(interval)) * magnitude(f);
  const ownGrid = [...axis.domain.breakpoints, ...axis.points(3 * gridSizesOf(f)[0] + 32)];
  // A symmetric start would give level 0 for an even or odd function, so one of Chebyshev's extreme points is left out.
  let reference = Array.from({ length: count }, (_, k) =>
    fromCanonical(interval, -Math.cos((k * Math.PI) / count)),
  );
  for (let exchange = 0; exchange < MOST_EXCHANGES; exchange++) {
    const { p, level } = levelled(f, interval, reference);
    const ends = [interval.left, ...reference, interval.right];
    const between = tabulate(DENSITY * (count + 1), (k) => {
      const gap = Math.floor(k / DENSITY);
      return ends[gap] + ((ends[gap + 1] - ends[gap]) * (k % DENSITY)) / DENSITY;
    });
    const error = (x: Float64Array): Float64Array => {
      const fitted = realValues(p, x);
      return realValues(f, x).map((y, k) => y - fitted[k]);
    };
    const peaks = alternating(
      peaksOf(error, Float64Array.from(new Set([...ownGrid, ...between])).sort(), noise / 4),
      count,
    );
    const worst = peaks.reduce((a, b) => (Math.abs(b.value) > Math.abs(a.value) ? b : a), {
      at: 0,
      value: 0,
    });
    // By de la Vallée Poussin's theorem, the least possible error lies between the level and the worst.
    if (Math.abs(worst.value) - level <= noise)
      return Object.freeze({
        polynomial: toFun(p),
        error: Math.abs(worst.value),
        reference: Object.freeze(reference),
      });
    const distance = (k: number): number => Math.abs(reference[k] - worst.at);
    reference =
      peaks.length === count
        ? peaks.map(({ at }) => at)
        : reference.with(
            reference.reduce((best, _, k) => (distance(k) < distance(best) ? k : best), 0),
            worst.at,
          );
  }
  return fail(
    "no-convergence",
    `minimax did not settle in ${MOST_EXCHANGES} exchanges. The Fun may have a jump; or try another degree.`,
  );
}
