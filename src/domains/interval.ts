/** Bounded intervals of the real line, plain or periodic, as images of canonical ones. */
import { checkFinite, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { Printable } from "../core/printable.js";
import { EPSILON } from "../core/limits.js";
import { AffineMap } from "../maps/affine.js";

/** An interval, or one period of the line. */
export interface Interval {
  readonly dimension: 1;
  readonly left: number;
  readonly right: number;
  readonly length: number;
  /** Whether the right end is identified with the left. */
  readonly isPeriodic: boolean;
  /** The map onto the interval from [-1, 1], or from [0, 2π] if it is periodic. */
  readonly map: AffineMap;
  /** The ends: none if it is periodic. */
  readonly boundary: readonly number[];
  /** Whether a point is inside, allowing for rounding at the ends. A periodic interval holds every finite point. */
  contains(x: number): boolean;
  toString(): string;
}

/** An interval, or its two ends. */
export type IntervalLike = Interval | readonly number[];

/** The distance within which two points of an interval differ only by rounding. */
const slack = ({ left, right }: Interval): number => 4 * EPSILON * Math.max(Math.abs(left), Math.abs(right));

class RealInterval extends Printable implements Interval {
  readonly dimension = 1;
  readonly length: number;
  readonly map: AffineMap;
  readonly boundary: readonly number[];

  constructor(
    readonly left: number,
    readonly right: number,
    readonly isPeriodic: boolean,
  ) {
    super();
    for (const end of [left, right])
      if (!Number.isFinite(end)) refuse("An end of an interval", "a finite number", end);
    this.length = checkFinite("The length of an interval", right - left);
    if (this.length <= slack(this)) {
      fail(
        "invalid-argument",
        `The interval [${left}, ${right}] is empty: its right end must exceed its left.`,
      );
    }
    this.map = isPeriodic
      ? AffineMap(this.length / (2 * Math.PI), left)
      : AffineMap(this.length / 2, left / 2 + right / 2);
    this.boundary = Object.freeze(isPeriodic ? [] : [left, right]);
    Object.freeze(this);
  }

  contains(x: number): boolean {
    return this.isPeriodic
      ? Number.isFinite(x)
      : x >= this.left - slack(this) && x <= this.right + slack(this);
  }

  override toString(): string {
    return `[${this.left}, ${this.right}${this.isPeriodic ? ")" : "]"}`;
  }
}

/** The closed interval from `left` to `right`. */
export const Interval = (left = -1, right = 1): Interval => new RealInterval(left, right, false);

/** The interval from `left` to `right`, with its ends identified. */
export const PeriodicSegment = (left = 0, right = 2 * Math.PI): Interval =>
  new RealInterval(left, right, true);

export const isInterval = (value: unknown): value is Interval => value instanceof RealInterval;

/** The interval with the given ends, periodic or not as asked. */
export function toInterval(value: unknown, isPeriodic: boolean): Interval {
  if (isInterval(value)) {
    return value.isPeriodic === isPeriodic ? value : new RealInterval(value.left, value.right, isPeriodic);
  }
  const [left, right] = isList(value) && value.length === 2 ? Array.from(value) : [];
  if (typeof left !== "number" || typeof right !== "number")
    refuse("A domain", "an interval such as [0, 1]", value);
  return new RealInterval(left, right, isPeriodic);
}

/** Whether two intervals have the same ends, up to rounding. */
export const sameEnds = (a: Interval, b: Interval): boolean =>
  Math.abs(a.left - b.left) <= slack(a) && Math.abs(a.right - b.right) <= slack(a);

/** How many times coarser the floating-point numbers are in an interval than in its canonical one. */
export const coarseness = ({ left, right, map }: Interval): number =>
  Math.max(Math.abs(left), Math.abs(right)) / map.scale;

/** A point of the interval from its canonical coordinate. The ends are exact. */
export function fromCanonical(interval: Interval, s: number): number {
  if (!interval.isPeriodic && Math.abs(s) === 1) return s < 0 ? interval.left : interval.right;
  return Math.min(interval.right, Math.max(interval.left, interval.map(s)));
}

/** The canonical coordinates of points. Unless asked to extrapolate, it refuses any that lie outside. */
export function toCanonical(
  interval: Interval,
  points: ArrayLike<number>,
  extrapolate = false,
): Float64Array {
  const { left, right, length, isPeriodic, map } = interval;
  const { scale, shift } = map;
  const canonical = new Float64Array(points.length);
  for (let i = 0; i < points.length; i++) {
    const x = points[i];
    if (typeof x === "number" && x > left && x < right) {
      const s = (x - shift) / scale;
      canonical[i] = isPeriodic ? s : Math.max(-1, Math.min(1, s));
      continue;
    }
    checkFinite("A point", x);
    if (isPeriodic) {
      const offset = (x - left) % length;
      canonical[i] = (offset < 0 ? offset + length : offset) / scale;
    } else if (interval.contains(x)) canonical[i] = x <= left ? -1 : 1;
    else if (extrapolate) canonical[i] = (x - shift) / scale;
    else
      fail(
        "outside-domain",
        `The point ${x} is outside the domain ${String(interval)}. A Fun's extrapolate goes beyond it.`,
      );
  }
  return canonical;
}
