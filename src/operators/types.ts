/** The public face of operators. V says whether their entries are real or complex. */
import type { Matrix } from "ml-matrix";
import type { Fun, Operand, Promote, Scalar, WithScalar } from "../fun/types.js";
import type { Space } from "../spaces/space.js";
import type { AxisLike } from "../spaces/tensor.js";

/** An operator, or a Fun or number that stands for multiplication by it. */
export type OperatorLike<V extends Scalar = number> = Operator<V> | Operand<V>;

type Mixed<V, W> = Promote<V, W> & Scalar;

/** The infinite matrix of an operator on a particular space. */
export interface OperatorMatrix<V extends Scalar = number> {
  readonly domainSpace: Space;
  readonly rangeSpace: Space;
  /** The numbers of subdiagonals and superdiagonals. One is negative if the band misses the diagonal. */
  readonly bandwidths: readonly [lower: number, upper: number];
  /** Coefficient i of the image of basis function j, counting from 0. */
  entry(i: number, j: number): V;
  /** The top-left corner, which is square unless a number of columns is given. */
  toMatrix(rows: number, columns?: number): V extends number ? Matrix : { re: Matrix; im: Matrix };
}

/** An immutable linear map from functions to functions. Its matrix is computed only as far as it is needed. */
export interface Operator<V extends Scalar = number> {
  add<W extends Scalar = number>(other: OperatorLike<W>): Operator<Mixed<V, W>>;
  sub<W extends Scalar = number>(other: OperatorLike<W>): Operator<Mixed<V, W>>;
  /** This operator after another. */
  mul<W extends Scalar = number>(other: OperatorLike<W>): Operator<Mixed<V, W>>;
  neg(): Operator<V>;
  /** This operator applied a whole number of times. */
  pow(exponent: number): Operator<V>;
  /** The image of a function, in the operator's range space. */
  apply<W extends Scalar = number>(f: Operand<W>): Fun<Mixed<V, W>>;
  /** This operator on a particular space. */
  on(space: AxisLike): Operator<V> & OperatorMatrix<V>;
  toString(): string;
}

/** An immutable linear map from functions to a number, or to an array R of them: a condition. */
export interface Functional<V extends Scalar = number, R extends number | number[] = number | number[]> {
  add<W extends Scalar = number>(other: Functional<W, R>): Functional<Mixed<V, W>, R>;
  sub<W extends Scalar = number>(other: Functional<W, R>): Functional<Mixed<V, W>, R>;
  /** This functional after an operator. */
  mul<W extends Scalar = number>(other: OperatorLike<W>): Functional<Mixed<V, W>, R>;
  neg(): Functional<V, R>;
  apply<W extends Scalar = number>(f: Operand<W>): WithScalar<R, Mixed<V, W>>;
  /** This functional on a particular space. */
  on(space: AxisLike): Functional<V, R> & OperatorMatrix<V>;
  toString(): string;
}
