/** Wraps an expansion as a callable, immutable Fun, and checks the arguments of its methods. */
import { permute, stack } from "../core/axes.js";
import { checkChoice, checkInteger, checkTolerance, isList, refuse } from "../core/checks.js";
import { format, isScalar } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON, LIMITS } from "../core/limits.js";
import { entryAt, firstNonFinite, largest, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { INSPECT } from "../core/printable.js";
import { toNdArray, toNumbers, toValue } from "../core/values.js";
import type { ComplexArray, Value } from "../core/values.js";
import { counted } from "../core/wording.js";
import type { Domain } from "../domains/product.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { toAxis, toSpace } from "../spaces/tensor.js";
import { add, compose, divide, multiply, power, scale } from "./algebra.js";
import { antidifferentiate, differentiate, integrate } from "./calculus.js";
import { convert, resample } from "./conversion.js";
import {
  componentsOf,
  constant,
  gridSizesOf,
  trim,
  valueAt,
  valuesOnGrid,
  valuesOnNodes,
} from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { maximum } from "./extrema.js";
import { inner, norm } from "./norms.js";
import { roots } from "./roots.js";
import type { Extremum, Fun } from "./types.js";

function checkArity(f: Expansion, given: number): void {
  const { names } = f.space;
  if (given === names.length) return;
  fail(
    "invalid-argument",
    `A Fun of (${names.join(", ")}) takes ${counted(names.length, "coordinate")}, not ${given}.`,
  );
}

function finiteValue(f: Expansion, point: readonly number[], extrapolate: boolean): Value {
  const value = valueAt(f, point, extrapolate);
  if (firstNonFinite(value) >= 0) fail("non-finite", `The Fun overflows at (${point.join(", ")}).`);
  return toValue(value);
}

/** Makes `new` yield the given function, so that a subclass's fields and methods land on it. */
class Callable {
  constructor(f: (...args: never[]) => unknown) {
    return Object.setPrototypeOf(f, new.target.prototype);
  }
}
Object.setPrototypeOf(Callable.prototype, Function.prototype);

/** The methods are documented, with their precise types, on the interface `Fun`. */
class FunObject extends Callable {
  readonly #f: Expansion;

  constructor(f: Expansion) {
    super((...point: number[]) => {
      // Array methods such as map add an index and the array, which are no coordinates.
      const coordinates = point.length === 3 && isList(point[2]) ? point.slice(0, 1) : point;
      checkArity(f, coordinates.length);
      return finiteValue(f, coordinates, false);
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

  get ncoefficients(): number {
    return this.#f.coefficients.re.length;
  }

  get shape(): number[] {
    return [...this.#f.coefficients.shape];
  }

  get isComplex(): boolean {
    return this.#f.coefficients.im !== null;
  }

  evaluate(...coordinates: ArrayLike<number>[]): Float64Array | ComplexArray {
    const f = this.#f;
    checkArity(f, coordinates.length);
    for (const list of coordinates) {
      if (!isList(list) || list.length !== coordinates[0].length)
        refuse("Points", "arrays of one length", list);
    }
    const { valueShape } = f.space;
    if (coordinates[0].length === 0) return toNumbers(zeros([...valueShape, 0], this.isComplex));
    if (coordinates.length === 1) return toNumbers(valuesOnGrid(f, coordinates));
    const values = Array.from(coordinates[0], (_, i) =>
      valueAt(
        f,
        coordinates.map((list) => list[i]),
      ),
    );
    return toNumbers(permute(stack(values), [...valueShape.map((_, k) => k + 1), 0]));
  }

  extrapolate(...point: number[]): Value {
    checkArity(this.#f, point.length);
    return finiteValue(this.#f, point, true);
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
    return new FunObject(divide(this.#f, toExpansion(other, this.space)));
  }

  pow(exponent: unknown): FunObject {
    return new FunObject(power(this.#f, toExpansion(exponent, this.space)));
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

  integral(): Value {
    return toValue(integrate(this.#f));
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

  restrict(domain: unknown): FunObject {
    const perAxis = isList(domain) && isList(domain[0]);
    const axes = perAxis ? Array.from(domain, (part) => toAxis("A domain", part)) : toSpace(domain).axes;
    checkArity(this.#f, axes.length);
    // Evaluating at the corners refuses a part that is not inside.
    valuesOnGrid(
      this.#f,
      axes.map((axis) => [axis.domain.left, axis.domain.right]),
    );
    // The part may be tiny beside the whole, whose rounding errors it inherits.
    return new FunObject(resample(this.#f, axes, largest(valuesOnNodes(this.#f, gridSizesOf(this.#f)))));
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

  override toString(): string {
    return `Fun(${String(this.space)}, ${summary(this.#f.coefficients)})`;
  }

  [INSPECT](): string {
    return this.toString();
  }
}

function summary(c: NdArray): string {
  const { length } = c.re;
  const shown = Array.from({ length: length <= 6 ? length : 4 }, (_, k) => format(entryAt(c, k)));
  if (length > 6) shown.push("…", format(entryAt(c, length - 1), 2));
  const size = c.shape.length === 1 ? counted(length, "coefficient") : `${c.shape.join(" × ")} coefficients`;
  return `${size}: [${shown.join(", ")}]`;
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
