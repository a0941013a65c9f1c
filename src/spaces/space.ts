/** What every space must know. A new family extends `AxisSpace`, or `CanonicalSpace` if it has its own transform. */
import { contract, mapLines, multiplyAlong, stack } from "../core/axes.js";
import { checkInteger } from "../core/checks.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { detached } from "../core/planes.js";
import { Printable } from "../core/printable.js";
import { pointsOf, sameCoordinate, toCanonical } from "../domains/interval.js";
import type { Interval } from "../domains/interval.js";
import type { Domain } from "../domains/product.js";
import { applyAlong, backSubstitute, IDENTITY } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { gaussJacobi } from "../transforms/gauss.js";
import type { GaussRule } from "../transforms/gauss.js";
import type { JacobiBasis } from "../transforms/jacobi-conversion.js";
import type { CanonicalSpace } from "./canonical.js";

export type { CanonicalSpace };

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
  /** The most coefficients that a function in it can have. */
  readonly dimension: number;
  /** The grid of a given size on which values determine coefficients. */
  points(count: P): Grid<P>;
  toString(): string;
}

/** A banded matrix, with the space of its results. */
export interface Mapping {
  readonly matrix: LazyBanded;
  readonly range: AxisSpace;
}

/** Coefficients, with the space of one of their axes. */
export interface Series {
  readonly space: AxisSpace;
  readonly coefficients: NdArray;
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

  /** A basis is identified by its `family`, its parameters, its domain and the spaces that it is built from. */
  constructor(
    readonly domain: Interval,
    readonly family: string,
    readonly parameters: readonly number[] = [],
    readonly parts: readonly AxisSpace[] = [],
  ) {
    super();
  }

  /** @internal The space, on the same domain, in which values are taken. */
  abstract get canonical(): CanonicalSpace;
  /** @internal Changes coefficients along an axis to those of the canonical space. */
  abstract toCanonical(coefficients: NdArray, axis: number): NdArray;
  /** @internal The inverse of `toCanonical`. A space that is not complete projects. */
  abstract fromCanonical(coefficients: NdArray, axis: number): NdArray;
  /** @internal The sum of a series at each point. If the points are spare, the sums may overwrite them. */
  abstract evaluate(coefficients: NdArray, s: Float64Array, isSpare?: boolean): NdArray;
  /** @internal The values of the first basis functions at one point. */
  abstract basisAt(s: number, length: number): NdArray;
  /** @internal The integrals of the first basis functions over the domain. */
  abstract basisIntegrals(length: number): NdArray;
  /** @internal The first derivative. */
  abstract derivative(): Mapping;
  /** @internal Multiplication, within this space, by a function given in the space `multipliers`. */
  abstract multiplication(coefficients: NdArray): LazyBanded;

  /** @internal The same into whichever space holds the product, which differs where a factor changes a parity. */
  productWith(coefficients: NdArray): Mapping {
    return { matrix: this.multiplication(coefficients), range: this };
  }

  get dimension(): number {
    return Infinity;
  }

  /** @internal The space of the functions by which this one's can be multiplied without leaving it. */
  get multipliers(): AxisSpace {
    return this.canonical.multipliers;
  }

  /** @internal The spaces on the pieces of the domain. Coefficient k of piece p, of P, is at kP + p. */
  get pieces(): readonly AxisSpace[] {
    return this.axes;
  }

  /** @internal The spaces whose sum this is, with their coefficients laid out like those of pieces. */
  get terms(): readonly AxisSpace[] {
    return this.axes;
  }

  /** @internal Whether it holds every function of its canonical space. */
  get isComplete(): boolean {
    return true;
  }

  /** @internal Whether its first basis function is constant. */
  get startsWithConstant(): boolean {
    return this.canonical.startsWithConstant;
  }

  /** @internal Whether its functions grow without bound towards infinity, as polynomials do. */
  get grows(): boolean {
    return this.canonical.grows;
  }

  /** @internal Whether its points are the whole numbers alone. */
  get isDiscrete(): boolean {
    return false;
  }

  /** @internal Whether its functions are all even, or all odd, about the left end of a period. */
  get parity(): "even" | "odd" | undefined {
    return undefined;
  }

  /** @internal False where the basis itself says how a function behaves at an end. */
  get hasFreeEnds(): boolean {
    return this.domain.isBounded && !this.domain.isPeriodic && this.parts.every((part) => part.hasFreeEnds);
  }

  /** @internal Its place among the Jacobi polynomials, if it has one. */
  get jacobiBasis(): JacobiBasis | undefined {
    return undefined;
  }

  /** @internal The Gauss rule of its weight, in canonical coordinates. */
  gaussRule(count: number): GaussRule {
    const { beta, alpha } =
      this.jacobiBasis ?? lacks(this, "Gauss rule", "Use a family of orthogonal polynomials, or Fourier.");
    return gaussJacobi(count, beta, alpha);
  }

  /** @internal The length in the canonical space of a series of some length. */
  canonicalLength(length: number): number {
    return this.isComplete ? length : this.toCanonical(zeros([length]), 0).re.length;
  }

  /** @internal The conditions that an equation usually needs, besides continuity. Decay stands for those at infinity. */
  conditionCount(order: number): number {
    return Math.ceil((order * this.domain.boundary.length) / 2);
  }

  /** @internal The banded change to another basis on the domain, if there is one. */
  conversionTo(target: AxisSpace): LazyBanded | undefined {
    return this.equals(target) ? IDENTITY : target.conversionFrom(this);
  }

  /** @internal The same, for a source that does not know of this family. */
  conversionFrom(_source: AxisSpace): LazyBanded | undefined {
    return undefined;
  }

  /** @internal The least space to which both this and another have a conversion, if there is one. */
  join(other: AxisSpace): AxisSpace | undefined {
    if (this.conversionTo(other)) return other;
    return other.conversionTo(this) ? this : (this.above(other) ?? other.above(this));
  }

  /** @internal The join with a space of which neither converts to the other, if this family knows it. */
  above(_other: AxisSpace): AxisSpace | undefined {
    return undefined;
  }

  /** @internal Takes coefficients back from a space that has the same functions. */
  convertBack(source: AxisSpace, coefficients: NdArray, axis: number): NdArray {
    const conversion = this.conversionTo(source);
    if (conversion?.lower === 0) return backSubstitute(conversion, coefficients, axis);
    return this.fromCanonical(source.toCanonical(coefficients, axis), axis);
  }

  /** @internal The derivative of a series, in this very space where that can hold it. */
  differentiate(coefficients: NdArray, axis: number): Series {
    const { matrix, range } = this.derivative();
    const derivative = applyAlong(matrix, coefficients, axis);
    if (!this.isComplete) return { space: range, coefficients: derivative };
    return { space: this, coefficients: this.convertBack(range, derivative, axis) };
  }

  /** @internal The sums of the series along an axis at points x of the domain. */
  valuesAt(coefficients: NdArray, axis: number, x: ArrayLike<number>, extrapolate: boolean): NdArray {
    return valuesAlong(this, coefficients, axis, toCanonical(this.domain, x, extrapolate), true);
  }

  /** @internal The integral of a series over the domain, which removes its axis. */
  integrate(coefficients: NdArray, axis: number): NdArray {
    return contract(this.basisIntegrals(coefficients.shape[axis]), coefficients, axis);
  }

  /** @internal The sum of a series at a point of the complex plane off its domain, if that can be taken stably. */
  continueTo(_coefficients: NdArray, _axis: number, _z: Complex): NdArray | undefined {
    return undefined;
  }

  /** @internal The points of `points`, for a count that has been checked. */
  grid(count: number): Float64Array {
    return pointsOf(this.domain, this.canonical.nodes(checkLength(count)));
  }

  points(count: number): Float64Array {
    return detached(this.grid(checkInteger("The number of points", count, 1)));
  }

  /** Whether another space has the same basis on the same domain. */
  equals(other: AxisSpace): boolean {
    return (
      this === other ||
      (this.family === other.family &&
        this.parameters.length === other.parameters.length &&
        this.parameters.every((parameter, k) => parameter === other.parameters[k]) &&
        this.parts.length === other.parts.length &&
        this.parts.every((part, k) => part.equals(other.parts[k])) &&
        (this.parts.length > 0 || sameCoordinate(this.domain, other.domain)))
    );
  }

  override toString(): string {
    const subjects = this.parts.length > 0 ? this.parts : [placeOf(this.domain)];
    return `${this.family}(${[...this.parameters, ...subjects].join(", ")})`;
  }
}

/** A domain as a space shows it. */
export function placeOf({ left, right, contour, isBounded, scale, shift }: Interval): string {
  if (contour) return String(contour);
  const isPlaced = !isBounded && (Math.abs(scale) !== 1 || (left === -right && shift !== 0));
  return `[${left}, ${right}]${isPlaced ? ` about ${shift} at scale ${Math.abs(scale)}` : ""}`;
}

/** Multiplies the entries along an axis by one factor each. */
export const scaleAlong = (a: NdArray, axis: number, factors: Float64Array): NdArray =>
  mapLines(a, axis, factors.length, (line, out) => line.forEach((entry, k) => (out[k] = entry * factors[k])));

/** Refuses an integral that does not exist. */
export const diverges = (space: AxisSpace, reason: string): never =>
  fail(
    "non-finite",
    `The integral over ${String(space.domain)} diverges: ${reason}. Restrict the Fun to a part.`,
  );

/** The sums of the series along one axis of an array, at each point. */
export function valuesAlong(
  space: AxisSpace,
  coefficients: NdArray,
  axis: number,
  s: Float64Array,
  isSpare = false,
): NdArray {
  if (coefficients.shape.length === 1) return space.evaluate(coefficients, s, isSpare);
  const basis = stack(Array.from(s, (point) => space.basisAt(point, coefficients.shape[axis])));
  return multiplyAlong(basis, coefficients, axis);
}

/** Refuses something that a space cannot do. */
export const lacks = (space: AxisSpace, what: string, advice = "Convert to another space."): never =>
  fail("incompatible", `${String(space)} has no ${what}. ${advice}`);
