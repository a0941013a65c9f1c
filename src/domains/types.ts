/** The public face of the domains of one variable. */
import type { Complex } from "../core/complex.js";
import type { AffineMap } from "../maps/affine.js";
import type { FunctionMap } from "../maps/types.js";

/** An interval, a ray, the line, one period of the line, or a union of intervals. */
export interface Interval {
  readonly dimension: 1;
  readonly left: number;
  readonly right: number;
  /** The total length of its pieces. */
  readonly length: number;
  /** Whether the right end is identified with the left. */
  readonly isPeriodic: boolean;
  readonly isBounded: boolean;
  /** An interval runs from left to right. `Segment(b, a)` runs the other way. */
  readonly orientation: 1;
  /**
   * The map onto the interval from its canonical one: [-1, 1], or [0, 2π] for a period, [0, ∞) for a ray,
   * and the line for the line. A union is its own canonical set.
   */
  readonly map: AffineMap;
  /** @internal The numbers of that map. */
  readonly scale: number;
  /** @internal */
  readonly shift: number;
  /** The finite ends, without those at which two pieces meet. A period has none. */
  readonly boundary: readonly number[];
  /** The unbroken intervals that make it up, ascending. */
  readonly pieces: readonly Interval[];
  /** The ends of all its pieces, ascending. */
  readonly breakpoints: readonly number[];
  /** The contour whose parameter runs over this interval, if there is one. */
  readonly contour: Contour | undefined;
  /** Whether a point is inside, allowing for rounding at a closed end. A period holds every finite point. */
  contains(x: number | Complex): boolean;
  toString(): string;
}

/** An oriented path in the complex plane. A space on it has its grid on the interval of its parameter. */
export interface Contour {
  readonly dimension: 1;
  readonly parameter: Interval;
  /** The map from the parameter to the plane. */
  readonly map: FunctionMap<number, Complex>;
  readonly length: number;
  /** 1 if it runs anticlockwise, or if it is open and ends to the right of its start or straight above; else -1. */
  readonly orientation: 1 | -1;
  readonly isClosed: boolean;
  /** Its start and its end, where it has them. */
  readonly boundary: readonly Complex[];
  /** @internal */
  readonly path: Path;
  /** Whether a point is on it, allowing for rounding. */
  contains(z: number | Complex): boolean;
  /** The parameter of a point on it. */
  parameterOf(z: number | Complex): number;
  /** The same set, run through the other way. */
  reverse(): Contour | Interval;
  equals(other: Contour): boolean;
  toString(): string;
}

/** What a kind of contour provides. */
export interface Path {
  /** With `data`, this identifies the contour. */
  readonly kind: string;
  readonly data: readonly number[];
  readonly text: string;
  readonly interval: Interval;
  /** The parameters inside its interval at which it is not smooth, if it has any. */
  readonly corners?: readonly number[];
  /** Whether it ends where it starts, though its parameter is not periodic. */
  readonly isClosed?: boolean;
  /** Whether it lies on the real axis. */
  readonly isReal: boolean;
  readonly orientation: 1 | -1;
  /** The size against which the rounding of its points is judged. */
  readonly size: number;
  readonly at: (t: number) => Complex;
  readonly tangent: (t: number) => Complex;
  /** The same map at a complex parameter, if it has a formula. */
  readonly continued?: (t: Complex) => Complex;
  /** The parameter of a point that is on it. */
  readonly nearest: (z: Complex) => number;
  readonly length: () => number;
  readonly reverse: () => Contour | Interval;
}
