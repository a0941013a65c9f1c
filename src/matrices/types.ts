/** The public face of matrix-free operators. */
import type { Complex } from "../core/complex.js";
import type { ComplexArray } from "../core/values.js";
import type { Numbers } from "../fun/fun.js";
import type { Fun, Scalar } from "../fun/types.js";
import type { Functional, Operator } from "../operators/types.js";
import type { AxisLike } from "../spaces/tensor.js";
import type { BandedMatrix } from "./banded-matrix.js";
import type { Dense, EntryOfMatrix, Image, MatrixLike, Widest } from "./numbers.js";

/** An action on a vector, on a block [length, count] of column vectors or, if the operator has a space, on a Fun. */
export interface LinearAction<V extends Scalar> {
  <W extends Scalar>(f: Fun<W>): Fun<Widest<V | W>>;
  <const A extends Numbers>(x: A): Image<V, A>;
}

/** How `withGmres` solves. */
export interface GmresOptions {
  /** An operator near this one, whose solves are cheap. */
  readonly preconditioner?: LinearOperator<Scalar>;
  /** The residual at which to stop, relative to the right side. The default is 1e-12. */
  readonly tolerance?: number;
  /** Steps between restarts. The default is 100. */
  readonly size?: number;
}

/** An immutable linear map of coefficient vectors, known by its actions. V says whether it is real or complex. */
export interface LinearOperator<V extends Scalar = number> {
  readonly rows: number;
  readonly columns: number;
  /** L x. */
  readonly apply: LinearAction<V>;
  /** Lᴴ y, the adjoint in the plain inner product of coefficients. */
  readonly applyAdjoint: LinearAction<V>;
  /** L⁻¹ y. Any factorisation is made at the first solve, and kept. */
  readonly solve: LinearAction<V>;
  /** L⁻ᴴ x. */
  readonly solveAdjoint: LinearAction<V>;

  adjoint(): LinearOperator<V>;
  /** The operator that applies what this one solves. */
  inverse(): LinearOperator<V>;
  /** This operator after another, or times a number. It solves if each factor does. */
  mul<W extends Scalar = number>(other: LinearOperator<W> | W): LinearOperator<Widest<V | W>>;
  add<W extends Scalar = number>(other: LinearOperator<W>): LinearOperator<Widest<V | W>>;
  sub<W extends Scalar = number>(other: LinearOperator<W>): LinearOperator<Widest<V | W>>;
  /** L - σI. It solves if L is a matrix, a differential operator, of low rank, or an update of one of those. */
  shift<W extends Scalar = number>(sigma: W): LinearOperator<Widest<V | W>>;
  /** L + B K Cᴴ, which solves by Woodbury's identity if L solves. */
  update<const B extends MatrixLike, const K extends MatrixLike, const C extends MatrixLike>(
    b: B,
    k: K,
    c: C,
  ): LinearOperator<Widest<V | EntryOfMatrix<B | K | C>>>;
  /** The same operator, with its solves done by GMRES. */
  withGmres(options?: GmresOptions): LinearOperator<V>;

  /** Whether it takes real vectors to real ones, to rounding, though its parts may be complex. */
  isReal(): boolean;
  /** Whether it keeps x₋ⱼ = conj(xⱼ), for vectors made of an odd number of equal blocks ..., x₋₁, x₀, x₁, .... */
  hasConjugateBlocks(count: number): boolean;
  /** Its matrix, found by applying it to the identity. */
  toMatrix(): Dense<V>;
  toString(): string;
}

/** A user's own operator. Each action takes one vector, which is a ComplexArray if `complex` is true. */
export interface LinearActions<X> {
  readonly rows: number;
  /** By default the operator is square. */
  readonly columns?: number;
  readonly apply: (x: X) => Numbers;
  readonly applyAdjoint?: (y: X) => Numbers;
  readonly solve?: (y: X) => Numbers;
  readonly solveAdjoint?: (x: X) => Numbers;
}

/** Where `LinearOperator.fromOperator` cuts an operator. */
export interface SectionOptions {
  /** The number of coefficients. */
  readonly modes: number;
  /** By default, the space that the operator's Funs point to, or else Chebyshev on [-1, 1]. */
  readonly space?: AxisLike;
  /** Conditions, with zero values, that the solves impose. */
  readonly conditions?: readonly Functional<Scalar>[];
}

export interface LinearOperatorConstructor {
  /** A complex operator from its actions. */
  (actions: LinearActions<ComplexArray> & { readonly complex: true }): LinearOperator<Complex>;
  /** A real operator from its actions. It meets complex vectors one part at a time. */
  (actions: LinearActions<Float64Array> & { readonly complex?: false }): LinearOperator;
  /** A banded matrix, which solves by LU. */
  fromMatrix<V extends Scalar>(matrix: BandedMatrix<V>): LinearOperator<V>;
  /** A dense matrix, which solves by LU. */
  fromMatrix<const A extends MatrixLike>(matrix: A): LinearOperator<Widest<EntryOfMatrix<A>>>;
  /** An operator on the first coefficients in a space. It acts on Funs too. */
  fromOperator<V extends Scalar>(operator: Operator<V>, options: SectionOptions): LinearOperator<V>;
  /** U Σ Vᴴ, for tall U and V and a small matrix Σ. */
  lowRank<const U extends MatrixLike, const S extends MatrixLike, const W extends MatrixLike>(
    u: U,
    sigma: S,
    v: W,
  ): LinearOperator<Widest<EntryOfMatrix<U | S | W>>>;
  /** Φ (Ψᴴ Φ)⁻¹ Ψᴴ, or with `complement` the identity minus that. It is orthogonal if Ψ is Φ. */
  projection<const A extends MatrixLike, const B extends MatrixLike>(
    phi: A,
    psi: B,
    options?: { readonly complement?: boolean },
  ): LinearOperator<Widest<EntryOfMatrix<A | B>>>;
}
