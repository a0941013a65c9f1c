/** Straight and circular contours. */
import { checkFinite, checkOptions, checkPositive, isList, refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { contourOf } from "./contour.js";
import { between, PeriodicSegment, unbounded } from "./interval.js";
import type { Contour, Interval, Path } from "./types.js";

type Scalar = number | Complex;

function checkPoint(what: string, z: unknown): Complex {
  if (!C.isScalar(z)) refuse(what, "a real or complex number", z);
  return typeof z === "number" ? { re: checkFinite(what, z), im: 0 } : C.complex(z.re, z.im);
}

const checkOrientation = (value: unknown): 1 | -1 =>
  value === 1 || value === -1 ? value : refuse("orientation", "1 or -1", value);

const shown = (z: Complex): string => C.format(z.im === 0 ? z.re : z, 17);

/** exp(iθ), with exact zeros at the multiples of π/2. */
function direction(angle: number): Complex {
  const { re, im } = C.polar(1, checkFinite("angle", angle));
  const exact = (x: number): number => (Math.abs(x) <= EPSILON * Math.abs(angle) ? 0 : x);
  return { re: exact(re), im: exact(im) };
}

/** The path origin + t·step. */
const straight = (
  origin: Complex,
  step: Complex,
  interval: Interval,
): Omit<Path, "kind" | "data" | "text" | "reverse"> => ({
  interval,
  isReal: origin.im === 0 && step.im === 0,
  orientation: step.re > 0 || (step.re === 0 && step.im > 0) ? 1 : -1,
  size: C.abs(origin) + C.abs(step) * Math.abs(interval.map.scale),
  at: (t) => C.add(origin, C.scale(step, t)),
  continued: (t) => C.add(origin, C.mul(step, t)),
  tangent: () => step,
  nearest: (z) => C.div(C.sub(z, origin), step).re,
  length: () => interval.length * C.abs(step),
});

/** The straight path from one point to another, with its parameter in [-1, 1]. Between two numbers, rightwards, it is an interval. */
export function Segment(from: number, to: number): Contour | Interval;
export function Segment(from: Scalar, to: Scalar): Contour;
export function Segment(from: Scalar, to: Scalar): Contour | Interval {
  const [a, b] = [from, to].map((end) => checkPoint("An end of a segment", end));
  const isReal = typeof from === "number" && typeof to === "number";
  if (isReal && a.re < b.re) return between(a.re, b.re);
  if (C.abs(C.sub(b, a)) <= 4 * EPSILON * C.abs(a))
    fail("invalid-argument", `The segment from ${shown(a)} to ${shown(b)} is empty: its ends must differ.`);
  return contourOf({
    ...straight(C.scale(C.add(a, b), 0.5), C.scale(C.sub(b, a), 0.5), between(-1, 1)),
    isReal,
    kind: "Segment",
    data: isReal ? [a.re, b.re] : [a.re, b.re, a.im, b.im],
    text: `Segment(${shown(a)}, ${shown(b)})`,
    reverse: () => (isReal ? Segment(b.re, a.re) : Segment(b, a)),
  });
}

/** The placing of a ray or a line. */
export interface LineOptions {
  /** Its direction from the positive real axis; by default 0. */
  readonly angle?: number;
  /** The distance over which functions on it are expected to vary; by default 1. */
  readonly scale?: number;
  /** 1 to run along that direction, and -1 to run against it. */
  readonly orientation?: 1 | -1;
}

function endless(kind: "Ray" | "Line", point: Scalar, options: LineOptions): Contour | Interval {
  checkOptions(kind, options, ["angle", "scale", "orientation"]);
  const { angle = 0, scale = 1 } = options;
  const [origin, heading] = [checkPoint(`The origin of a ${kind}`, point), direction(angle)];
  // A ray to the left on the real axis runs rightwards, as an interval does, unless it is told otherwise.
  const orientation = checkOrientation(
    options.orientation ?? (origin.im === 0 && heading.re === -1 ? -1 : 1),
  );
  const step = C.scale(heading, orientation);
  const reach = (start: number): Interval =>
    unbounded(
      kind === "Line" || orientation < 0 ? -Infinity : start,
      kind === "Line" || orientation > 0 ? Infinity : start,
      scale,
      start,
    );
  if (origin.im === 0 && step.im === 0 && step.re > 0) return reach(origin.re);
  return contourOf({
    ...straight(origin, step, reach(0)),
    kind,
    data: [origin.re, origin.im, angle, scale, orientation],
    text: `${kind}(${shown(origin)}, { angle: ${angle}, scale: ${scale}, orientation: ${orientation} })`,
    reverse: () => endless(kind, origin, { angle, scale, orientation: orientation > 0 ? -1 : 1 }),
  });
}

/** The half-line from a point, by default [0, ∞). Off the real axis its parameter is the signed distance from that point. */
export function Ray(start?: number, options?: Pick<LineOptions, "scale">): Interval;
export function Ray(start: Scalar, options?: LineOptions): Contour | Interval;
export function Ray(start: Scalar = 0, options: LineOptions = {}): Contour | Interval {
  return endless("Ray", start, options);
}

/** The line through a point, by default the real one. Off the real axis its parameter is the signed distance from that point. */
export function Line(centre?: number, options?: Pick<LineOptions, "scale">): Interval;
export function Line(centre: Scalar, options?: LineOptions): Contour | Interval;
export function Line(centre: Scalar = 0, options: LineOptions = {}): Contour | Interval {
  return endless("Line", centre, options);
}

/** The path centre + radius·exp(i(phase + rate·t)). */
const circular = (
  centre: Complex,
  radius: number,
  phase: number,
  rate: number,
  interval: Interval,
): Omit<Path, "kind" | "data" | "text" | "reverse"> => ({
  interval,
  isReal: false,
  orientation: rate > 0 ? 1 : -1,
  size: C.abs(centre) + checkPositive("radius", radius),
  at: (t) => C.add(centre, C.polar(radius, phase + rate * t)),
  continued: (t) => C.add(centre, C.polar(radius * Math.exp(-rate * t.im), phase + rate * t.re)),
  tangent: (t) => C.mul(C.I, C.polar(radius * rate, phase + rate * t)),
  nearest(z) {
    const t = C.log(C.mul(C.sub(z, centre), C.polar(1, -phase))).im / rate;
    return interval.isPeriodic && t < 0 ? t + interval.length : t;
  },
  length: () => radius * Math.abs(rate) * interval.length,
});

/** A circle, anticlockwise unless its orientation is -1. Its parameter is the angle travelled from its rightmost point. */
export function Circle(
  centre: Scalar = 0,
  radius = 1,
  options: { readonly orientation?: 1 | -1 } = {},
): Contour {
  checkOptions("Circle", options, ["orientation"]);
  const [c, orientation] = [checkPoint("The centre", centre), checkOrientation(options.orientation ?? 1)];
  return contourOf({
    ...circular(c, radius, 0, orientation, PeriodicSegment()),
    kind: "Circle",
    data: [c.re, c.im, radius, orientation],
    text: `Circle(${shown(c)}, ${radius}${orientation > 0 ? "" : ", { orientation: -1 }"})`,
    reverse: () => Circle(c, radius, { orientation: orientation > 0 ? -1 : 1 }),
  });
}

/** The part of a circle from one angle to another, with its parameter in [-1, 1]. */
export function Arc(centre: Scalar, radius: number, angles: readonly number[]): Contour {
  const c = checkPoint("The centre", centre);
  const [from, to] =
    isList(angles) && angles.length === 2
      ? Array.from(angles, (angle) => checkFinite("An angle", angle))
      : [];
  if (!(Math.abs(to - from) > 0 && Math.abs(to - from) <= 2 * Math.PI))
    refuse("The angles of an arc", "two different numbers, at most 2π apart", angles);
  return contourOf({
    ...circular(c, radius, (from + to) / 2, (to - from) / 2, between(-1, 1)),
    kind: "Arc",
    data: [c.re, c.im, radius, from, to],
    text: `Arc(${shown(c)}, ${radius}, [${from}, ${to}])`,
    reverse: () => Arc(c, radius, [to, from]),
  });
}

/** The same real set, run through from right to left. */
export function reversedInterval({ left, right, map, isBounded }: Interval): Contour | Interval {
  if (isBounded) return Segment(right, left);
  const [scale, angle] = [Math.abs(map.scale), Number.isFinite(right) ? Math.PI : 0];
  return endless(left === -right ? "Line" : "Ray", map.shift, {
    angle,
    scale,
    orientation: angle === 0 ? -1 : 1,
  });
}

/** The contours of this file by their `kind`, each made from its `data`. */
export const PATHS: ReadonlyMap<unknown, (data: readonly number[]) => Contour | Interval> = new Map<
  unknown,
  (data: readonly number[]) => Contour | Interval
>([
  [
    "Segment",
    ([re, toRe, im, toIm]) =>
      im === undefined ? Segment(re, toRe) : Segment({ re, im }, { re: toRe, im: toIm }),
  ],
  ["Circle", ([re, im, radius, sign]) => Circle({ re, im }, radius, { orientation: checkOrientation(sign) })],
  ["Arc", ([re, im, radius, from, to]) => Arc({ re, im }, radius, [from, to])],
  [
    "Ray",
    ([re, im, angle, scale, sign]) => Ray({ re, im }, { angle, scale, orientation: checkOrientation(sign) }),
  ],
  [
    "Line",
    ([re, im, angle, scale, sign]) => Line({ re, im }, { angle, scale, orientation: checkOrientation(sign) }),
  ],
]);
