/** Intervals of the real line: bounded or not, periodic or not, whole or in pieces. */
import { checkFinite, checkOptions, checkPositive, checkChoice, isList, refuse } from "../core/checks.js";
import { isComplex } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { newPlane } from "../core/planes.js";
import { Printable } from "../core/printable.js";
import { AffineMap } from "../maps/affine.js";
import type * as Types from "./types.js";
import type { Contour } from "./types.js";

/** An interval, a ray, the line, one period of the line, or a union of intervals. */
export type Interval = Types.Interval;

/** A domain of one variable, or the ends of an interval with any breakpoints between them. */
export type IntervalLike = Interval | Contour | readonly number[];

/** The ends that an interval leaves out. */
export type OpenEnds = (typeof OPEN_ENDS)[number];

export const OPEN_ENDS = ["neither", "left", "right", "both"] as const;

/** What sets an interval apart from the plain one between its ends. */
export interface Traits {
  readonly isPeriodic?: boolean;
  readonly open?: OpenEnds;
  /** The distance within which functions vary on a ray or the line, and the place about which they do on the line. */
  readonly scale?: number;
  readonly centre?: number;
  readonly pieces?: readonly Interval[];
  readonly contour?: Contour;
}

/** The greatest finite distance of an end from 0. */
export const reachOf = ({ left, right }: Pick<Interval, "left" | "right">): number =>
  Math.max(Number.isFinite(left) ? Math.abs(left) : 0, Number.isFinite(right) ? Math.abs(right) : 0);

/** The distance within which two points of an interval differ only by rounding. */
const slackOf = (interval: Pick<Interval, "left" | "right">): number => 4 * EPSILON * reachOf(interval);

/** The scale and shift of the map from the canonical interval. */
function placement(left: number, right: number, traits: Traits): [scale: number, shift: number] {
  const { scale = 1, centre = 0, isPeriodic, pieces } = traits;
  if (pieces) return [1, 0];
  if (isPeriodic) return [(right - left) / (2 * Math.PI), left];
  if (Number.isFinite(right - left)) return [(right - left) / 2, left / 2 + right / 2];
  if (Number.isFinite(left)) return [scale, left];
  return Number.isFinite(right) ? [-scale, right] : [scale, centre];
}

class RealInterval extends Printable implements Interval {
  readonly dimension = 1;
  readonly orientation = 1;
  readonly length: number;
  readonly isPeriodic: boolean;
  readonly isBounded: boolean;
  readonly scale: number;
  readonly shift: number;
  readonly pieces: readonly Interval[];
  readonly contour: Contour | undefined;
  /** These are made when first read, since most intervals are short-lived. */
  #map: AffineMap | undefined;
  #breakpoints: readonly number[] | undefined;
  #boundary: readonly number[] | undefined;

  constructor(
    readonly left: number,
    readonly right: number,
    readonly traits: Traits,
  ) {
    super();
    const { isPeriodic = false, pieces, contour } = traits;
    for (const end of [left, right]) {
      if (typeof end !== "number" || Number.isNaN(end)) refuse("An end of an interval", "a number", end);
      if (isPeriodic && !Number.isFinite(end)) refuse("An end of a period", "a finite number", end);
    }
    if (!(right - left > slackOf(this))) {
      fail(
        "invalid-argument",
        `The interval [${left}, ${right}] is empty: its right end must exceed its left.`,
      );
    }
    this.isPeriodic = isPeriodic;
    this.isBounded = Number.isFinite(left) && Number.isFinite(right);
    this.contour = contour;
    this.length = pieces ? pieces.reduce((sum, piece) => sum + piece.length, 0) : right - left;
    if (this.isBounded) checkFinite("The length of an interval", right - left);
    [this.scale, this.shift] = placement(left, right, traits);
    this.pieces = Object.freeze(pieces ? [...pieces] : [this]);
    Object.freeze(this);
  }

  get map(): AffineMap {
    return (this.#map ??= AffineMap(this.scale, this.shift));
  }

  get breakpoints(): readonly number[] {
    return (this.#breakpoints ??= Object.freeze([...new Set(endsOf(this))]));
  }

  get boundary(): readonly number[] {
    return (this.#boundary ??= Object.freeze(
      this.isPeriodic
        ? []
        : endsOf(this).filter((x, k, ends) => Number.isFinite(x) && x !== ends[k - 1] && x !== ends[k + 1]),
    ));
  }

  #isOpen(end: "left" | "right"): boolean {
    return this.traits.open === end || this.traits.open === "both" || !Number.isFinite(this[end]);
  }

  contains(x: number | Complex): boolean {
    if (typeof x !== "number") return isComplex(x) && x.im === 0 && this.contains(x.re);
    if (!Number.isFinite(x)) return false;
    if (this.pieces.length > 1) return this.pieces.some((piece) => piece.contains(x));
    if ((this.#isOpen("left") && x <= this.left) || (this.#isOpen("right") && x >= this.right)) return false;
    return this.isPeriodic || closureHolds(this, x);
  }

  override toString(): string {
    if (this.contour) return String(this.contour);
    if (this.pieces.length > 1) return this.pieces.join(" ∪ ");
    const [opening, closing] = [this.#isOpen("left"), this.isPeriodic || this.#isOpen("right")];
    return `${opening ? "(" : "["}${this.left}, ${this.right}${closing ? ")" : "]"}`;
  }
}

const endsOf = (interval: Interval): number[] =>
  interval.pieces.length === 1
    ? [interval.left, interval.right]
    : interval.pieces.flatMap(({ left, right }) => [left, right]);

const closureHolds = (interval: Interval, x: number): boolean =>
  x >= interval.left - slackOf(interval) && x <= interval.right + slackOf(interval);

/** The interval between two ends. */
export const between = (left: number, right: number, traits: Traits = {}): Interval =>
  new RealInterval(left, right, Object.freeze(traits));

export const isInterval = (value: unknown): value is Interval => value instanceof RealInterval;

export const traitsOf = (interval: Interval): Traits =>
  interval instanceof RealInterval ? interval.traits : {};

/** The interval from `left` to `right`, either of which may be infinite. It is closed unless `open` names an end. */
export function Interval(left = -1, right = 1, options: { readonly open?: OpenEnds } = {}): Interval {
  checkOptions("Interval", options, ["open"]);
  const open = checkChoice("open", options.open ?? "neither", OPEN_ENDS);
  return between(left, right, { open });
}

/** The interval from `left` to `right`, with its ends identified. */
export const PeriodicSegment = (left = 0, right = 2 * Math.PI): Interval =>
  between(left, right, { isPeriodic: true });

/** A ray or the line, on which functions are expected to vary within about `scale` of its end or its centre. */
export const unbounded = (left: number, right: number, scale: number, centre = 0): Interval =>
  between(left, right, { scale: checkPositive("scale", scale), centre });

/** The union of ascending intervals that do not overlap. */
export const joined = (pieces: readonly Interval[]): Interval =>
  pieces.length === 1 ? pieces[0] : between(pieces[0].left, pieces[pieces.length - 1].right, { pieces });

/** A part of an interval, with the same scale at infinity. */
export function partOf(whole: Interval, left: number, right: number): Interval {
  if (Number.isFinite(right - left)) return between(left, right);
  const outer = whole.pieces.find((piece) => !piece.isBounded);
  return unbounded(left, right, Math.abs(outer?.scale ?? 1), outer?.shift);
}

/** The unbroken interval between the same ends. */
export const hullOf = (interval: Interval): Interval =>
  interval.pieces.length === 1
    ? interval
    : (interval.contour?.parameter ?? partOf(interval, interval.left, interval.right));

const hasParameter = (value: unknown): value is Contour =>
  value instanceof Printable && "parameter" in value && isInterval(value.parameter);

/** Whether a value is a domain of one variable. */
export const isAxisDomain = (value: unknown): value is Interval | Contour =>
  isInterval(value) || hasParameter(value);

/** A user's domain as an interval: for a contour, that of its parameter. It is made periodic, or not, if asked. */
export function toInterval(value: unknown, isPeriodic?: boolean): Interval {
  if (hasParameter(value)) return toInterval(value.parameter, isPeriodic);
  if (isInterval(value)) {
    if (isPeriodic === undefined || isPeriodic === value.isPeriodic) return value;
    if (value.pieces.length > 1) refuse("A period", "an interval without breakpoints", value.breakpoints);
    return between(value.left, value.right, { isPeriodic, contour: value.contour });
  }
  const ends = isList(value) ? Array.from(value) : [];
  if (ends.length < 2 || !ends.every((end) => typeof end === "number"))
    refuse("A domain", "an interval such as [0, 1]", value instanceof Printable ? String(value) : value);
  return toInterval(joined(ends.slice(1).map((right, k) => between(ends[k], right))), isPeriodic);
}

/** Whether two numbers are the same point of an interval, up to rounding. */
export const samePoint = (interval: Interval, x: number, y: number): boolean =>
  x === y || Math.abs(x - y) <= slackOf(interval);

/** Whether two intervals have the same ends, up to rounding, and lie on the same contour if on any. */
export const sameEnds = (a: Interval, b: Interval): boolean =>
  samePoint(a, a.left, b.left) &&
  samePoint(a, a.right, b.right) &&
  (a.contour === b.contour ||
    (a.contour !== undefined && b.contour !== undefined && a.contour.equals(b.contour)));

/** Whether two intervals have the same ends and the same canonical coordinate. */
export const sameCoordinate = (a: Interval, b: Interval): boolean =>
  sameEnds(a, b) && (a.isBounded || (a.scale === b.scale && a.shift === b.shift));

/** How many times coarser the floating-point numbers are in an interval than in its canonical one. */
export const coarseness = (interval: Interval): number => reachOf(interval) / Math.abs(interval.scale);

/** A point of the interval from its canonical coordinate. The ends are exact. */
export function fromCanonical(interval: Interval, s: number): number {
  return pointsOf(interval, [s])[0];
}

/** The same for many points. */
export function pointsOf(interval: Interval, canonical: ArrayLike<number>): Float64Array {
  const { left, right, isBounded, isPeriodic, pieces, scale, shift } = interval;
  const isStandard = isBounded && !isPeriodic && pieces.length === 1;
  const points = newPlane(canonical.length);
  for (let i = 0; i < points.length; i++) {
    const s = canonical[i];
    const x = scale * s + shift;
    points[i] =
      (isStandard && s === -1) || x < left ? left : (isStandard && s === 1) || x > right ? right : x;
  }
  return points;
}

/** The position of the piece that holds a point, or of the nearest before it. A breakpoint belongs to its right. */
export function pieceAt({ pieces }: Interval, x: number): number {
  let [low, high] = [0, pieces.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (x >= pieces[middle].left) low = middle;
    else high = middle - 1;
  }
  return low + 1 < pieces.length && !closureHolds(pieces[low], x) && closureHolds(pieces[low + 1], x)
    ? low + 1
    : low;
}

/** Refuses a point that lies outside a domain. */
export const outside = (point: number | string, domain: Interval | Contour): never =>
  fail(
    "outside-domain",
    `The point ${point} is outside the domain ${String(domain)}. A Fun's extrapolate goes beyond it.`,
  );

/** The canonical coordinates of points. Unless asked to extrapolate, it refuses any that lie outside the closure. */
export function toCanonical(
  interval: Interval,
  points: ArrayLike<number>,
  extrapolate = false,
): Float64Array {
  const { left, right, length, isPeriodic, isBounded, pieces, scale, shift } = interval;
  const isWhole = pieces.length === 1;
  const isStandard = isWhole && isBounded && !isPeriodic;
  const canonical = newPlane(points.length);
  for (let i = 0; i < points.length; i++) {
    const x = points[i];
    if (typeof x === "number" && isWhole && x > left && x < right) {
      const s = (x - shift) / scale;
      canonical[i] = isStandard && Math.abs(s) > 1 ? Math.sign(s) : s;
      continue;
    }
    if (x !== left && x !== right) checkFinite("A point", x);
    if (isPeriodic) {
      const offset = (x - left) % length;
      canonical[i] = (offset < 0 ? offset + length : offset) / scale;
      continue;
    }
    const piece = pieces[pieceAt(interval, x)];
    if (closureHolds(piece, x)) {
      const inside = Math.max(piece.left, Math.min(piece.right, x));
      canonical[i] = isStandard ? (x <= left ? -1 : 1) : (inside - shift) / scale;
    } else canonical[i] = extrapolate ? (x - shift) / scale : outside(x, interval);
  }
  return canonical;
}
