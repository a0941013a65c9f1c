/** Sets that are built from others: Cartesian products and unions. Single points are here too. */
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { Printable } from "../core/printable.js";
import { toNdArray } from "../core/values.js";
import { chainOf, linkOf } from "./chains.js";
import { isContour } from "./contour.js";
import { between, isInterval, joined, toInterval } from "./interval.js";
import type { Interval, IntervalLike } from "./interval.js";
import type { Contour } from "./types.js";

type Scalar = number | Complex;

/** What every set knows. */
export interface PointSet {
  /** The number of coordinates of its points. */
  readonly dimension: number;
  /** Whether a point, given by its coordinates, is inside. */
  contains(...point: Scalar[]): boolean;
  toString(): string;
}

/** The Cartesian product of intervals. */
export interface ProductDomain extends PointSet {
  readonly factors: readonly Interval[];
  /** Its area or volume. */
  readonly volume: number;
  /** Its faces, in each of which one coordinate is at an end. */
  readonly boundary: readonly PointSet[];
}

/** A set on which Funs are defined. */
export type Domain = Interval | ProductDomain;

/** A union of sets that is no interval. */
export interface UnionDomain extends PointSet {
  readonly components: readonly PointSet[];
}

class SinglePoint extends Printable implements PointSet {
  readonly dimension = 1;

  constructor(readonly at: Scalar) {
    super();
    Object.freeze(this);
  }

  contains(x: Scalar): boolean {
    const at = C.toComplex(this.at);
    return C.isScalar(x) && C.abs(C.sub(C.toComplex(x), at)) <= 4 * EPSILON * C.abs(at);
  }

  override toString(): string {
    return `{${C.format(this.at, 17)}}`;
  }
}

class Product<F extends PointSet> extends Printable implements PointSet {
  readonly dimension: number;

  constructor(readonly factors: readonly F[]) {
    super();
    this.dimension = factors.length;
    Object.freeze(factors);
  }

  contains(...point: Scalar[]): boolean {
    return (
      point.length === this.dimension && this.factors.every((factor, k) => shown(factor).contains(point[k]))
    );
  }

  override toString(): string {
    return this.factors.join(" × ");
  }
}

/** An interval that is the parameter of a contour stands for that contour. */
const shown = (set: PointSet): PointSet => (isInterval(set) ? (set.contour ?? set) : set);

class Box extends Product<Interval> implements ProductDomain {
  get volume(): number {
    return this.factors.reduce((volume, factor) => volume * (factor.contour ?? factor).length, 1);
  }

  get boundary(): PointSet[] {
    const factors: readonly PointSet[] = this.factors;
    return this.factors.flatMap((factor, k) =>
      (factor.contour ?? factor).boundary.map((end) =>
        Object.freeze(new Product(factors.with(k, Point(end)))),
      ),
    );
  }
}

class Union extends Printable implements UnionDomain {
  readonly dimension: number;

  constructor(readonly components: readonly PointSet[]) {
    super();
    this.dimension = components[0]?.dimension ?? 1;
    Object.freeze(components);
    Object.freeze(this);
  }

  /** A union of segments and arcs stands for the path along them, and this is the parameter of that. */
  get parameter(): Interval | undefined {
    const links = this.components.map(linkOf);
    return links.length > 0 && links.every((link) => link !== undefined)
      ? chainOf(links).parameter
      : undefined;
  }

  contains(...point: Scalar[]): boolean {
    return this.components.some((component) => component.contains(...point));
  }

  override toString(): string {
    return this.components.join(" ∪ ") || "∅";
  }
}

/** The set of one real or complex point. */
export function Point(at: Scalar): PointSet {
  if (!C.isScalar(at)) refuse("A Point", "a real or complex number", at);
  toNdArray("A Point", at);
  return new SinglePoint(typeof at === "number" ? at : C.complex(at.re, at.im));
}

/** The product of intervals, which for one interval is that interval. */
export const productOf = (factors: readonly Interval[]): Domain =>
  factors.length === 1 ? factors[0] : Object.freeze(new Box([...factors]));

/** The Cartesian product of two or three domains of one variable. */
export function ProductDomain(...factors: readonly IntervalLike[]): ProductDomain {
  if (factors.length < 2 || factors.length > 3)
    fail("invalid-argument", `A ProductDomain has two or three factors, not ${factors.length}.`);
  return Object.freeze(new Box(factors.map((factor) => toInterval(factor))));
}

/** The intervals of a product, or nothing if the value is no product. */
export const factorsOf = (value: unknown): readonly Interval[] | undefined =>
  value instanceof Box ? value.factors : undefined;

function toSet(value: unknown): PointSet {
  const isSet =
    isContour(value) || value instanceof Product || value instanceof Union || value instanceof SinglePoint;
  return isSet ? value : shown(toInterval(value));
}

/** Intervals that overlap merge, while those that only touch keep a breakpoint. */
function mergedIntervals(intervals: readonly Interval[]): Interval {
  const merged: Interval[] = [];
  for (const piece of intervals.flatMap(({ pieces }) => pieces).toSorted((a, b) => a.left - b.left || 0)) {
    const last = merged.at(-1);
    if (last === undefined || piece.left >= last.right) merged.push(piece);
    else merged[merged.length - 1] = between(last.left, Math.max(last.right, piece.right));
  }
  return joined(merged);
}

/** The union of sets. That of real intervals is an `Interval` in pieces, on which Funs can be defined. */
export function UnionDomain(...sets: readonly (Interval | readonly number[])[]): Interval;
export function UnionDomain(...sets: readonly (PointSet | Contour | readonly number[])[]): UnionDomain;
export function UnionDomain(...given: readonly unknown[]): PointSet {
  if (given.length === 0) fail("invalid-argument", "A UnionDomain needs at least one set.");
  const sets = given.map(toSet);
  if (sets.every((set) => isInterval(set) && !set.isPeriodic))
    return mergedIntervals(sets.filter(isInterval));
  if (sets.some((set) => set.dimension !== sets[0].dimension))
    fail("incompatible", `The sets of a union must have one dimension, unlike ${sets.join(" and ")}.`);
  return new Union(sets);
}

/** The boundary of a domain, as a set. */
export function boundary(domain: IntervalLike | ProductDomain): UnionDomain {
  if (domain instanceof Box) return new Union(domain.boundary);
  const interval = toInterval(domain);
  return new Union((interval.contour ?? interval).boundary.map(Point));
}
