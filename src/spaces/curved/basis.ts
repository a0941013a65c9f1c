/**
 * A curved space at one resolution. The coefficients of a real tensor field are complex, with m ≥ 0, and are laid
 * out as [component][key][n][order]. The key picks the radial functions, and is ℓ on spherical geometries and m on
 * the others. The order is then m, or the wavenumber along z in the order 0, 1, ..., -1.
 */
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { remembered } from "../../core/memo.js";
import type { NdArray } from "../../core/ndarray.js";
import { identity } from "../../linalg/dense/matrix.js";
import { fastLength } from "../../transforms/plans.js";
import type { Geometry } from "./space.js";
import { digitsOf, regularityMatrix, spinMatrix, spinOf } from "./spin.js";

/** Beyond this, the envelopes of the harmonics underflow. */
export const MOST_DEGREE = 640;
/** The radial functions that a solid keeps however high the harmonic. */
const LEAST_RADIAL = 5;

/** A run of orders, of one key, on which every isotropic operator has the same matrix. */
export interface Mode {
  readonly key: number;
  readonly first: number;
  readonly count: number;
  /** A wavenumber along z, in place of that of the order. */
  readonly axial?: number;
}

export class Basis {
  readonly keys: number;
  readonly radialSize: number;
  readonly orders: number;
  /** The number of directions that a vector has. */
  readonly dimension: number;
  /** The azimuthal orders m that operators and transforms work on, from the first up to the end: all, or one process's share. */
  readonly range: readonly [first: number, end: number];
  readonly #spins = new Map<number | string, NdArray>();

  /** `sizes` counts, for each axis, the wavenumbers from 0 up, the degrees ℓ, or the radial functions, of which some more may be `spare`. */
  constructor(
    readonly space: Geometry,
    readonly sizes: readonly number[],
    spare = 0,
    range?: readonly [number, number],
  ) {
    if (Math.max(...sizes) > MOST_DEGREE)
      fail(
        "limit",
        `${String(space)} takes at most ${MOST_DEGREE} wavenumbers or degrees along an axis. Use fewer modes.`,
      );
    const [azimuthal, middle, radial] = space.spread(sizes, 1);
    this.keys = space.isSpherical ? middle : azimuthal;
    this.orders = space.isSpherical ? Math.min(azimuthal, middle) : 2 * middle - 1;
    this.radialSize = radial + spare;
    this.dimension = space.names.length;
    this.range = range ?? [0, this.azimuthal];
    checkLength(this.length(1));
  }

  /** The number of azimuthal wavenumbers. */
  get azimuthal(): number {
    return this.space.isSpherical ? this.orders : this.keys;
  }

  components(rank: number): number {
    return this.dimension ** rank;
  }

  /** The doubles in the coefficients of a tensor. */
  length(rank: number): number {
    return 2 * this.components(rank) * this.keys * this.radialSize * this.orders;
  }

  /** The place, in doubles, of a coefficient's real part. */
  at(component: number, key: number, n: number, order = 0): number {
    return 2 * (((component * this.keys + key) * this.radialSize + n) * this.orders + order);
  }

  /** The orders that a key has. */
  width(key: number): number {
    return this.space.isSpherical ? Math.min(key + 1, this.orders) : this.orders;
  }

  /** The radial functions that a key has. In a solid, the total degree is what is bounded. */
  depth(key: number): number {
    const size = this.radialSize;
    return this.space.radial?.hasCentre ? Math.max(Math.min(size, LEAST_RADIAL), size - (key >> 1)) : size;
  }

  /** The orders of a key that lie in the range. */
  runOf(key: number): Mode {
    const [first, end] = this.range;
    if (this.space.isSpherical)
      return { key, first, count: Math.max(0, Math.min(end, this.width(key)) - first) };
    return { key, first: 0, count: key >= first && key < end ? this.orders : 0 };
  }

  modes(): Mode[] {
    const runs = Array.from({ length: this.keys }, (_, key) => this.runOf(key)).filter(
      ({ count }) => count > 0,
    );
    return this.space.isSpherical
      ? runs
      : runs.flatMap(({ key, count }) =>
          Array.from({ length: count }, (_, first) => ({ key, first, count: 1 })),
        );
  }

  /** The signed number of waves along z. */
  waves(order: number): number {
    return 2 * order < this.orders ? order : order - this.orders;
  }

  spin(rank: number, component: number): number {
    return spinOf(this.dimension, rank, component);
  }

  /** The degree of a component's radial functions. */
  degree(rank: number, component: number, key: number): number {
    return Math.abs(key + this.spin(rank, component));
  }

  /** Whether a component exists at a key. Those on a surface are spin components. */
  exists(rank: number, component: number, key: number, isSurface = false): boolean {
    if (!this.space.isSpherical) return true;
    if (isSurface || !this.space.radial) return Math.abs(this.spin(rank, component)) <= key;
    let degree = key;
    return digitsOf(3, rank, component)
      .reverse()
      .every((digit) => (digit === 1 ? ++degree : digit === 0 ? degree-- : degree) > 0);
  }

  /** From components along the coordinates to spin components. A circle has no pole, so on it they stay as they are. */
  toSpin(rank: number, isSurface = false): NdArray {
    if (isSurface && !this.space.isSpherical) return identity(this.components(rank));
    const meridian = this.space.isSpherical ? 1 : this.dimension - 1;
    return remembered(this.#spins, rank, () => spinMatrix(this.dimension, meridian, rank));
  }

  /** From the stored components to spin components, which differ only inside a shell or ball. */
  mixing(rank: number, key: number, isSurface = false): NdArray {
    if (this.space.isSpherical && this.space.radial && !isSurface) return regularityMatrix(key, rank);
    return remembered(this.#spins, `${rank} ${Math.min(key, rank)}`, () => {
      const size = this.components(rank);
      const matrix = identity(size);
      for (let k = 0; k < size; k++) if (!this.exists(rank, k, key, true)) matrix.re[k * size + k] = 0;
      return matrix;
    });
  }

  /** The points along each axis of a grid that is finer than the basis by some factors. */
  gridSizes(factors: readonly number[]): number[] {
    const { names, axes, radial } = this.space;
    return this.sizes.map((size, axis) => {
      if (axes[axis].domain.isPeriodic)
        return size === 1 ? 1 : fastLength(Math.ceil(2 * size * factors[axis]));
      if (names[axis] === "theta") return Math.ceil(size * factors[axis]);
      const last = this.keys - 1;
      // Two points more take up the weights of the higher levels.
      return (
        Math.ceil(
          (radial?.hasCentre ? Math.max(size, this.depth(last) + (last >> 1)) : size) * factors[axis],
        ) + 2
      );
    });
  }
}
