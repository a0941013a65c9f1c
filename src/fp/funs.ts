/** Funs, data-last. What can fail for some valid Fun gives a `Result`; what cannot gives its value. */
import type { Complex } from "../core/complex.js";
import type { Value } from "../core/values.js";
import type { FunOptions } from "../fun/construct.js";
import { Fun } from "../fun/fun.js";
import type { EntryOf, Numbers, PointOf, Widened } from "../fun/fun.js";
import type {
  ArrayOf,
  Axis,
  Contracted,
  Extremum,
  Operand,
  Promote,
  Reduced,
  Scalar,
  ScalarOf,
} from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { attempt } from "./attempt.js";
import type { Result } from "./attempt.js";

/** A step that any Fun can take. */
type Step = <V extends Value, P extends Coordinates>(f: Fun<V, P>) => Fun<V, P>;
type FallibleStep = <V extends Value, P extends Coordinates>(f: Fun<V, P>) => Result<Fun<V, P>>;
type Arithmetic = <W extends Value = number>(
  other: Operand<W, Coordinates>,
) => <V extends Value, P extends Coordinates>(f: Fun<V, P>) => Result<Fun<Promote<V, W> & Value, P>>;
type Query<R> = (f: Fun<Value, Coordinates>) => R;

/** Approximates a function, as `Fun` does. */
export function approximate<V extends Value>(
  f: (x: number) => V,
  space?: AxisLike,
  options?: FunOptions,
): Result<Fun<Widened<V>>>;
export function approximate<V extends Value>(
  f: (...point: number[]) => V,
  space?: SpaceLike,
  options?: FunOptions,
): Result<Fun<Widened<V>, number[]>>;
export function approximate(
  f: (...point: number[]) => Value,
  space?: SpaceLike,
  options?: FunOptions,
): Result<Fun<Value, Coordinates>> {
  return attempt(() => Fun(f, space, options));
}

/** The Fun with the given coefficients in a space. */
export const fromCoefficients =
  <S extends SpaceLike>(space: S) =>
  <A extends Numbers>(coefficients: A): Result<Fun<EntryOf<A>, PointOf<S>>> =>
    attempt(() => Fun.fromCoefficients(space, coefficients));

/** The Fun through values on a space's grid. */
export const fromValues =
  <S extends SpaceLike>(space: S) =>
  <A extends Numbers>(values: A): Result<Fun<EntryOf<A>, PointOf<S>>> =>
    attempt(() => Fun.fromValues(space, values));

/** The value at a point. */
export const at =
  (...point: number[]) =>
  <V extends Value>(f: Fun<V, Coordinates>): Result<V> =>
    attempt(() => f(...point));

/** The values at many points, given as one array for each coordinate. */
export const evaluate =
  (...coordinates: ArrayLike<number>[]) =>
  <V extends Value>(f: Fun<V, Coordinates>): Result<ArrayOf<V>> =>
    attempt(() => f.evaluate(...coordinates));

const arithmetic =
  (method: "add" | "sub" | "mul" | "div" | "pow"): Arithmetic =>
  <W extends Value>(other: Operand<W, Coordinates>) =>
  <V extends Value, P extends Coordinates>(f: Fun<V, P>) =>
    attempt(() => f[method](other as Operand<W, P>));

/** f ↦ f + other. */
export const add: Arithmetic = arithmetic("add");
/** f ↦ f - other. */
export const sub: Arithmetic = arithmetic("sub");
/** f ↦ f · other. */
export const mul: Arithmetic = arithmetic("mul");
/** f ↦ f / other. */
export const div: Arithmetic = arithmetic("div");
/** f ↦ f to the power other. */
export const pow: Arithmetic = arithmetic("pow");
/** f ↦ -f. */
export const neg: Step = (f) => f.neg();

/** f ↦ g(f), for an elementary function such as `sin`, or any other function of a Fun. */
export const through =
  <A, B>(g: (f: A) => B) =>
  (f: A): Result<B> =>
    attempt(() => g(f));

/** f ↦ f(inner). */
export const compose =
  <Q extends Coordinates>(inner: Fun<number, Q>) =>
  <V extends Value>(f: Fun<V>): Result<Fun<V, Q>> =>
    attempt(() => f.compose(inner));

/** The derivative of some order, by default 1. */
export const derivative =
  (order?: number | readonly number[]): Step =>
  (f) =>
    f.derivative(order);
/** The integral from the left end of an axis. */
export const antiderivative =
  (axis?: Axis): Step =>
  (f) =>
    f.antiderivative(axis);
/** Drops the trailing coefficients below a relative tolerance. */
export const chop =
  (tolerance?: number): Step =>
  (f) =>
    f.chop(tolerance);
/** The same function in another space. */
export const convert =
  (space: SpaceLike): FallibleStep =>
  (f) =>
    attempt(() => f.convert(space));
/** The same function on a part of its domain. */
export const restrict =
  (domain: Parameters<Fun["restrict"]>[0]): FallibleStep =>
  (f) =>
    attempt(() => f.restrict(domain));

/** The integral over the domain. */
export const integral = <V extends Value>(f: Fun<V, Coordinates>): V => f.integral();
/** The norm of order 2 (the default), 1 or Infinity. */
export const norm =
  (p?: number): Query<number> =>
  (f) =>
    f.norm(p);

/** f ↦ the integral of conj(f) · other. */
export const inner =
  <W extends Value = number>(other: Operand<W, Coordinates>) =>
  <V extends Value>(f: Fun<V, Coordinates>): Result<Promote<ScalarOf<V>, ScalarOf<W>>> =>
    attempt(() => f.inner(other));

/** The real zeros, ascending. */
export const roots: Query<Result<number[]>> = (f) => attempt(() => f.roots());
/** Where a real function is greatest. */
export const maximum = <P extends Coordinates>(f: Fun<number, P>): Result<Extremum<P>> =>
  attempt(() => f.maximum());
/** Where a real function is least. */
export const minimum = <P extends Coordinates>(f: Fun<number, P>): Result<Extremum<P>> =>
  attempt(() => f.minimum());

/** The zeros in the complex plane. */
export const complexRoots: Query<Result<Complex[]>> = (f) => attempt(() => f.complexRoots());
/** The largest n such that only every n-th coefficient counts. */
export const stride: Query<Result<number>> = (f) => attempt(() => f.stride());

/** The same coefficients on another domain. */
export const setDomain =
  (domain: Parameters<Fun["setDomain"]>[0]): FallibleStep =>
  (f) =>
    attempt(() => f.setDomain(domain));
/** The same function on its domain run through the other way. */
export const reverseOrientation: FallibleStep = (f) => attempt(() => f.reverseOrientation());

/** The function on each unbroken part of an axis. */
export const pieces =
  (axis?: Axis) =>
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<V, P>[] =>
    f.pieces(axis);

/** The function of the other axes that is left when one coordinate is fixed. */
export const slice =
  (axis: Axis, coordinate: Scalar) =>
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Result<Reduced<V, P>> =>
    attempt(() => f.slice(axis, coordinate));
/** The integral along one axis, as a function of the others. */
export const integralAlong =
  (axis: Axis) =>
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Result<Reduced<V, P>> =>
    attempt(() => f.integral(axis));

/** One entry of an array-valued Fun. */
export const component =
  (...index: number[]) =>
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Result<Fun<ScalarOf<V>, P>> =>
    attempt(() => f.component(...index));
/** f ↦ the product of f and another as matrices or vectors. */
export const dot =
  <W extends Value, P extends Coordinates>(other: Fun<W, P>) =>
  <V extends Value>(f: Fun<V, P>): Result<Fun<Contracted<V, W> & Value, P>> =>
    attempt(() => f.dot(other));

type Invariant = <V extends Value, P extends Coordinates>(f: Fun<V, P>) => Result<Fun<ScalarOf<V>, P>>;

/** The transpose of a matrix-valued Fun. */
export const transpose: FallibleStep = (f) => attempt(() => f.transpose());
/** The inverse of the matrix at each point. */
export const matrixInverse: FallibleStep = (f) => attempt(() => f.matrixInverse());
/** The trace of the matrix at each point. */
export const trace: Invariant = (f) => attempt(() => f.trace());
/** The determinant of the matrix at each point. */
export const determinant: Invariant = (f) => attempt(() => f.determinant());
