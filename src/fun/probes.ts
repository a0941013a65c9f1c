/** What an approximation is judged by besides its coefficients: the errors of its samples, and values off its grid. */
import { viewAlong } from "../core/axes.js";
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes, type NdArray, planesOf, tabulate, unravel, vector } from "../core/ndarray.js";
import { blurOf } from "../domains/cuts.js";
import { type Interval, reachOf } from "../domains/interval.js";
import { addScaled, norm } from "../linalg/dense/matrix.js";
import { type Expansion, valuesOnGrid } from "./expansion.js";

/** Values, with an estimate of the error of each if that may exceed their rounding. */
export interface Estimate extends NdArray {
  readonly errors?: Float64Array;
}

/** Something to approximate. Its values have the axes of the space's `valueShape` first. */
export interface Source {
  /** What to call it in a message. */
  readonly name: string;
  /** Values on the product of any points along each axis. */
  readonly onGrid: (grids: readonly Float64Array[]) => Estimate;
  /** What to try if it is not resolved, for a user who cannot give the options of a Fun. */
  readonly advice?: string;
  /** In one variable, points at which a feature may lie that is too narrow for a grid to find. */
  readonly landmarks?: readonly number[];
  /** Values on the space's own grid, where those come cheaper, and the least size of that grid. */
  readonly onNodes?: {
    readonly least: readonly number[];
    readonly values: (counts: readonly number[]) => Estimate;
  };
}

/** Fractions of an interval that lie on no grid. */
const OFF_GRID = Float64Array.of(0.0713, 0.2789, 0.5527, 0.7243, 0.9371);

/** Points of an unbroken domain that lie on no grid, or at other given fractions of it. */
export function probesOf(domain: Interval, fractions: Float64Array = OFF_GRID): Float64Array {
  const { isBounded, left, length, scale, shift } = domain;
  const outwards = (t: number): number => (domain.boundary.length > 0 ? t / (1 - t) : Math.tan(3 * t - 1.5));
  return tabulate(fractions.length, (k) =>
    isBounded ? left + fractions[k] * length : shift + scale * outwards(fractions[k]),
  );
}

/** The change in the values that rounding a coordinate can make, over ε: max|x| max|∂f/∂x|. */
export function sensitivity(values: NdArray, axis: number, grid: Float64Array, domain: Interval): number {
  const { outer, length, inner } = viewAlong(values.shape, axis);
  const { isBounded } = domain;
  const least = isBounded ? reachOf(domain) : Math.abs(domain.shift);
  let most = 0;
  for (const plane of planesOf(values)) {
    for (let o = 0; o < outer; o++) {
      for (let k = 1; k < length; k++) {
        const reach = isBounded ? least : Math.max(least, Math.min(Math.abs(grid[k]), Math.abs(grid[k - 1])));
        const gap = Math.abs(grid[k] - grid[k - 1]);
        const factor = gap > EPSILON * reach ? reach / gap : 1 / EPSILON;
        for (let at = (o * length + k) * inner, end = at + inner; at < end; at++) {
          const change = factor * Math.abs(plane[at] - plane[at - inner]);
          if (change > most) most = change;
        }
      }
    }
  }
  return most;
}

/** The largest and the root mean square of the errors of some values, in a unit. */
export function errorsOf({ errors }: Estimate, unit: number): { worst: number; typical: number } {
  if (!errors) return { worst: 0, typical: 0 };
  const known = vector(errors.map((error) => (Number.isFinite(error) ? error / unit : 0)));
  return { worst: largest(known), typical: norm(known) / Math.sqrt(errors.length) };
}

/** The result of sampling where nobody asked for a value, so that a user's function is free to throw. */
export function quietly<T>(sample: () => T): T | undefined {
  try {
    return sample();
  } catch {
    return undefined;
  }
}

/** Empirical: a series that misses a value by this many times its noise has missed a feature. */
const MISSED = 200;

/**
 * Whether the misses above a level, along axis k beside a point, are the source's own rounding errors, as those of
 * (1 - cos x)/x² are near 0. A layer changes little when the distance does by 1%, and rounding errors change wholly.
 */
function isJagged(
  source: Source,
  f: Expansion,
  place: readonly Float64Array[],
  k: number,
  level: number,
): boolean {
  const [{ left, right, scale }, [point]] = [f.space.axes[k].domain, place[k]];
  const reach = (point - left < right - point ? 0.01 : -0.01) * Math.abs(scale);
  const [near, far] = [1, 1.01].map((stretch) => {
    const grids = place.with(
      k,
      tabulate(96, (j) => point + stretch * reach * 0.7 ** j),
    );
    return quietly(() => addScaled(source.onGrid(grids), -1, valuesOnGrid(f, grids)));
  });
  if (!near || !far) return false;
  const [sizes, changes] = [near, addScaled(near, -1, far)].map(magnitudes);
  return sizes.filter((size, j) => size > level && changes[j] > size / 2).length > 3;
}

/**
 * A point at an end, or at a landmark, where a source differs from its series. No grid holds an end, so a thin layer
 * there would go unseen. So would a weak pole. A value that the function does not approach is neither.
 */
export function hiddenFeature(
  source: Source,
  f: Expansion,
  probes: readonly Float64Array[],
  noise: number,
): Float64Array[] | undefined {
  for (let k = 0; k < probes.length; k++) {
    const { domain } = f.space.axes[k];
    const { left, right, boundary } = domain;
    const points = source.landmarks?.filter((x) => x > left && x < right).concat(boundary) ?? boundary;
    if (points.length === 0) continue;
    const grids = probes.map((own, j) => (j === k ? tabulate(points.length, (i) => points[i]) : own));
    const values = quietly(() => source.onGrid(grids));
    if (!values) continue;
    const series = valuesOnGrid(f, grids);
    const differences = addScaled(values, -1, series);
    if (largest(differences) <= noise) continue;
    const misses = magnitudes(differences);
    const isMissed = (miss: number, i: number): boolean =>
      miss > MISSED * (noise + (miss < Infinity ? (values.errors?.[i] ?? 0) : 0));
    if (!misses.some(isMissed)) continue;
    const step = 4 * blurOf(domain);
    const inside = quietly(() =>
      source.onGrid(
        grids.with(
          k,
          grids[k].map((x) => x + (x === right ? -step : step)),
        ),
      ),
    );
    if (!inside) continue;
    const [changes, sizes, own] = [addScaled(values, -1, inside), inside, series].map(magnitudes);
    const isApproached = (miss: number, i: number): boolean =>
      miss < Infinity
        ? changes[i] < miss / 4
        : sizes[i] > MISSED * (own[i] + noise + (inside.errors?.[i] ?? 0));
    const index = misses.findIndex((miss, i) => isMissed(miss, i) && isApproached(miss, i));
    if (index < 0) continue;
    const at = unravel(
      index,
      grids.map(({ length }) => length),
    );
    const place = at.map((j, axis) => grids[axis].slice(j, j + 1));
    if (values.errors || !isJagged(source, f, place, k, MISSED * noise)) return place;
  }
  return undefined;
}
