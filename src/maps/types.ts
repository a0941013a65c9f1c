/** The public face of a map. */
import type { Complex } from "../core/complex.js";

/** What maps take and give: a real or complex number, or a real vector. */
export type MapPoint = number | Complex | readonly number[];

/** The set that a point lies in: the real line, the complex plane, or the real vectors of some length. */
export type PointType = "real" | "complex" | number;

/** A Jacobian: a number for a scalar map, a vector for a curve, and otherwise the rows of a matrix. */
export type JacobianOf<X, Y> = [X] extends [readonly number[]]
  ? number[][]
  : [Y] extends [readonly number[]]
    ? number[]
    : Y;

/** A Jacobian's determinant, which is complex only for a complex map. */
export type DeterminantOf<Y> = [Y] extends [readonly number[]] ? number : Y;

/** An immutable map from points X to points Y. Call it to apply it. */
export interface FunctionMap<X extends MapPoint = MapPoint, Y extends MapPoint = MapPoint> {
  (x: X): Y;
  readonly domainType: PointType;
  readonly codomainType: PointType;
  /** The shape of the Jacobian: [] for a scalar map, [m] for a curve, and [m, n] for a map of vectors. */
  readonly size: readonly number[];
  /** Whether it takes real points to real points. */
  readonly isReal: boolean;
  jacobian(x: X): JacobianOf<X, Y>;
  /** The determinant of the Jacobian, which must be square. */
  jacobianDeterminant(x: X): DeterminantOf<Y>;
  /** √det(JᴴJ): the factor by which the map stretches length, area or volume at a point. */
  differentialVolume(x: X): number;
  /** The map that undoes this one on both sides. */
  inverse(): FunctionMap<Y, X>;
  /** A map g with g(this(x)) = x. */
  leftInverse(): FunctionMap<Y, X>;
  /** A map g with this(g(y)) = y. */
  rightInverse(): FunctionMap<Y, X>;
  /** This map after another. Affine and Möbius maps merge into one; others are applied in turn. */
  compose<W extends MapPoint>(inner: FunctionMap<W, X>): FunctionMap<W, Y>;
  /** The same map in its simplest family: for instance, a product of affine maps as one affine map. */
  canonical(): FunctionMap<X, Y>;
  /** Whether two maps have the same canonical form, up to rounding. */
  equals<V extends MapPoint, W extends MapPoint>(other: FunctionMap<V, W>): boolean;
  toString(): string;
}
