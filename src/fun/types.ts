/** The public face of a Fun. */
import type { Complex } from "../core/complex.js";
import type { ComplexArray, Value } from "../core/values.js";
import type { Contour } from "../domains/types.js";
import type { Coordinates, Grid, Space } from "../spaces/space.js";
import type { SpaceLike } from "../spaces/tensor.js";
import type { CurvedFun } from "./curved/types.js";

/** A real or complex number. */
export type Scalar = number | Complex;

/** The kind of number in a value. */
export type ScalarOf<V> = V extends number
  ? number
  : V extends Complex
    ? Complex
    : V extends readonly (infer E)[]
      ? Value extends E
        ? Scalar
        : ScalarOf<E>
      : never;

/** A value with its numbers replaced by another kind. */
export type WithScalar<V, S> = V extends Scalar
  ? S
  : V extends readonly (infer E)[]
    ? Value extends E
      ? Value
      : WithScalar<E, S>[]
    : never;

/** The value of arithmetic on two values: complex if either is, and an array if either is. */
export type Promote<V, W> = V extends number
  ? W extends number
    ? number
    : W
  : W extends number
    ? V
    : V extends Complex
      ? WithScalar<W, Complex>
      : WithScalar<V, Promote<ScalarOf<V>, ScalarOf<W>> & Scalar>;

/** A row-major array of the numbers in values of type V, with its shape. */
export type ArrayOf<V> = (ScalarOf<V> extends infer S
  ? S extends number
    ? Float64Array
    : ComplexArray
  : never) & {
  readonly shape: readonly number[];
};

/** A Fun, or a number that stands for a constant one. */
export type Operand<V extends Value = number, P extends Coordinates = number> = Fun<V, P> | (V & Scalar);

/** Where a function is greatest or least, and its value there. */
export interface Extremum<P extends Coordinates = number> {
  readonly at: P;
  readonly value: number;
}

/** A point inside the domain at which a function is greater, or less, than at all points near it. */
export interface LocalExtremum extends Extremum {
  readonly kind: "maximum" | "minimum";
}

/** A part of a domain: an interval, or one for each axis. */
export type Part = SpaceLike | readonly (readonly number[])[];

/** What is left when an axis is removed: a value in one dimension, and otherwise a Fun of one or two variables. */
export type Reduced<V extends Value, P extends Coordinates> = P extends number
  ? V
  : Fun<V> & Fun<V, number[]>;

/** The value of the sum over the last index of one array and the first of another. */
export type Contracted<V, W> = V extends readonly (infer E)[]
  ? E extends Scalar
    ? W extends readonly (infer F)[]
      ? Promote<E, F>
      : never
    : Contracted<E, W>[]
  : never;

/** An axis, by name or by position. */
export type Axis = string | number;

/**
 * An immutable function, held as coefficients in a space. Call it to evaluate it.
 * V is the type of its values, and P that of its points.
 */
export interface Fun<V extends Value = number, P extends Coordinates = number> {
  (...point: [Complex, ...Scalar[]]): V;
  (...point: number[]): V;
  readonly space: Space<P>;
  /** Its domain. On a contour, this is the interval of the contour's parameter, which prints as the contour. */
  readonly domain: Space<P>["domain"];
  /** The contour on which a Fun of one variable lives, if it is on one. */
  readonly contour: Contour | undefined;
  /** The number of coefficients, which for a Fun in pieces leaves out the zeros that pad the shorter ones. */
  readonly ncoefficients: number;
  /** The shape of the coefficients: that of a value, then a length for each axis. */
  readonly shape: readonly number[];
  readonly isComplex: boolean;
  /** An estimate of the absolute error of its values, away from any singularity. Operations carry it along. */
  readonly accuracy: number;

  /** The values at many points, given as one array for each coordinate. */
  evaluate(...coordinates: ArrayLike<Scalar>[]): ArrayOf<V>;
  /** The value of the series at a point that may lie outside the domain. It soon loses accuracy there. */
  extrapolate(...point: Scalar[]): V;
  /** A copy of the coefficients. */
  coefficients(): ArrayOf<V>;
  /** The smallest grid that determines the Fun. */
  points(): Grid<P>;
  /** The values at `points()`. */
  values(): ArrayOf<V>;

  add<W extends Value = number>(other: Operand<W, P>): Fun<Promote<V, W> & Value, P>;
  sub<W extends Value = number>(other: Operand<W, P>): Fun<Promote<V, W> & Value, P>;
  mul<W extends Value = number>(other: Operand<W, P>): Fun<Promote<V, W> & Value, P>;
  div<W extends Value = number>(other: Operand<W, P>): Fun<Promote<V, W> & Value, P>;
  pow<W extends Value = number>(exponent: Operand<W, P>): Fun<Promote<V, W> & Value, P>;
  neg(): Fun<V, P>;
  /** This function after another: x ↦ this(inner(x)). */
  compose<Q extends Coordinates>(inner: Fun<number, Q> | Fun<Complex, Q>): Fun<V, Q>;
  /** This function of several variables along a curve or surface: x ↦ this(...inner(x)). */
  compose<Q extends Coordinates>(inner: Fun<number[], Q>): Fun<V, Q>;
  /** This function of a real scalar field on a curved space. */
  compose(inner: CurvedFun): CurvedFun;

  /** The derivative of some order, by default 1. In several variables, give an order for each axis. */
  derivative(order?: number | readonly number[]): Fun<V, P>;
  /** The integral from the left end of an axis, which may be left out in one dimension. */
  antiderivative(axis?: Axis): Fun<V, P>;
  /** The integral along one axis, as a function of the others. */
  integral(axis: Axis): Reduced<V, P>;
  /** The integral of a function of one variable from one point to another. */
  integral(from: Scalar, to: Scalar): V;
  /** The same along one axis, as a function of the others. */
  integral(axis: Axis, from: Scalar, to: Scalar): Reduced<V, P>;
  /** The integral over the domain. Along a contour it is ∫ f dz. */
  integral(): V;
  /** The function of the other axes that is left when one coordinate is fixed. */
  slice(axis: Axis, at: Scalar): Reduced<V, P>;
  /** The norm of order 2 (the default), 1 or Infinity. */
  norm(p?: number): number;
  /** The integral of conj(this) times another function. */
  inner<W extends Value = number>(other: Operand<W, P>): Promote<ScalarOf<V>, ScalarOf<W>>;

  /** The real zeros, ascending, each once. On a contour they are values of its parameter. */
  roots(): number[];
  /** Those in an interval. */
  roots(within: Part): number[];
  /** The zeros in the plane, as far from the domain as the series can be trusted, each repeated by its order. */
  complexRoots(): Complex[];
  maximum(): Extremum<P>;
  /** The greatest value on a part of the domain. */
  maximum(within: Part): Extremum<P>;
  minimum(): Extremum<P>;
  /** The least value on a part of the domain. */
  minimum(within: Part): Extremum<P>;
  /** The local maxima and minima inside the domain, or an interval, that stand clear of the noise, ascending. */
  extrema(within?: Part): LocalExtremum[];

  /** The same function in another space on the same domain. */
  convert(space: SpaceLike): Fun<V, P>;
  /** The same function on a part of its domain: an interval, or one for each axis. */
  restrict(domain: SpaceLike | readonly (readonly number[])[]): Fun<V, P>;
  /** The same coefficients on another domain. */
  setDomain(domain: SpaceLike | readonly (readonly number[])[]): Fun<V, P>;
  /** The same function on its domain run through the other way, which negates its integral. */
  reverseOrientation(): Fun<V, P>;
  /** The function on each unbroken part of an axis, which may be left out in one dimension. */
  pieces(axis?: Axis): Fun<V, P>[];
  /** The largest n such that only every n-th coefficient is more than rounding error. */
  stride(): number;
  /** Drops the trailing coefficients that are below a tolerance, relative to the largest. */
  chop(tolerance?: number): Fun<V, P>;
  /** One entry of an array-valued Fun. */
  component(...index: number[]): Fun<ScalarOf<V>, P>;
  /** The sum over this one's last index and the other's first: a product of matrices and vectors. */
  dot<W extends Value>(other: Fun<W, P>): Fun<Contracted<V, W> & Value, P>;
  transpose(): Fun<V, P>;
  trace(): Fun<ScalarOf<V>, P>;
  determinant(): Fun<ScalarOf<V>, P>;
  /** The inverse of the matrix at each point. */
  matrixInverse(): Fun<V, P>;
  toString(): string;
}
