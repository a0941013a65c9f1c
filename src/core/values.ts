/** The boundary between users' values and the arrays that hold them inside. */
import { isList, isRecord, refuse } from "./checks.js";
import { isComplex } from "./complex.js";
import type { Complex } from "./complex.js";
import { fail } from "./errors.js";
import { entryAt, firstNonFinite, mapPlanes, sizeOf, zeros } from "./ndarray.js";
import type { NdArray } from "./ndarray.js";
import { detached, newPlane } from "./planes.js";

/** What a Fun gives at a point: a real or complex number, or an array of values. */
export type Value = number | Complex | readonly Value[];

/** An array of complex numbers, as its real and imaginary parts. */
export interface ComplexArray {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The lengths of nested lists, judged by their first entries. */
export function shapeOfValue(value: unknown): number[] {
  const shape: number[] = [];
  for (let item = value; isList(item) && shape.length < 8; item = item[0]) shape.push(item.length);
  return shape;
}

/** Fills an array one value at a time. It turns complex when the first complex value arrives. */
export class ArrayBuilder {
  readonly #re: Float64Array;
  #im: Float64Array | null = null;

  constructor(readonly shape: readonly number[]) {
    this.#re = zeros(shape).re;
  }

  /** Stores a value of the given shape, its entries `stride` apart. False if it is no such value. */
  set(index: number, value: unknown, valueShape: readonly number[] = [], stride = 1): boolean {
    if (valueShape.length > 0) return this.#setEntries(index, value, valueShape, stride);
    if (typeof value === "number") {
      this.#re[index] = value;
      return true;
    }
    if (!isComplex(value)) return false;
    this.#re[index] = value.re;
    (this.#im ??= newPlane(this.#re.length))[index] = value.im;
    return true;
  }

  #setEntries(index: number, value: unknown, valueShape: readonly number[], stride: number): boolean {
    if (!isList(value) || value.length !== valueShape[0]) return false;
    const rest = valueShape.slice(1);
    const step = stride * sizeOf(rest);
    for (let k = 0; k < value.length; k++)
      if (!this.set(index + k * step, value[k], rest, stride)) return false;
    return true;
  }

  finish(): NdArray {
    return { shape: this.shape, re: this.#re, im: this.#im };
  }
}

/** Copies a user's finite number, or non-empty array of them as nested lists or as real and imaginary parts. */
export function toNdArray(what: string, value: unknown): NdArray {
  if (isRecord(value) && isList(value.re) && isList(value.im)) {
    const [{ shape, re }, { re: im }] = [toNdArray(what, value.re), toNdArray(what, value.im)];
    return re.length === im.length ? { shape, re, im } : refuse(what, "two parts of one length", value);
  }
  const builder = new ArrayBuilder(shapeOfValue(value));
  if (sizeOf(builder.shape) === 0 || !builder.set(0, value, builder.shape)) {
    refuse(what, "a number or a non-empty, rectangular array of numbers", value);
  }
  const array = builder.finish();
  const bad = firstNonFinite(array);
  if (bad >= 0)
    fail("non-finite", `${what} must be finite${array.re.length > 1 ? `, but entry ${bad} is not` : ""}.`);
  return array;
}

/** An array as a number or as nested lists. */
export function toValue(array: NdArray): Value {
  let at = 0;
  const read = (axis: number): Value =>
    axis === array.shape.length
      ? entryAt(array, at++)
      : Array.from({ length: array.shape[axis] }, () => read(axis + 1));
  return read(0);
}

/** A copy for a user: a Float64Array or a ComplexArray, which has a `shape` if it has several axes. */
export const toNumbers = (array: NdArray): Float64Array | ComplexArray =>
  handOver(mapPlanes(array, array.shape, (plane) => plane.slice()));

/** The same without the copy, for an array that nothing else holds. */
export function handOver({ shape, re, im }: NdArray): Float64Array | ComplexArray {
  const numbers = im ? { re: detached(re), im: detached(im) } : detached(re);
  return Object.defineProperty(numbers, "shape", { value: [...shape], enumerable: shape.length > 1 });
}
