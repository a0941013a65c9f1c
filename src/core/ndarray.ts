/**
 * The one storage convention: a row-major array held as a real plane and, only if it is complex, an
 * imaginary plane. A real linear algorithm is written for one plane and lifted by `mapPlanes`.
 * Nothing writes to an array once it has been returned, so arrays are shared freely.
 */
import type { Complex } from "./complex.js";
import { newPlane } from "./planes.js";

export interface NdArray {
  readonly shape: readonly number[];
  readonly re: Float64Array;
  readonly im: Float64Array | null;
}

export function sizeOf(shape: readonly number[], first = 0, end = shape.length): number {
  let size = 1;
  for (let axis = first; axis < end; axis++) size *= shape[axis];
  return size;
}

export const sameShape = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && a.every((n, axis) => n === b[axis]);

export function zeros(shape: readonly number[], isComplex = false): NdArray {
  const size = sizeOf(shape);
  return { shape, re: newPlane(size), im: isComplex ? newPlane(size) : null };
}

export const vector = (re: Float64Array, im: Float64Array | null = null): NdArray => ({
  shape: [re.length],
  re,
  im,
});

/** An array of one entry with `rank` axes. It is complex exactly if the value is given as complex. */
export const singleton = (value: number | Complex, rank = 0): NdArray => ({
  shape: Array.from({ length: rank }, () => 1),
  re: Float64Array.of(typeof value === "number" ? value : value.re),
  im: typeof value === "number" ? null : Float64Array.of(value.im),
});

/** The numbers f(0), ..., f(length - 1). */
export function tabulate(length: number, f: (index: number) => number): Float64Array {
  const values = newPlane(length);
  for (let i = 0; i < length; i++) values[i] = f(i);
  return values;
}

export const reshape = ({ re, im }: NdArray, shape: readonly number[]): NdArray => ({ shape, re, im });

export const entryAt = ({ re, im }: NdArray, index: number): number | Complex =>
  im ? { re: re[index], im: im[index] } : re[index];

export const planesOf = ({ re, im }: NdArray): Float64Array[] => (im ? [re, im] : [re]);

export const realPart = ({ shape, re }: NdArray): NdArray => ({ shape, re, im: null });

export const imaginaryPart = ({ shape, im }: NdArray): NdArray =>
  im ? { shape, re: im, im: null } : zeros(shape);

export function mapPlanes(
  a: NdArray,
  shape: readonly number[],
  f: (plane: Float64Array) => Float64Array,
): NdArray {
  return { shape, re: f(a.re), im: a.im && f(a.im) };
}

/** Adds sign·f(a, b) to a plane, for an f that is linear in each of two real planes. */
type Accumulate = (out: Float64Array, a: Float64Array, b: Float64Array, sign: number) => void;

/** Lifts such a map to real or complex arrays. */
export const bilinear = (a: NdArray, b: NdArray, shape: readonly number[], accumulate: Accumulate): NdArray =>
  addBilinear(zeros(shape, a.im !== null || b.im !== null), a, b, accumulate);

/** Adds the lifted map's value to an array that is still being built, and returns that array. */
export function addBilinear(out: NdArray, a: NdArray, b: NdArray, accumulate: Accumulate): NdArray {
  accumulate(out.re, a.re, b.re, 1);
  if (a.im && b.im) accumulate(out.re, a.im, b.im, -1);
  if (out.im && a.im) accumulate(out.im, a.im, b.re, 1);
  if (out.im && b.im) accumulate(out.im, a.re, b.im, 1);
  return out;
}

export function scaled(a: NdArray, factor: number | Complex): NdArray {
  const { re, im } = typeof factor === "number" ? { re: factor, im: undefined } : factor;
  const out = zeros(a.shape, a.im !== null || im !== undefined);
  const add = (to: Float64Array | null, s: number | undefined, from: Float64Array | null): void => {
    if (to && from && s !== undefined) for (let i = 0; i < to.length; i++) to[i] += s * from[i];
  };
  add(out.re, re, a.re);
  add(out.re, im && -im, a.im);
  add(out.im, re, a.im);
  add(out.im, im, a.re);
  return out;
}

/** Math.hypot is many times slower, so it serves only where a square would leave the range of doubles. */
export function modulus(re: number, im: number): number {
  const square = re * re + im * im;
  if (square > 1e-290 && square < 1e290) return Math.sqrt(square);
  return re === 0 && im === 0 ? 0 : Math.hypot(re, im);
}

/** The modulus of every entry. */
export function magnitudes({ re, im }: NdArray): Float64Array {
  const sizes = newPlane(re.length);
  if (im) for (let i = 0; i < re.length; i++) sizes[i] = modulus(re[i], im[i]);
  else for (let i = 0; i < re.length; i++) sizes[i] = Math.abs(re[i]);
  return sizes;
}

function largestIn(plane: Float64Array): number {
  let most = 0;
  // A comparison is several times quicker than Math.max.
  for (let i = 0, { length } = plane; i < length; i++) {
    const size = Math.abs(plane[i]);
    if (size <= most) continue;
    if (Number.isNaN(size)) return NaN;
    most = size;
  }
  return most;
}

/** The largest real or imaginary part in size; NaN if any is NaN. */
export const largest = ({ re, im }: NdArray): number =>
  im ? Math.max(largestIn(re), largestIn(im)) : largestIn(re);

/** The flat index of the first entry that is NaN or infinite, or -1. */
export function firstNonFinite({ re, im }: NdArray): number {
  for (let i = 0; i < re.length; i++) {
    if (!Number.isFinite(re[i]) || (im && !Number.isFinite(im[i]))) return i;
  }
  return -1;
}

/** The index along each axis of a flat index. */
export const unravel = (flat: number, shape: readonly number[]): number[] =>
  shape.map((n, axis) => Math.floor(flat / sizeOf(shape.slice(axis + 1))) % n);
