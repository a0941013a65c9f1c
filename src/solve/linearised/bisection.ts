/** Meshes on a bounded interval, found by halving, on whose elements short series resolve some functions. */
import { concatenate, sliceAlong } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, type NdArray, vector, zeros } from "../../core/ndarray.js";
import { between, hullOf, type Interval, reachOf } from "../../domains/interval.js";
import { checkSamples, type Source } from "../../fun/construct.js";
import { type Expansion, gridSizesOf, interpolant, trim, valuesOnGrid } from "../../fun/expansion.js";
import { joinPieces } from "../../fun/parts.js";
import { addScaled } from "../../linalg/dense/matrix.js";
import { chebyshevOn } from "../../spaces/chebyshev.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";

/** The samples on each element, and how many of its last coefficients are its tail. */
const [SAMPLES, TAIL] = [24, 3];
export const MOST_ELEMENTS = 4096;
/** The narrowest element, as a share of the largest coordinate. Much closer breakpoints would count as one. */
const NARROWEST = 2 ** -44;
/** An element narrower than this share of the interval counts for less, in proportion, as it would in an integral. */
const SLIVER = 1e-3;
/** A tail below this that halving does not shrink is rounding error. It is empirical. */
const NOISE = 1e-10;

export const canSplit = (element: Interval, whole: Interval): boolean =>
  element.length > 2 * NARROWEST * reachOf(whole);

/** The two parts of an element: at the breakpoint nearest its middle, or at the middle if none lies in it. */
export function halves({ left, right }: Interval, breakpoints: readonly number[]): Interval[] {
  const [middle, margin] = [(left + right) / 2, (right - left) * 2 ** -20];
  const inside = breakpoints.filter((x) => x > left + margin && x < right - margin);
  const at =
    inside.length > 0
      ? inside.reduce((a, b) => (Math.abs(b - middle) < Math.abs(a - middle) ? b : a))
      : middle;
  return [between(left, at), between(at, right)];
}

/** The points at which the pieces of some functions meet. */
export const breakpointsOf = (functions: readonly Expansion[]): number[] => [
  ...new Set(
    functions.flatMap((f) =>
      f.space.axes.flatMap(({ pieces }) => pieces.slice(1).map(({ domain }) => domain.left)),
    ),
  ),
];

export const tailOfSeries = (coefficients: NdArray): number =>
  largest(sliceAlong(coefficients, 0, coefficients.re.length - TAIL, TAIL));

export const spaceOn = (element: Interval, name: string): Space => spaceOf([chebyshevOn(element)], [name]);

/** How many of some ascending points are at most x. */
function countUpTo(points: Float64Array, x: number): number {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (points[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A function to resolve, with the points at which its series must agree with it, so that nothing narrow is missed. */
export interface Sampled {
  readonly valuesAt: (points: Float64Array) => NdArray;
  readonly probes: Float64Array;
}

/** The series of some functions on each element of a mesh that refines some roots, to a relative tolerance. */
export function bisect(
  whole: Space,
  roots: readonly Interval[],
  breakpoints: readonly number[],
  functions: readonly Sampled[],
  tolerance: number,
): { element: Interval; series: Expansion[] }[] {
  const [[{ domain }], [name]] = [whole.axes, whole.names];
  const sorted = functions.map(({ probes }) => probes.toSorted());
  const expected = functions.map(({ valuesAt }, k) => valuesAt(sorted[k]));
  const sizes = expected.map((values) => largest(values));
  const done: { element: Interval; series: Expansion[] }[] = [];
  for (let open = roots.map((element) => ({ element, before: Infinity })); open.length > 0;) {
    if (done.length + open.length > MOST_ELEMENTS)
      fail(
        "unresolved",
        `A term in the equations is not resolved by ${MOST_ELEMENTS} pieces. It may be noisy, or oscillate without end.`,
      );
    const spaces = open.map(({ element }) => spaceOn(element, name));
    const points = concatenate(spaces.map(({ axes }) => vector(axes[0].grid(SAMPLES)))).re;
    const samples = functions.map(({ valuesAt }) => valuesAt(points));
    open = open.flatMap(({ element, before }, e) => {
      const series = samples.map((values) =>
        interpolant(spaces[e], sliceAlong(values, 0, e * SAMPLES, SAMPLES)),
      );
      const weight = Math.min(1, element.length / (SLIVER * domain.length));
      const tail = Math.max(
        0,
        ...series.map((f, k) => (weight * tailOfSeries(f.coefficients)) / sizes[k] || 0),
      );
      const agrees = (f: Expansion, k: number): boolean => {
        // A probe at an end may belong to the next piece.
        const [first, end] = [element.left, element.right].map((x) => countUpTo(sorted[k], x));
        const inside = sorted[k].subarray(first, sorted[k][end - 1] === element.right ? end - 1 : end);
        if (inside.length === 0) return true;
        const miss = addScaled(
          valuesOnGrid(f, [inside]),
          -1,
          sliceAlong(expected[k], 0, first, inside.length),
        );
        return weight * largest(miss) <= 100 * Math.max(tolerance, tail) * sizes[k];
      };
      const isResolved = (tail <= tolerance || (tail <= NOISE && tail > before / 2)) && series.every(agrees);
      if (!isResolved && canSplit(element, domain))
        return halves(element, breakpoints).map((half) => ({ element: half, before: tail }));
      done.push({ element, series: series.map((f, k) => trim(f, (EPSILON / 4) * sizes[k])) });
      return [];
    });
  }
  return done.sort((a, b) => a.element.left - b.element.left);
}

/** A series as a function to resolve. */
export function sampledSeries(f: Expansion): Sampled {
  const [axis] = f.space.axes;
  return { valuesAt: (points) => valuesOnGrid(f, [points]), probes: axis.grid(gridSizesOf(f)[0]) };
}

/** The probes of a function that is known only by its values. */
const PROBES = 1024;

/** A function of some others in short pieces, which grow narrow at its layers and singularities. */
export function inElements(
  { name, onGrid }: Source,
  space: Space,
  operands: readonly Expansion[] = [],
): Expansion {
  const [axis] = space.axes;
  const valuesAt = (points: Float64Array): NdArray => checkSamples(name, space, [points], onGrid([points]));
  const probes =
    operands.length > 0 ? sampledSeries(operands[0]).probes : chebyshevOn(hullOf(axis.domain)).grid(PROBES);
  const mesh = bisect(
    space,
    [hullOf(axis.domain)],
    breakpointsOf([{ space, coefficients: zeros([1]) }, ...operands]),
    [{ valuesAt, probes }],
    4 * EPSILON,
  );
  return joinPieces(mesh.map(({ series }) => series[0]));
}
