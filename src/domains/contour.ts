/** Oriented paths in the complex plane, each the image of an interval of its parameter under a map. */
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { EPSILON } from "../core/limits.js";
import { Printable } from "../core/printable.js";
import type { FunctionMap } from "../maps/types.js";
import { FunctionMap as MapOf } from "../maps/user.js";
import { between, outside, traitsOf } from "./interval.js";
import type { Contour, Interval, Path } from "./types.js";

/** How far from a path, relative to its size, a point may be and still count as on it. */
const THICKNESS = 64 * EPSILON;

class PathImage extends Printable implements Contour {
  readonly dimension = 1;
  readonly parameter: Interval;
  readonly map: FunctionMap<number, Complex>;
  readonly orientation: 1 | -1;
  readonly isClosed: boolean;
  readonly boundary: readonly Complex[];

  constructor(readonly path: Path) {
    super();
    const { interval, at, tangent } = path;
    this.parameter = between(interval.left, interval.right, { ...traitsOf(interval), contour: this });
    this.map = MapOf<number, Complex>(at, {
      codomainType: "complex",
      jacobian: tangent,
      leftInverse: (z) => this.parameterOf(z),
    });
    this.orientation = path.orientation;
    this.isClosed = path.isClosed ?? interval.isPeriodic;
    this.boundary = Object.freeze(this.isClosed ? [] : interval.boundary.map(at));
    Object.freeze(this);
  }

  get length(): number {
    return this.path.length();
  }

  #locate(point: number | Complex): number | undefined {
    if (!C.isScalar(point)) refuse("A point of a contour", "a real or complex number", point);
    const z = C.toComplex(point);
    if (!C.isFinite(z)) return undefined;
    const { interval, nearest, at, size } = this.path;
    const t = Math.max(interval.left, Math.min(interval.right, nearest(z)));
    return C.abs(C.sub(at(t), z)) <= THICKNESS * Math.max(size, C.abs(z)) ? t : undefined;
  }

  contains(z: number | Complex): boolean {
    return this.#locate(z) !== undefined;
  }

  parameterOf(z: number | Complex): number {
    return this.#locate(z) ?? outside(C.format(z, 17), this);
  }

  reverse(): Contour | Interval {
    return this.path.reverse();
  }

  equals({ path }: Contour): boolean {
    const { kind, data } = this.path;
    return kind === path.kind && data.length === path.data.length && data.every((x, k) => x === path.data[k]);
  }

  override toString(): string {
    return this.path.text;
  }
}

export const contourOf = (path: Path): Contour => new PathImage(Object.freeze(path));

export const isContour = (value: unknown): value is Contour => value instanceof PathImage;

/** The point that a parameter stands for, as users' functions get it: a number if the path is real. */
export const pointOf = ({ path }: Contour, t: number): number | Complex =>
  path.isReal ? path.at(t).re : path.at(t);
