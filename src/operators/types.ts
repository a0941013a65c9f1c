/** The public face of operators. V says whether their entries are real or complex. */
import type { Matrix } from "ml-matrix";
import type { Complex } from "../core/complex.js";
import type { Fun, Operand, Promote, Scalar, WithScalar } from "../fun/types.js";
import type { Coordinates, Space } from "../spaces/space.js";
import type { SpaceLike } from "../spaces/tensor.js";

/** An operator, or a Fun or number that stands for multiplication by it. */
export type OperatorLike<V extends Scalar = number> = Operator<V> | Operand<V, Coordinates>;

type Mixed<V, W> = Promote<V, W> & Scalar;

/** Complex if anything in T is, and otherwise number. */
export type ScalarIn<T> = [ComplexIn<T>] extends [never] ? number : Complex;

type ComplexIn<T> = T extends Complex
  ? Complex
  : T extends (...point: number[]) => infer V
    ? Extract<V, Complex>
    : T extends readonly (infer E)[]
      ? ComplexIn<E>
      : T extends Operator<infer V> | Functional<infer V> | BlockOperator<infer V>
        ? Extract<V, Complex>
        : never;

type MatrixOf<V> = V extends number ? Matrix : { re: Matrix; im: Matrix };

/**
 * The infinite matrix of an operator on a particular space. In several variables basis functions are counted by total
 * degree: (0, 0), (0, 1), (1, 0), (0, 2), ...
 */
export interface OperatorMatrix<V extends Scalar = number> {
  readonly domainSpace: Space;
  readonly rangeSpace: Space;
  /** The numbers of subdiagonals and superdiagonals. One is negative if the band misses the diagonal, and Infinity if there is no band. */
  readonly bandwidths: readonly [lower: number, upper: number];
  /** Coefficient i of the image of basis function j, counting from 0. */
  entry(i: number, j: number): V;
  /** The top-left corner, which is square unless a number of columns is given. */
  toMatrix(rows: number, columns?: number): MatrixOf<V>;
}

/** An immutable linear map from functions to functions. Its matrix is computed only as far as it is needed. */
export interface Operator<V extends Scalar = number> {
  add<W extends Scalar = number>(other: OperatorLike<W>): Operator<Mixed<V, W>>;
  sub<W extends Scalar = number>(other: OperatorLike<W>): Operator<Mixed<V, W>>;
  /** This operator after another, or applied to the constant function that a functional gives. */
  mul<W extends Scalar = number>(other: OperatorLike<W> | Functional<W, number>): Operator<Mixed<V, W>>;
  neg(): Operator<V>;
  /** This operator applied a whole number of times. */
  pow(exponent: number): Operator<V>;
  /** AB - BA, where A is this operator. */
  commutator<W extends Scalar = number>(other: OperatorLike<W>): Operator<Mixed<V, W>>;
  /** The operator with the transposed matrix, which maps this one's range space to its domain space. */
  transpose(): this;
  /** The formal adjoint A*: the integrals of conj(v) Au and conj(A*v) u differ only by terms at the boundary. */
  adjoint(): this;
  /** The same operator, which keeps the entries that it has computed in one variable. */
  cached(): this;
  /** The image of a function, in the operator's range space. */
  apply<W extends Scalar = number, P extends Coordinates = number>(f: Operand<W, P>): Fun<Mixed<V, W>, P>;
  /** This operator on a particular space. */
  on(space: SpaceLike): Operator<V> & OperatorMatrix<V>;
  /** The operator as it was written and, once it has a space, the top-left corner of its matrix. */
  toString(): string;
}

type Trace<V extends Scalar> = V | Fun<V, Coordinates>;

/** An immutable linear map from functions to a number, or to an array R of them: a condition. */
export interface Functional<V extends Scalar = number, R extends number | number[] = number | number[]> {
  add<W extends Scalar = number>(other: Functional<W, R>): Functional<Mixed<V, W>, R>;
  sub<W extends Scalar = number>(other: Functional<W, R>): Functional<Mixed<V, W>, R>;
  /** This functional after an operator. */
  mul<W extends Scalar = number>(other: OperatorLike<W>): Functional<Mixed<V, W>, R>;
  neg(): Functional<V, R>;
  apply<W extends Scalar = number>(f: Operand<W>): WithScalar<R, Mixed<V, W>>;
  /** In several variables each result is a Fun of the axes that are left, or a number if none is. */
  apply<W extends Scalar = number>(f: Fun<W, number[]>): Trace<Mixed<V, W>> | Trace<Mixed<V, W>>[];
  /** This functional on a particular space. */
  on(space: SpaceLike): Functional<V, R> & OperatorMatrix<V>;
  toString(): string;
}

/** Rows of operators, with 0 where there is none. */
export type BlockRows<V extends Scalar = number> = readonly (readonly OperatorLike<V>[])[];

/** An immutable matrix of operators, which maps several functions to several others. */
export interface BlockOperator<V extends Scalar = number> {
  /** The numbers of rows and columns of blocks. */
  readonly shape: readonly [rows: number, columns: number];
  block(i: number, j: number): Operator<V>;
  /** The sum with another. A single operator stands for itself on the diagonal, here and in `sub` and `mul`. */
  add<W extends Scalar = number>(other: BlockOperator<W> | OperatorLike<W>): BlockOperator<Mixed<V, W>>;
  sub<W extends Scalar = number>(other: BlockOperator<W> | OperatorLike<W>): BlockOperator<Mixed<V, W>>;
  /** This operator after another. */
  mul<W extends Scalar = number>(other: BlockOperator<W> | OperatorLike<W>): BlockOperator<Mixed<V, W>>;
  neg(): BlockOperator<V>;
  /** The transposed array of the blocks' transposes. */
  transpose(): BlockOperator<V>;
  /** The transposed array of the blocks' formal adjoints. */
  adjoint(): BlockOperator<V>;
  /** The image of a list of functions, or of a vector-valued one. */
  apply<W extends Scalar = number, P extends Coordinates = number>(
    functions: readonly Operand<W, P>[] | Fun<W[], P>,
  ): Fun<Mixed<V, W>, P>[];
  /** This operator with every function in one space. */
  on(space: SpaceLike): BlockOperator<V>;
  /** The top-left corner, in one variable. Coefficient k of function j, of n, has index kn + j. */
  toMatrix(rows: number, columns?: number): MatrixOf<V>;
  toString(): string;
}
