/** Wraps an expansion as a callable, immutable Fun, and checks the arguments of its methods. */
import { checkInteger, checkTolerance, isList, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { mediaOf } from "../core/display.js";
import type { Media } from "../core/display.js";
import { BINARY } from "../core/elementary.js";
import { EPSILON, LIMITS } from "../core/limits.js";
import { entryAt, largest, mapPlanes } from "../core/ndarray.js";
import { detached } from "../core/planes.js";
import { INSPECT } from "../core/printable.js";
import { handOver, toNdArray, toNumbers, toValue } from "../core/values.js";
import type { ComplexArray, Value } from "../core/values.js";
import { counted } from "../core/wording.js";
import type { Domain } from "../domains/product.js";
import type { Contour } from "../domains/types.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { toSpace } from "../spaces/tensor.js";
import { axesFor, axisIndex, partOfFun } from "./arguments.js";
import { determinant, dot, matrixInverse, trace, transpose } from "./arrays.js";
import { differentiate, integrateAlong } from "./calculus.js";
import { Callable, refuseSurplus } from "./callable.js";
import { checkedProduct, checkedSum, negative } from "./checked.js";
import { coefficientCount, stride, summary } from "./coefficients.js";
import { complexRoots } from "./complex-roots.js";
import { compose } from "./composition.js";
import { convert, inOrderOf } from "./conversion.js";
import { applyChecked } from "./elementary.js";
import { coordinateOf, valueAtPoint, valuesAtPoints } from "./evaluation.js";
import {
  componentsOf,
  constant,
  gridSizesOf,
  isComplexValued,
  sliceAt,
  trim,
  valuesOnNodes,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { maximum } from "./extrema.js";
import { inheriting } from "./formula.js";
import { integral, integralBetween, primitive } from "./integrals.js";
import { localExtrema } from "./local-extrema.js";
import { accuracyOf } from "./noise.js";
import { inner, norm } from "./norms.js";
import { piecesOf } from "./parts.js";
import { reverseOrientation, setDomain } from "./placement.js";
import { roots } from "./roots.js";
import type { Extremum, Fun, LocalExtremum } from "./types.js";

/** A function of fewer variables, or its value if none is left. */
const reduced = (f: Expansion): FunObject | Value =>
  f.space.axes.length > 0 ? new FunObject(trim(f)) : toValue(trim(f).coefficients);

/** The methods are documented, with their precise types, on the interface `Fun`. */
class FunObject extends Callable {
  readonly #f: Expansion;

  constructor(given: Expansion) {
    const { space, coefficients, noise } = given;
    const f = inheriting(given, {
      space,
      coefficients: mapPlanes(coefficients, coefficients.shape, detached),
      noise,
    });
    super((...point: number[]) => {
      // Array methods such as map add an index and the array, which are no coordinates.
      const coordinates = point.length === 3 && isList(point[2]) ? point.slice(0, 1) : point;
      return toValue(valueAtPoint(f, coordinates, false));
    });
    this.#f = f;
    Object.freeze(this);
  }

  static unwrap(value: unknown): Expansion | undefined {
    return typeof value === "function" && #f in value ? value.#f : undefined;
  }

  get space(): Space {
    return this.#f.space;
  }

  get domain(): Domain {
    return this.#f.space.domain;
  }

  get contour(): Contour | undefined {
    const { axes } = this.space;
    return axes.length === 1 ? axes[0].domain.contour : undefined;
  }

  get ncoefficients(): number {
    return coefficientCount(this.#f);
  }

  get shape(): number[] {
    return [...this.#f.coefficients.shape];
  }

  get isComplex(): boolean {
    return isComplexValued(this.#f);
  }

  get accuracy(): number {
    return accuracyOf(this.#f).noise;
  }

  evaluate(...coordinates: unknown[]): Float64Array | ComplexArray {
    return handOver(valuesAtPoints(this.#f, coordinates));
  }

  extrapolate(...point: unknown[]): Value {
    return toValue(valueAtPoint(this.#f, point, true));
  }

  coefficients(): Float64Array | ComplexArray {
    return toNumbers(this.#f.coefficients);
  }

  points(): Float64Array | Float64Array[] {
    const sizes = gridSizesOf(this.#f);
    return this.space.points(sizes.length === 1 ? sizes[0] : sizes);
  }

  values(): Float64Array | ComplexArray {
    return toNumbers(valuesOnNodes(this.#f, gridSizesOf(this.#f)));
  }

  add(other: unknown): FunObject {
    return new FunObject(checkedSum(this.#f, toExpansion(other, this.space)));
  }

  sub(other: unknown): FunObject {
    return new FunObject(checkedSum(this.#f, negative(toExpansion(other, this.space))));
  }

  mul(other: unknown): FunObject {
    return new FunObject(checkedProduct(this.#f, toExpansion(other, this.space)));
  }

  div(other: unknown): FunObject {
    return new FunObject(applyChecked(BINARY.div, this.#f, toExpansion(other, this.space)));
  }

  pow(exponent: unknown): FunObject {
    return new FunObject(applyChecked(BINARY.pow, this.#f, toExpansion(exponent, this.space)));
  }

  neg(): FunObject {
    return new FunObject(negative(this.#f));
  }

  compose(other: unknown): unknown {
    const inner = expansionOf(other);
    // A field on a curved space applies functions to its own values.
    if (!inner && other instanceof Callable && "map" in other && typeof other.map === "function")
      return other.map((y: number) => toValue(valueAtPoint(this.#f, [y], false)));
    return new FunObject(compose(this.#f, inner ?? toExpansion(other, this.space)));
  }

  derivative(order: unknown = 1): FunObject {
    const orders = isList(order) ? Array.from(order) : [order];
    const count = this.space.axes.length;
    if (orders.length !== count)
      refuse("The order of a derivative", `an array of ${counted(count, "integer")}`, order);
    const checked = orders.map((n) => checkInteger("The order of a derivative", n, 0, LIMITS.order));
    return new FunObject(differentiate(this.#f, checked));
  }

  antiderivative(axis?: unknown): FunObject {
    return new FunObject(primitive(this.#f, axisIndex(this.space, axis)));
  }

  integral(...args: unknown[]): FunObject | Value {
    const given = args.slice(0, args.findLastIndex((arg) => arg !== undefined) + 1);
    if (given.length === 0) return toValue(integral(this.#f));
    const k = axisIndex(this.space, given.length === 2 ? undefined : given[0]);
    if (given.length === 1)
      return this.space.axes.length === 1 ? this.integral() : reduced(integrateAlong(this.#f, k));
    const [from, to] = given.slice(-2).map((point) => coordinateOf(this.space.axes[k], point));
    return reduced(integralBetween(this.#f, k, from, to));
  }

  slice(axis: unknown, at: unknown): FunObject | Value {
    const k = axisIndex(this.space, axis);
    return reduced(sliceAt(this.#f, k, coordinateOf(this.space.axes[k], at)));
  }

  norm(p: unknown = 2): number {
    return norm(this.#f, p);
  }

  inner(other: unknown): Value {
    return inner(this.#f, toExpansion(other, this.space));
  }

  roots(within?: unknown): number[] {
    return roots(partOfFun(this.#f, within));
  }

  complexRoots(): Complex[] {
    return complexRoots(this.#f);
  }

  maximum(within?: unknown): Extremum<Coordinates> {
    const { at, value } = maximum(partOfFun(this.#f, within));
    return { at: at.length === 1 ? at[0] : at, value };
  }

  minimum(within?: unknown): Extremum<Coordinates> {
    const { at, value } = this.neg().maximum(within);
    return { at, value: 0 - value };
  }

  extrema(within?: unknown): LocalExtremum[] {
    return localExtrema(partOfFun(this.#f, within));
  }

  convert(where: unknown): FunObject {
    const space = toSpace(where);
    return new FunObject(inheriting(this.#f, convert(inOrderOf(space, this.#f), space)));
  }

  restrict(where: unknown): FunObject {
    return new FunObject(partOfFun(this.#f, where ?? null));
  }

  setDomain(where: unknown): FunObject {
    return new FunObject(
      setDomain(
        this.#f,
        axesFor(this.#f, where).map((axis) => axis.domain),
      ),
    );
  }

  reverseOrientation(): FunObject {
    return new FunObject(reverseOrientation(this.#f));
  }

  pieces(axis?: unknown): FunObject[] {
    return piecesOf(this.#f, axisIndex(this.space, axis)).map(
      (piece) => new FunObject(inheriting(this.#f, piece)),
    );
  }

  stride(): number {
    return stride(this.#f);
  }

  chop(tolerance: unknown = EPSILON): FunObject {
    return new FunObject(trim(this.#f, checkTolerance(tolerance) * largest(this.#f.coefficients)));
  }

  component(...index: unknown[]): FunObject {
    const { valueShape } = this.space;
    if (index.length !== valueShape.length)
      refuse("A component's index", counted(valueShape.length, "integer"), index);
    const flat = valueShape.reduce(
      (at, n, k) => at * n + checkInteger("A component's index", index[k], 0, n - 1),
      0,
    );
    return new FunObject(componentsOf(this.#f)[flat]);
  }

  dot(other: unknown): FunObject {
    return new FunObject(dot(this.#f, toExpansion(other, this.space)));
  }

  transpose(): FunObject {
    return new FunObject(transpose(this.#f));
  }

  trace(): FunObject {
    return new FunObject(trace(this.#f));
  }

  determinant(): FunObject {
    return new FunObject(determinant(this.#f));
  }

  matrixInverse(): FunObject {
    return new FunObject(matrixInverse(this.#f));
  }

  override toString(): string {
    return `Fun(${String(this.space)}, ${summary(this.#f)})`;
  }

  /** How a notebook shows it. */
  _toMime(): Media {
    return mediaOf(this);
  }

  [INSPECT](): string {
    return this.toString();
  }
}

refuseSurplus(FunObject.prototype, { integral: 3, derivative: 1, norm: 1, chop: 1 });

/** The Fun of an expansion. The types of its values and points are the caller's claim about the data. */
export const toFun = <V extends Value = number, P extends Coordinates = number>(f: Expansion): Fun<V, P> =>
  new FunObject(f) as unknown as Fun<V, P>;

/** The expansion of a Fun, or nothing if the value is no Fun. */
export const expansionOf = (value: unknown): Expansion | undefined => FunObject.unwrap(value);

/** A user's Fun, with its axes in the order of a space; or a user's number as a constant in that space. */
export function toExpansion(value: unknown, space: Space): Expansion {
  if (isScalar(value)) return constant(space, entryAt(toNdArray("A number", value), 0));
  return inOrderOf(space, expansionOf(value) ?? refuse("An operand", "a Fun or a number", value));
}
