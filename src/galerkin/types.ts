/** The public face of weak forms. L is the layout of the trial spaces, and V says whether numbers are real or complex. */
import type { Value } from "../core/values.js";
import type { EntryOf, Numbers } from "../fun/fun.js";
import type { ArrayOf, Fun, Scalar, ScalarOf } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import type { BandedMatrix } from "../matrices/banded-matrix.js";
import type { Widest } from "../matrices/numbers.js";
import type { LinearOperator } from "../matrices/types.js";
import type { GalerkinSpace } from "./space.js";

/** The space of a scalar, or one for each component of a vector. */
export type FieldSpace = GalerkinSpace<Coordinates> | readonly GalerkinSpace<Coordinates>[];

/** The space of one field, or those of several by name. */
export type Layout = FieldSpace | Readonly<Record<string, FieldSpace>>;

/** Funs in the shape of a layout. */
export type Fields<L, V extends Scalar> =
  L extends GalerkinSpace<infer P>
    ? Fun<V, P>
    : L extends readonly GalerkinSpace<infer P>[]
      ? Fun<V[], P>
      : { -readonly [Name in keyof L]: Fields<L[Name], V> };

/** A number, or a Fun or other function of the coordinates. */
export type Coefficient = Scalar | ((...point: number[]) => Scalar);

/** What a test function may be paired with: a coefficient, a vector Fun, or a list with an entry for each component. */
export type Known = Scalar | ((...point: number[]) => Value) | readonly Known[];

/** The kind of number in something known. */
export type ScalarOfKnown<K> = K extends (...point: never[]) => infer R
  ? ScalarOf<R>
  : K extends readonly (infer E)[]
    ? Known extends E
      ? Scalar
      : ScalarOfKnown<E>
    : K;

/** An immutable expression that is linear in the test functions or in the trial functions. It may be a scalar, vector or matrix. */
export interface Form<Role extends "test" | "trial", L = Layout, V extends Scalar = number> {
  readonly role: Role;
  /** The shape of its value. */
  readonly shape: readonly number[];
  /** The derivative of some order, by default 1. In several variables, give an order for each axis. */
  derivative(order?: number | readonly number[]): Form<Role, L, V>;
  /** The gradient, whose first index is that of the derivative. */
  grad(): Form<Role, L, V>;
  /** The divergence, over the first index. */
  div(): Form<Role, L, V>;
  lap(): Form<Role, L, V>;
  transpose(): Form<Role, L, V>;
  /** The part at one value of the first index. */
  component(index: number): Form<Role, L, V>;
  add<W extends Scalar = number>(other: Form<Role, L, W>): Form<Role, L, Widest<V | W>>;
  sub<W extends Scalar = number>(other: Form<Role, L, W>): Form<Role, L, Widest<V | W>>;
  mul<K extends Coefficient>(factor: K): Form<Role, L, Widest<V | ScalarOfKnown<K>>>;
  neg(): Form<Role, L, V>;
}

/** One Form for one field, and one by name for each of several. */
export type Forms<Role extends "test" | "trial", L> = L extends FieldSpace
  ? Form<Role, L>
  : { readonly [Name in keyof L]: Form<Role, L> };

/** The inner products of all the test functions with something known. */
export interface GalerkinVector<V extends Scalar = number> {
  add<W extends Scalar = number>(other: GalerkinVector<W>): GalerkinVector<Widest<V | W>>;
  sub<W extends Scalar = number>(other: GalerkinVector<W>): GalerkinVector<Widest<V | W>>;
  mul<W extends Scalar = number>(factor: W): GalerkinVector<Widest<V | W>>;
  /** A copy of the numbers: a row-major array for each scalar test function, one after another. */
  coefficients(): ArrayOf<V>;
}

/** Fixes one coefficient of the solution, in place of the equation at the same position. */
export interface Constraint {
  /** The name of the trial function, if there are several. */
  readonly field?: string;
  /** Its component, if it is a vector. The default is 0. */
  readonly component?: number;
  /** The index of the basis function along each axis. By default it is the first, which is constant if any is. */
  readonly index?: number | readonly number[];
  /** The default is 0. */
  readonly value?: number;
}

export interface ConstraintOptions {
  readonly constraints?: readonly Constraint[];
}

/** A weight times a Kronecker product, in the block of one scalar test function and one scalar trial function. */
export interface GalerkinTerm {
  readonly row: number;
  readonly column: number;
  readonly weight: Scalar;
  /** One for each axis. */
  readonly factors: readonly BandedMatrix[];
}

/** A factorised GalerkinMatrix, for many solves. */
export interface GalerkinFactors<L, V extends Scalar = number> {
  solve<W extends Scalar = number>(b: GalerkinVector<W>): Fields<L, Widest<V | W>>;
}

/** The immutable matrix of a bilinear form: blocks of sums of Kronecker products of banded matrices. */
export interface GalerkinMatrix<L = Layout, V extends Scalar = number> {
  readonly rows: number;
  readonly columns: number;
  readonly terms: readonly GalerkinTerm[];
  add<W extends Scalar = number>(other: GalerkinMatrix<L, W>): GalerkinMatrix<L, Widest<V | W>>;
  sub<W extends Scalar = number>(other: GalerkinMatrix<L, W>): GalerkinMatrix<L, Widest<V | W>>;
  mul<W extends Scalar = number>(factor: W): GalerkinMatrix<L, Widest<V | W>>;
  /** The trial functions, with their boundary values, for which the form equals a vector. */
  solve<W extends Scalar = number>(
    b: GalerkinVector<W>,
    options?: ConstraintOptions,
  ): Fields<L, Widest<V | W>>;
  /** A sparse LU. A singular matrix is `ill-posed`. */
  lu(options?: ConstraintOptions): GalerkinFactors<L, V>;
  /** The matrix of a scalar form in one dimension. */
  toBanded(): BandedMatrix<V>;
  /** The matrix as a map of coefficient vectors, which knows nothing of boundary values. */
  toLinearOperator(): LinearOperator<V>;
  /** The trial functions, with their boundary values, that have the given coefficients. */
  toFuns<const A extends Numbers>(coefficients: A): Fields<L, Widest<EntryOf<A>>>;
  toString(): string;
}
