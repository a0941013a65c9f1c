/** Wraps an expansion as a callable, immutable Fun, and checks the arguments of its methods. */
import { checkChoice, checkInteger, checkTolerance, isList, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { EPSILON, LIMITS } from "../core/limits.js";
import { entryAt, largest, mapPlanes } from "../core/ndarray.js";
import { mediaOf } from "../core/display.js";
import type { Media } from "../core/display.js";
import { detached } from "../core/planes.js";
import { INSPECT } from "../core/printable.js";
import { handOver, toNdArray, toNumbers, toValue } from "../core/values.js";
import type { ComplexArray, Value } from "../core/values.js";
import { counted } from "../core/wording.js";
import type { Domain } from "../domains/product.js";
import type { Contour } from "../domains/types.js";
import type { AxisSpace, Coordinates, Space } from "../spaces/space.js";
import { isSpace, toAxis, toSpace, withAxes } from "../spaces/tensor.js";
import { add, compose, multiply, scale } from "./algebra.js";
import { determinant, dot, matrixInverse, trace, transpose } from "./arrays.js";
import { antidifferentiate, differentiate, integrate, integrateAlong } from "./calculus.js";
import { coefficientCount, stride, summary } from "./coefficients.js";
import { complexRoots } from "./complex-roots.js";
import { convert } from "./conversion.js";
import { checkArity, coordinateOf, valueAtPoint, valuesAtPoints } from "./evaluation.js";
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
import { inner, norm } from "./norms.js";
import { piecesOf } from "./parts.js";
import { reverseOrientation, setDomain } from "./placement.js";
import { restrict } from "./restriction.js";
import { roots } from "./roots.js";
import { quotient, raise } from "./singular.js";
import type { Extremum, Fun } from "./types.js";

/** The axes of a user's space or domain, which may be a list with one for each axis of a function. */
function axesFor(f: Expansion, where: unknown): readonly AxisSpace[] {
  const perAxis = isList(where) && typeof where[0] === "object";
  const axes = perAxis ? Array.from(where, (part) => toAxis("A domain", part)) : toSpace(where).axes;
  checkArity(f, axes.length);
  return axes;
}

/** A function of fewer variables, or its value if none is left. */
const reduced = (f: Expansion): FunObject | Value =>
  f.space.axes.length > 0 ? new FunObject(trim(f)) : toValue(trim(f).coefficients);

/** Makes `new` yield the given function, so that a subclass's fields and methods land on it. */
export class Callable {
  constructor(f: (...args: never[]) => unknown) {
    return Object.setPrototypeOf(f, new.target.prototype);
  }
}
Object.setPrototypeOf(Callable.prototype, Function.prototype);

/** The methods are documented, with their precise types, on the interface `Fun`. */
class FunObject extends Callable {
  readonly #f: Expansion;

  constructor({ space, coefficients }: Expansion) {
    const f = { space, coefficients: mapPlanes(coefficients, coefficients.shape, detached) };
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
    return new FunObject(add(this.#f, toExpansion(other, this.space)));
  }

  sub(other: unknown): FunObject {
    return new FunObject(add(this.#f, scale(toExpansion(other, this.space), -1)));
  }

  mul(other: unknown): FunObject {
    return new FunObject(multiply(this.#f, toExpansion(other, this.space)));
  }

  div(other: unknown): FunObject {
    return new FunObject(quotient(this.#f, toExpansion(other, this.space)));
  }

  pow(exponent: unknown): FunObject {
    return new FunObject(raise(this.#f, toExpansion(exponent, this.space)));
  }

  neg(): FunObject {
    return new FunObject(scale(this.#f, -1));
  }

  compose(other: unknown): FunObject {
    return new FunObject(compose(this.#f, toExpansion(other, this.space)));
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
    return new FunObject(antidifferentiate(this.#f, axisIndex(this.space, axis)));
  }

  integral(axis?: unknown): FunObject | Value {
    return axis === undefined
      ? toValue(integrate(this.#f))
      : reduced(integrateAlong(this.#f, axisIndex(this.space, axis)));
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

  roots(): number[] {
    return roots(this.#f);
  }

  complexRoots(): Complex[] {
    return complexRoots(this.#f);
  }

  maximum(): Extremum<Coordinates> {
    const { at, value } = maximum(this.#f);
    return { at: at.length === 1 ? at[0] : at, value };
  }

  minimum(): Extremum<Coordinates> {
    const { at, value } = this.neg().maximum();
    return { at, value: 0 - value };
  }

  convert(space: unknown): FunObject {
    return new FunObject(convert(this.#f, toSpace(space)));
  }

  restrict(where: unknown): FunObject {
    const axes = axesFor(this.#f, where);
    const part = axes.reduce((f, axis, k) => restrict(f, k, axis.domain), this.#f);
    const isChosen = (k: number): boolean =>
      isSpace(isList(where) ? where[k] : where) || axes[k].domain.isPeriodic;
    return new FunObject(
      convert(
        part,
        withAxes(
          part.space,
          part.space.axes.map((own, k) => (isChosen(k) ? axes[k] : own)),
        ),
      ),
    );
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
    return piecesOf(this.#f, axisIndex(this.space, axis)).map((piece) => new FunObject(piece));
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

/** The position of an axis given by name or position, which may be left out if there is only one. */
export function axisIndex({ names }: Space, axis: unknown): number {
  if (axis === undefined && names.length === 1) return 0;
  if (typeof axis === "number") return checkInteger("An axis", axis, 0, names.length - 1);
  return names.indexOf(checkChoice("An axis", axis, names));
}

/** The Fun of an expansion. The types of its values and points are the caller's claim about the data. */
export const toFun = <V extends Value = number, P extends Coordinates = number>(f: Expansion): Fun<V, P> =>
  new FunObject(f) as unknown as Fun<V, P>;

/** The expansion of a Fun, or nothing if the value is no Fun. */
export const expansionOf = (value: unknown): Expansion | undefined => FunObject.unwrap(value);

/** A user's Fun, or a user's number as a constant in the given space. */
export function toExpansion(value: unknown, space: Space): Expansion {
  if (isScalar(value)) return constant(space, entryAt(toNdArray("A number", value), 0));
  return expansionOf(value) ?? refuse("An operand", "a Fun or a number", value);
}
