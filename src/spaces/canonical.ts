/** What a space with a grid and a transform of its own must know. */
import type { NdArray } from "../core/ndarray.js";
import type { TaylorCells } from "../transforms/taylor-cells.js";
import { AxisSpace, lacks } from "./space.js";

/** How to approximate in a space: f has the coefficients that f·factor has in another. */
export interface Proxy {
  readonly space: AxisSpace;
  readonly factor: (x: number) => number;
}

/** A real series as a trigonometric polynomial in some angle, which is how its zeros are found. */
export interface AngularForm {
  readonly cells: TaylorCells;
  readonly pointAt: (angle: number) => number;
}

/**
 * How a simulation transforms along an axis: by cosines of these very coefficients; by exponentials, with the change
 * from their coefficients (wavenumbers 0, 1, ..., -1) to this basis; or by the matrices of `analyse` and `synthesise`.
 */
export type Spectrum =
  | { readonly kind: "dense" }
  | { readonly kind: "cosine" }
  | { readonly kind: "exponential"; readonly toBasis: (waves: NdArray, axis: number) => NdArray };

/** A space with a grid and a transform. One that is built from others is canonical only if they are. */
export abstract class CanonicalSpace extends AxisSpace {
  /** @internal */
  get canonical(): CanonicalSpace {
    return this;
  }

  /** @internal */
  toCanonical(coefficients: NdArray, _axis: number): NdArray {
    return coefficients;
  }

  /** @internal */
  fromCanonical(coefficients: NdArray, _axis: number): NdArray {
    return coefficients;
  }

  /** @internal */
  override get multipliers(): AxisSpace {
    return this.canonical;
  }

  /** @internal */
  override get startsWithConstant(): boolean {
    return true;
  }

  /** @internal */
  override get grows(): boolean {
    return this.parts.some((part) => part.grows);
  }

  /** @internal The grid in canonical coordinates. */
  abstract nodes(count: number): Float64Array;
  /** @internal From values at the nodes to coefficients, along an axis. */
  abstract analyse(values: NdArray, axis: number): NdArray;
  /** @internal From coefficients to values at `count` nodes, which is at least their grid size. */
  abstract synthesise(coefficients: NdArray, axis: number, count: number): NdArray;

  /** @internal The fewest nodes that determine a series of the given length. */
  gridSize(length: number): number {
    return length;
  }

  /** @internal The length of a product of two series, in a space that is its own `multipliers`. */
  productLength(m: number, n: number): number {
    return m + n - 1;
  }

  /** @internal The most coefficients that adaptive construction tries unless it is told otherwise. */
  get longest(): number {
    return 2 ** 17;
  }

  /** @internal The better way to approximate in this space, where its values span too wide a range. */
  get proxy(): Proxy | undefined {
    return undefined;
  }

  /** @internal An antiderivative along an axis, with any constant, if one lies in this space. */
  antiderivative(_coefficients: NdArray, _axis: number): NdArray | undefined {
    return undefined;
  }

  /** @internal */
  angularForm(_coefficients: Float64Array): AngularForm {
    return lacks(this, "way to find zeros or extrema", "Restrict the Fun to a bounded interval.");
  }

  /** @internal */
  get spectrum(): Spectrum {
    const { domain, isDiscrete, dimension, terms } = this;
    if (!domain.isPeriodic && !domain.contour && !isDiscrete && dimension === Infinity && terms.length === 1)
      return { kind: "dense" };
    return lacks(
      this,
      "transform that a simulation can use",
      "Use a Fourier axis, or a family of functions on a real interval.",
    );
  }
}
