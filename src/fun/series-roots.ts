/** The zeros of one smooth series, each marked by whether its noise leaves it sharp. */
import { EPSILON } from "../core/limits.js";
import { largest, magnitudes, planesOf, scaled, vector } from "../core/ndarray.js";
import { coarseness, fromCanonical, pointsOf, reachOf } from "../domains/interval.js";
import { CanonicalSpace } from "../spaces/canonical.js";
import { boundsOf, peakOf, zerosOf } from "../transforms/zeros.js";
import { differentiate } from "./calculus.js";
import { polynomialZeros } from "./complex-roots.js";
import { inCanonicalSpace, valuesOnGrid, worstOf } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { sharpened } from "./multiple-roots.js";
import { unitOf } from "./noise.js";

export interface SeriesZeros {
  /** Ascending. A stretch on which the series is below its noise counts once. */
  readonly zeros: number[];
  /** The size of the slope at each. */
  readonly slopes: Float64Array;
  /** The noise of the series, with that of rounding x. */
  readonly noise: number;
}

/** Empirical: the noise of its samples moves a series this many times more at an end, which no grid holds. */
const AT_END = 3;

const ascending = (points: readonly number[]): number[] =>
  points.toSorted((a, b) => a - b).filter((x, k, all) => k === 0 || x !== all[k - 1]);

function realZeros(
  space: CanonicalSpace,
  series: Float64Array,
  carried: number,
  margin: number,
): SeriesZeros {
  const { domain } = space;
  const { cells, pointAt } = space.angularForm(series);
  const { size, slope } = boundsOf(cells);
  const noise = Math.max(carried, EPSILON * (8 * size + coarseness(domain) * slope));
  const inside = margin * noise;
  const f = { space, coefficients: vector(series) };
  const derivative = differentiate(f, [1]);
  // The first and last angle are the right and left end of an interval, and one point of a period.
  const [first, last] = valuesOnGrid(derivative, [[domain.right, domain.left]]).re.map(
    (endSlope) => Math.max(inside, AT_END * carried) + 2 * EPSILON * reachOf(domain) * Math.abs(endSlope),
  );
  const angles = zerosOf(cells, { inside, ends: [first, last] });
  const points = pointsOf(domain, angles.map(pointAt));
  const wrapped = angles.map((angle, k) =>
    domain.isPeriodic && angle === cells.range ? domain.left : points[k],
  );
  const found = ascending(wrapped);
  const slopes = sizesAt(derivative, found);
  const moved = sharpened(f, derivative, found, slopes, inside);
  if (moved === found) return { zeros: found, slopes, noise };
  const zeros = ascending(moved);
  return { zeros, slopes: sizesAt(derivative, zeros), noise };
}

/**
 * The real zeros of a series, or the places at which it comes within a `margin` times its noise of zero.
 * Those of a complex one are the zeros of either part at which both vanish.
 */
export function seriesZeros(given: Expansion, margin = 1): SeriesZeros {
  const { space, coefficients: own } = inCanonicalSpace(given);
  const unit = unitOf(largest(own));
  const f = { space, coefficients: unit === 1 ? own : scaled(own, 1 / unit) };
  const carried = Math.max(worstOf(given.noise), 8 * Number.MIN_VALUE) / unit;
  const found = planesOf(f.coefficients)
    .filter((plane) => largest(vector(plane)) > 0)
    .map((plane) => realZeros(space.axes[0].canonical, plane, carried, margin));
  let [{ zeros, slopes, noise }] = found;
  if (found.length > 1) {
    // A zero is sharp in whichever part crosses more steeply, so both parts propose and the values decide.
    noise = 16 * (noise + found[1].noise);
    const isSmall = (points: readonly number[]): boolean[] =>
      Array.from(sizesAt(f, points), (size) => size <= margin * noise);
    const proposed = found.flatMap((part) => part.zeros).sort((a, b) => a - b);
    const small = isSmall(proposed);
    const kept = proposed.filter((_, k) => small[k]);
    const repeats = isSmall(kept.map((x, k) => (k === 0 ? x : x + 0.382 * (kept[k - 1] - x))));
    zeros = kept.filter((_, k) => k === 0 || !repeats[k]);
    slopes = sizesAt(differentiate(f, [1]), zeros);
  }
  return { zeros, slopes: unit === 1 ? slopes : slopes.map((size) => size * unit), noise: noise * unit };
}

/** The size of a scalar function of one variable at some points. */
export const sizesAt = (f: Expansion, points: ArrayLike<number>): Float64Array =>
  points.length === 0 ? new Float64Array() : magnitudes(valuesOnGrid(f, [points]));

/** An eigenvalue this close to the real axis, or to another, is a double zero that rounding has split. */
const SPLIT = 1e-7;

/** The real zeros of a polynomial on an unbounded domain. */
export function polynomialRoots(f: Expansion): number[] {
  const { domain } = f.space.axes[0];
  const near = (s: number): number => SPLIT * Math.max(1, Math.abs(s));
  const real = polynomialZeros(f).filter(
    ({ re, im }) => Math.abs(im) <= near(re) && (domain.boundary.length === 0 || re > -16 * EPSILON),
  );
  return ascending(real.map(({ re }) => re))
    .filter((s, k, all) => !(s - all[k - 1] <= 2 * near(s)))
    .map((s) => fromCanonical(domain, s));
}

/** The point at which a real function of one variable is greatest. */
export function peak(f: Expansion): number {
  const { space, coefficients } = inCanonicalSpace(f);
  const axis = space.axes[0].canonical;
  const { cells, pointAt } = axis.angularForm(scaled(coefficients, 1 / unitOf(largest(coefficients))).re);
  const angle = peakOf(cells);
  return axis.domain.isPeriodic && angle === cells.range
    ? axis.domain.left
    : fromCanonical(axis.domain, pointAt(angle));
}
