/**
 * Boxes that hold all the common zeros of two Chebyshev series. On a box each series is its linear part plus
 * at most the sum of its other coefficients. That either excludes the box, or shrinks it about the zero of the
 * linear parts, with quadratic convergence; a box that does not shrink is split.
 */
import { multiplyAlong, resize, sliceAlong } from "../../core/axes.js";
import { EPSILON } from "../../core/limits.js";
import { largest, scaled } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { addScaled } from "../../linalg/dense/matrix.js";

/** The ends of a box along each axis, within [-1, 1]². */
export type Box = readonly (readonly [number, number])[];

/** A series on a box, and the uncertainty of its values. */
interface Local {
  readonly c: NdArray;
  readonly noise: number;
}

const WHOLE = [-1, 1] as const;
/** Off the middle, where zeros often lie. */
const CUT = -0.0317;
const HALVES = [
  [-1, CUT],
  [CUT, 1],
] as const;

const sumOfSizes = (c: NdArray): number => c.re.reduce((sum, entry) => sum + Math.abs(entry), 0);

/** The terms 1, x and y of a series, and a bound on the rest. */
function linearPart(c: NdArray): { constant: number; slopes: number[]; rest: number } {
  const [m, n] = c.shape;
  const rest = c.re.reduce((sum, entry, k) => (k <= 1 || k === n ? sum : sum + Math.abs(entry)), 0);
  return { constant: c.re[0], slopes: [m > 1 ? c.re[n] : 0, n > 1 ? c.re[1] : 0], rest };
}

/** The matrix from coefficients on [-1, 1] to those on a part of it: column k is T_k(a s + b), by T's recurrence. */
function restriction([low, high]: readonly number[], n: number): NdArray {
  const [a, b] = [(high - low) / 2, (high + low) / 2];
  const re = new Float64Array(n * n);
  const at = (i: number, k: number): number => (i >= 0 && i <= k ? re[i * n + k] : 0);
  re[0] = 1;
  for (let k = 1; k < n; k++) {
    for (let i = 0; i <= k; i++) {
      const times = b * at(i, k - 1) + (a / 2) * ((i === 1 ? 2 : 1) * at(i - 1, k - 1) + at(i + 1, k - 1));
      re[i * n + k] = k === 1 ? times : 2 * times - at(i, k - 2);
    }
  }
  return { shape: [n, n], re, im: null };
}

/** The series on a part of its box, without the trailing terms that add up to less than a level. */
function restricted({ c, noise }: Local, part: Box, level: number): Local {
  part.forEach((ends, axis) => {
    if (ends === WHOLE) return;
    const n = c.shape[axis];
    c = multiplyAlong(restriction(ends, n), c, axis);
    const sizes = new Float64Array(n);
    const inner = axis === 0 ? c.shape[1] : 1;
    c.re.forEach((entry, k) => (sizes[Math.floor(k / inner) % n] += Math.abs(entry)));
    let [length, dropped] = [n, 0];
    while (length > 2 && dropped + sizes[length - 1] <= level) dropped += sizes[--length];
    [c, noise] = [sliceAlong(c, axis, 0, length), noise + dropped];
  });
  return { c, noise };
}

function isClearOfZero({ c, noise }: Local): boolean {
  return 2 * Math.abs(c.re[0]) > sumOfSizes(c) + noise;
}

/** The part of a box that can hold a zero. Along each axis it comes from the combination whose other slope vanishes. */
function contraction([f, g]: readonly Local[]): Box | undefined {
  const shape = f.c.shape.map((n, axis) => Math.max(n, g.c.shape[axis]));
  const [a, b] = [f, g].map(({ c }) => linearPart(c).slopes);
  const part = [0, 1].map((axis): readonly [number, number] => {
    const size = Math.hypot(a[1 - axis], b[1 - axis]);
    const [p, q] = size === 0 ? [0.6, 0.8] : [b[1 - axis] / size, -a[1 - axis] / size];
    const { constant, slopes, rest } = linearPart(
      addScaled(scaled(resize(f.c, shape), p), q, resize(g.c, shape)),
    );
    const spread = rest + Math.abs(slopes[1 - axis]) + Math.abs(p) * f.noise + Math.abs(q) * g.noise;
    if (slopes[axis] === 0) return Math.abs(constant) > spread ? [1, -1] : WHOLE;
    const [centre, radius] = [-constant / slopes[axis], spread / Math.abs(slopes[axis])];
    return [Math.max(-1, centre - radius), Math.min(1, centre + radius)];
  });
  return part.every(([low, high]) => low <= high) ? part : undefined;
}

const within = (box: Box, part: Box): Box =>
  box.map(([low, high], axis) => {
    const [a, b] = part[axis].map((s) => (low * (1 - s) + high * (1 + s)) / 2);
    return [a, b];
  });

/** Boxes on which both series are linear, and may vanish, to rounding; or undefined past a number of steps. */
export function zeroBoxes(
  series: readonly NdArray[],
  coarseness: number,
  mostSteps: number,
): Box[] | undefined {
  const normalised = series.map((c) => scaled(c, 1 / (largest(c) || 1)));
  const levels = normalised.map((c) => EPSILON * sumOfSizes(c));
  const noises = levels.map((level, k) => 4 * level * (Math.max(...series[k].shape) ** 0.5 + coarseness));
  const pending = [{ box: [WHOLE, WHOLE] as Box, pair: normalised.map((c, k) => ({ c, noise: noises[k] })) }];
  const found: Box[] = [];
  for (let next = pending.pop(), steps = 0; next; next = pending.pop()) {
    if (++steps > mostSteps) return undefined;
    const { box, pair } = next;
    const part = pair.some(isClearOfZero) ? undefined : contraction(pair);
    if (!part) continue;
    if (pair.every(({ c, noise }) => linearPart(c).rest <= noise)) {
      found.push(within(box, part));
      continue;
    }
    const widths = part.map(([low, high]) => (high - low) / 2);
    const [first, second] = [0, 1].map((axis) => pair.reduce((sum, { c }) => sum + variation(c, axis), 0));
    const halves: Box[] = HALVES.map((half) => (first >= second ? [half, WHOLE] : [WHOLE, half]));
    for (const piece of widths[0] * widths[1] < 0.4 ? [part] : halves)
      pending.push({
        box: within(box, piece),
        pair: pair.map((local, k) => restricted(local, piece, levels[k])),
      });
  }
  return found;
}

/** The share of a series that bends along an axis, which splitting along that axis reduces. */
function variation({ shape, re }: NdArray, axis: number): number {
  const n = shape[1];
  const weighted = re.reduce(
    (sum, entry, k) =>
      k <= 1 || k === n ? sum : sum + Math.abs(entry) * (axis === 0 ? Math.floor(k / n) : k % n),
    0,
  );
  return weighted / (sumOfSizes({ shape, re, im: null }) || 1);
}
