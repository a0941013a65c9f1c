/** What every space must know. A new family extends `AxisSpace`, or `CanonicalSpace` if it has its own transform. */
import { checkInteger } from "../core/checks.js";
import { checkLength } from "../core/limits.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { fromCanonical, sameEnds } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import type { Domain } from "../domains/product.js";
import { backSubstitute, IDENTITY } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import type { TaylorCells } from "../transforms/taylor-cells.js";

/** The coordinates of a point: a number in one dimension, and an array in more. */
export type Coordinates = number | readonly number[];

/** A grid: its points in one dimension, and the points along each axis in more. */
export type Grid<P extends Coordinates> = P extends number ? Float64Array : Float64Array[];

/** A basis of functions on a domain. */
export interface Space<P extends Coordinates = Coordinates> {
  readonly domain: P extends number ? Interval : Domain;
  /** The one-dimensional spaces whose tensor product this is. */
  readonly axes: readonly AxisSpace[];
  /** The name of each axis. */
  readonly names: readonly string[];
  /** The shape of a function's value: empty for scalars. */
  readonly valueShape: readonly number[];
  /** The grid of a given size on which values determine coefficients. */
  points(count: P): Grid<P>;
  toString(): string;
}

/** A banded matrix, with the space of its results. */
export interface Mapping {
  readonly matrix: LazyBanded;
  readonly range: AxisSpace;
}

const X: readonly string[] = Object.freeze(["x"]);
const SCALAR: readonly number[] = Object.freeze([]);

/**
 * A space of scalar functions of one variable. Points called s are canonical coordinates (see
 * `Interval.map`), while matrices and integrals are scaled to the domain itself.
 */
export abstract class AxisSpace extends Printable implements Space<number> {
  readonly axes: readonly AxisSpace[] = Object.freeze([this]);
  readonly names = X;
  readonly valueShape = SCALAR;

  /** `family` names the basis with its parameters, and identifies it. */
  constructor(
    readonly domain: Interval,
    readonly family: string,
    readonly parameters: readonly number[] = [],
  ) {
    super();
  }

  /** @internal The space, on the same domain, in which values are taken and functions multiplied. */
  abstract get canonical(): CanonicalSpace;
  /** @internal Changes coefficients along an axis to those of the canonical space. */
  abstract toCanonical(coefficients: NdArray, axis: number): NdArray;
  /** @internal The inverse of `toCanonical`. */
  abstract fromCanonical(coefficients: NdArray, axis: number): NdArray;
  /** @internal The sum of a series at each point. */
  abstract evaluate(coefficients: NdArray, s: Float64Array): NdArray;
  /** @internal The values of the first basis functions at one point. */
  abstract basisAt(s: number, length: number): NdArray;
  /** @internal The integrals of the first basis functions over the domain. */
  abstract basisIntegrals(length: number): NdArray;
  /** @internal The first derivative. */
  abstract derivative(): Mapping;
  /** @internal Multiplication, within this space, by a function given in the canonical space. */
  abstract multiplication(coefficients: NdArray): LazyBanded;

  /** @internal The upper triangular, banded change to another basis on the domain, if there is one. */
  conversionTo(target: AxisSpace): LazyBanded | undefined {
    return this.equals(target) ? IDENTITY : undefined;
  }

  /** @internal Takes coefficients back from a space to which this one has a conversion. */
  convertBack(source: AxisSpace, coefficients: NdArray, axis: number): NdArray {
    const conversion = this.conversionTo(source);
    if (conversion) return backSubstitute(conversion, coefficients, axis);
    return this.fromCanonical(source.toCanonical(coefficients, axis), axis);
  }

  points(count: number): Float64Array {
    const nodes = this.canonical.nodes(checkLength(checkInteger("The number of points", count, 1)));
    return nodes.map((s) => fromCanonical(this.domain, s));
  }

  /** Whether another space has the same basis on the same domain. */
  equals(other: AxisSpace): boolean {
    return (
      this === other ||
      (this.family === other.family &&
        this.parameters.every((parameter, k) => parameter === other.parameters[k]) &&
        sameEnds(this.domain, other.domain))
    );
  }

  override toString(): string {
    return `${this.family}(${[...this.parameters, `[${this.domain.left}, ${this.domain.right}]`].join(", ")})`;
  }
}

/** A real series as a trigonometric polynomial in some angle, which is how its zeros are found. */
export interface AngularForm {
  readonly cells: TaylorCells;
  readonly pointAt: (angle: number) => number;
}

/** A space with a grid and a fast transform of its own. */
export abstract class CanonicalSpace extends AxisSpace {
  /** @internal */
  get canonical(): CanonicalSpace {
    return this;
  }

  /** @internal */
  toCanonical(coefficients: NdArray): NdArray {
    return coefficients;
  }

  /** @internal */
  fromCanonical(coefficients: NdArray): NdArray {
    return coefficients;
  }

  /** @internal The grid in canonical coordinates. */
  abstract nodes(count: number): Float64Array;
  /** @internal The fewest nodes that determine a series of the given length. */
  abstract gridSize(length: number): number;
  /** @internal The length of a product of two series. */
  abstract productLength(m: number, n: number): number;
  /** @internal From values at the nodes to coefficients, along an axis. */
  abstract analyse(values: NdArray, axis: number): NdArray;
  /** @internal From coefficients to values at `count` nodes, which is at least their grid size. */
  abstract synthesise(coefficients: NdArray, axis: number, count: number): NdArray;
  /** @internal An antiderivative along an axis, with any constant, if one lies in this space. */
  abstract antiderivative(coefficients: NdArray, axis: number): NdArray | undefined;
  /** @internal */
  abstract angularForm(coefficients: Float64Array): AngularForm;
  /**
   * @internal How a simulation transforms along this axis: by cosines of these very coefficients, or by
   * exponentials, with the change from their coefficients (wavenumbers 0, 1, ..., -1) to this basis.
   */
  abstract readonly spectrum:
    | { readonly kind: "cosine" }
    | { readonly kind: "exponential"; readonly toBasis: (waves: NdArray, axis: number) => NdArray };
}
