/**
 * The real zeros and stationary points of a trigonometric polynomial, in O(n log n) and without
 * eigenvalues. Between two zeros of its derivative a polynomial is monotonic (Rolle), so each Taylor
 * cell is cut at those, found the same way, and then signs tell where the zeros are.
 */
import { EPSILON } from "../core/limits.js";
import type { TaylorCells } from "./taylor-cells.js";

function horner(p: Float64Array, s: number): number {
  let sum = 0;
  for (let k = p.length - 1; k >= 0; k--) sum = sum * s + p[k];
  return sum;
}

/** The most that Σ p_k s^k can differ from p_0 for |s| ≤ 1. */
function spread(p: Float64Array): number {
  let sum = 0;
  for (let k = 1; k < p.length; k++) sum += Math.abs(p[k]);
  return sum;
}

/** The zero between points where p has opposite signs: Newton's method, kept in a shrinking bracket. */
function bracketedZero(p: Float64Array, low: number, high: number): number {
  const rises = horner(p, low) < horner(p, high);
  let s = (low + high) / 2;
  for (let iteration = 0; iteration < 100 && high - low > EPSILON; iteration++) {
    let [value, slope] = [0, 0];
    for (let k = p.length - 1; k >= 0; k--) {
      slope = slope * s + value;
      value = value * s + p[k];
    }
    if (value === 0) break;
    if (value > 0 === rises) high = s;
    else low = s;
    const next = s - value / slope;
    if (Math.abs(next - s) <= EPSILON) return next;
    s = next > low && next < high ? next : (low + high) / 2;
  }
  return s;
}

/** The points in (low, high), ascending, where the derivative of p changes sign. */
function turningPoints(p: Float64Array, low: number, high: number): number[] {
  let bend = 0;
  for (let k = 2; k < p.length; k++) bend += k * Math.abs(p[k]);
  if (bend === 0 || Math.abs(p[1]) > bend) return [];
  const slope = p.subarray(1).map((term, k) => (k + 1) * term);
  const points: number[] = [];
  let from = low;
  for (const to of [...turningPoints(slope, low, high), high]) {
    if (horner(slope, from) > 0 !== horner(slope, to) > 0) points.push(bracketedZero(slope, from, to));
    from = to;
  }
  return points;
}

/** A point such that the function is monotonic from the knot before up to it. */
interface Knot {
  readonly angle: number;
  readonly value: number;
  readonly turns: boolean;
  /** The zero between the knot before and this one, given that their signs differ. */
  readonly crossing: () => number;
}

/** Visits knots in ascending order, not cutting cells for which `matters(centre value, spread)` is false. */
function visitKnots(
  { count, halfWidth, range, terms, table }: TaylorCells,
  matters: (centre: number, spread: number) => boolean,
  visit: (knot: Knot) => void,
): void {
  visit({ angle: 0, value: table[0], turns: false, crossing: () => 0 });
  for (let cell = 0; cell < count; cell++) {
    const p = table.subarray(cell * terms, (cell + 1) * terms);
    const angleAt = (s: number): number =>
      (cell === count - 1 ? range : 2 * cell * halfWidth) + s * halfWidth;
    const [low, high] = [cell === 0 ? 0 : -1, cell === count - 1 ? 0 : 1];
    const cuts = matters(p[0], spread(p)) ? turningPoints(p, low, high) : [];
    for (let k = 0; k <= cuts.length; k++) {
      const [from, to] = [k === 0 ? low : cuts[k - 1], k < cuts.length ? cuts[k] : high];
      const crossing = (): number => angleAt(bracketedZero(p, from, to));
      visit({ angle: angleAt(to), value: horner(p, to), turns: k < cuts.length, crossing });
    }
  }
}

/** Upper estimates of |f| and |df/dθ|. */
export function boundsOf({ count, halfWidth, terms, table }: TaylorCells): { size: number; slope: number } {
  let [size, step] = [0, 0];
  for (let cell = 0; cell < count; cell++) {
    const change = spread(table.subarray(cell * terms, (cell + 1) * terms));
    size = Math.max(size, Math.abs(table[cell * terms]) + change);
    step = Math.max(step, change);
  }
  return { size, slope: step / halfWidth };
}

/** The uncertainty in a function's values: in general, and at the first and last angle. */
export interface Noise {
  readonly inside: number;
  readonly ends: readonly [number, number];
}

/**
 * The zeros, as ascending angles. A stretch on which the function is zero to within its noise counts
 * once, so a multiple zero is neither missed nor repeated. A zero at an end is exactly that end.
 */
export function zerosOf(cells: TaylorCells, noise: Noise): number[] {
  const end = cells.range;
  const zeros: number[] = [];
  let before: Knot | undefined;
  let stretch: { fromStart: boolean; turns: number[]; crossing?: number; last: number } | undefined;
  const matters = (centre: number, spread: number): boolean => Math.abs(centre) <= spread + noise.inside;
  visitKnots(cells, matters, (knot) => {
    const level = knot.angle === 0 ? noise.ends[0] : knot.angle === end ? noise.ends[1] : noise.inside;
    const crossing = before && before.value > 0 !== knot.value > 0 ? knot.crossing() : undefined;
    if (Math.abs(knot.value) <= level) {
      stretch ??= { fromStart: before === undefined, turns: [], last: 0 };
      stretch.crossing ??= crossing;
      stretch.last = knot.angle;
      if (knot.turns) stretch.turns.push(knot.angle);
    } else if (stretch) {
      const { fromStart, turns, last } = stretch;
      const middle = turns.length > 0 ? (turns[0] + turns[turns.length - 1]) / 2 : undefined;
      zeros.push(fromStart ? 0 : (middle ?? stretch.crossing ?? crossing ?? last));
      stretch = undefined;
    } else if (crossing !== undefined) {
      zeros.push(crossing);
    }
    before = knot;
  });
  return stretch ? [...zeros, end] : zeros;
}

/** The angle at which the function is greatest. */
export function peakOf(cells: TaylorCells): number {
  let floor = -Infinity;
  for (let cell = 0; cell < cells.count; cell++) floor = Math.max(floor, cells.table[cell * cells.terms]);
  let best = { angle: 0, value: -Infinity };
  visitKnots(
    cells,
    (centre, spread) => centre + spread >= floor,
    (knot) => {
      if (knot.value > best.value) best = knot;
    },
  );
  return best.angle;
}
