/** The public face of a Fun on a curved space. */
import type { Value } from "../../core/values.js";
import type { CurvedPoint, CurvedSpace } from "../../spaces/curved/space.js";
import type { Coordinates } from "../../spaces/space.js";
import type { ArrayOf, Contracted, Extremum, Fun, Promote, Scalar, ScalarOf, WithScalar } from "../types.js";

/** The kind of Fun that has points of some type. */
export type FunOn<V extends Value, P extends Coordinates> = [P] extends [CurvedPoint]
  ? CurvedFun<V>
  : Fun<V, P>;

/** A Fun on the same curved space, or a number that stands for a constant one. */
export type CurvedOperand<V extends Value = number> = CurvedFun<V> | (V & Scalar);

/**
 * An immutable scalar, vector or tensor field on a curved space. Call it to evaluate it. Components are along the
 * unit vectors of the coordinates, in their order.
 */
export interface CurvedFun<V extends Value = number> {
  (...point: number[]): V;
  readonly space: CurvedSpace;
  /** The ranges of the coordinates. */
  readonly domain: CurvedSpace["domain"];
  /** The shape of a value, then the number of wavenumbers or degrees along each axis. */
  readonly shape: readonly number[];
  readonly isComplex: boolean;

  /** The values at many points, given as one array for each coordinate. */
  evaluate(...coordinates: ArrayLike<number>[]): ArrayOf<V>;
  /** The values on the product of some grids, which is much quicker for each point. */
  onGrid(...grids: ArrayLike<number>[]): ArrayOf<V>;

  add<W extends Value = V>(other: CurvedOperand<W>): CurvedFun<Promote<V, W> & Value>;
  sub<W extends Value = V>(other: CurvedOperand<W>): CurvedFun<Promote<V, W> & Value>;
  /** The product, which for two vectors or tensors is the outer one. */
  mul<W extends Value = number>(other: CurvedOperand<W>): CurvedFun<Promote<V, W> & Value>;
  /** The quotient by a real scalar Fun, or by a real or complex number. */
  div<W extends Scalar = number>(other: CurvedFun | W): CurvedFun<Promote<V, W> & Value>;
  pow(exponent: CurvedOperand): CurvedFun<V>;
  neg(): CurvedFun<V>;
  /** A function of the value of a real scalar, such as `Math.exp`. */
  map(f: (value: number) => number): CurvedFun;
  real(): CurvedFun<WithScalar<V, number>>;
  imag(): CurvedFun<WithScalar<V, number>>;

  /** The sum over this one's last index and the other's first. */
  dot<W extends Value>(other: CurvedFun<W>): CurvedFun<Contracted<V, W> & Value>;
  /** The cross product of vectors. In two dimensions it is the scalar along the normal. */
  cross<W extends Value = V>(other: CurvedFun<V>): CurvedFun<W>;
  /** A vector in two dimensions, turned anticlockwise by a right angle. */
  skew(): CurvedFun<V>;
  trace(): CurvedFun<ScalarOf<V>>;
  transpose(): CurvedFun<V>;

  /** The covariant derivative, whose direction is the first index. */
  gradient(): CurvedFun<V[]>;
  divergence(): CurvedFun<V extends readonly (infer E extends Value)[] ? E : never>;
  /** The curl of a vector. In two dimensions it is the scalar along the normal. */
  curl<W extends Value = V>(): CurvedFun<W>;
  laplacian(): CurvedFun<V>;

  /** The integral of a scalar over the area or volume. */
  integral(): V;
  /** The integral of conj(this) times another, summed over components. */
  inner(other: CurvedOperand<V>): ScalarOf<V>;
  /** The L2 norm, or the greatest size. */
  norm(p?: number): number;
  maximum(): Extremum<number[]>;
  minimum(): Extremum<number[]>;
  /** The same values as an ordinary Fun on the box of the coordinates, whose integrals have no weight. */
  inCoordinates(): Fun<V, number[]>;
  toString(): string;
}
