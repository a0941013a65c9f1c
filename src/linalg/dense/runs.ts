/**
 * The inner loops of the finite factorisations, on runs of consecutive entries. These write in place,
 * so they are for arrays that the caller has just made. Real data takes loops of its own.
 */
import type { Complex } from "../../core/complex.js";
import { EPSILON } from "../../core/limits.js";
import { modulus } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { copyOf, newPlane } from "../../core/planes.js";

export const read = ({ re, im }: NdArray, at: number): Complex => ({ re: re[at], im: im ? im[at] : 0 });

export function write({ re, im }: NdArray, at: number, value: Complex): void {
  re[at] = value.re;
  if (im) im[at] = value.im;
}

/** |re| + |im|, a cheap size for choosing pivots. */
export const sizeAt = ({ re, im }: NdArray, at: number): number =>
  Math.abs(re[at]) + (im ? Math.abs(im[at]) : 0);

/** A copy to work on, with an imaginary plane if it has one or is asked for one. */
export const workingCopy = ({ shape, re, im }: NdArray, isComplex = false): NdArray => ({
  shape,
  re: copyOf(re),
  im: im ? copyOf(im) : isComplex ? newPlane(re.length) : null,
});

/** y += (re + i im) x on runs of length n. y must be complex if x or the factor is. */
export function addRun(
  n: number,
  re: number,
  im: number,
  x: NdArray,
  from: number,
  y: NdArray,
  to: number,
): void {
  if (re === 0 && im === 0) return;
  const { re: xr, im: xi } = x;
  const { re: yr, im: yi } = y;
  if (xi && yi) {
    for (let k = 0; k < n; k++) {
      const a = xr[from + k];
      const b = xi[from + k];
      yr[to + k] += re * a - im * b;
      yi[to + k] += re * b + im * a;
    }
    return;
  }
  for (let k = 0; k < n; k++) yr[to + k] += re * xr[from + k];
  if (yi && im !== 0) for (let k = 0; k < n; k++) yi[to + k] += im * xr[from + k];
}

/** Σ conj(x) y over runs of length n. */
export function innerRun(n: number, x: NdArray, from: number, y: NdArray, to: number): Complex {
  const { re: xr, im: xi } = x;
  const { re: yr, im: yi } = y;
  let re = 0;
  let im = 0;
  if (xi && yi) {
    for (let k = 0; k < n; k++) {
      re += xr[from + k] * yr[to + k] + xi[from + k] * yi[to + k];
      im += xr[from + k] * yi[to + k] - xi[from + k] * yr[to + k];
    }
  } else {
    for (let k = 0; k < n; k++) re += xr[from + k] * yr[to + k];
    if (yi) for (let k = 0; k < n; k++) im += xr[from + k] * yi[to + k];
    if (xi) for (let k = 0; k < n; k++) im -= xi[from + k] * yr[to + k];
  }
  return { re, im };
}

export function scaleRun(n: number, factor: Complex, { re, im }: NdArray, at: number): void {
  for (let k = at; k < at + n; k++) {
    const a = re[k];
    re[k] = factor.re * a - (im ? factor.im * im[k] : 0);
    if (im) im[k] = factor.re * im[k] + factor.im * a;
  }
}

function swapIn(plane: Float64Array, n: number, first: number, second: number): void {
  for (let k = 0; k < n; k++) {
    const kept = plane[first + k];
    plane[first + k] = plane[second + k];
    plane[second + k] = kept;
  }
}

export function swapRuns(n: number, a: NdArray, first: number, second: number): void {
  if (first === second) return;
  swapIn(a.re, n, first, second);
  if (a.im) swapIn(a.im, n, first, second);
}

/** The largest `sizeAt` of n entries, `stride` apart. */
export function largestOfRun(n: number, a: NdArray, at: number, stride = 1): number {
  let most = 0;
  for (let k = 0; k < n; k++) most = Math.max(most, sizeAt(a, at + k * stride));
  return most;
}

/** The 2-norm of n entries, `stride` apart. It rescales only if the squares leave the range of doubles. */
export function normOfRun(n: number, a: NdArray, at: number, stride = 1): number {
  const { re, im } = a;
  const inUnits = (unit: number): number => {
    let sum = 0;
    for (let k = 0, i = at; k < n; k++, i += stride) {
      const x = re[i] / unit;
      const y = im ? im[i] / unit : 0;
      sum += x * x + y * y;
    }
    return unit * Math.sqrt(sum);
  };
  const plain = inUnits(1);
  if (plain > 1e-140 && plain < Infinity) return plain;
  const most = largestOfRun(n, a, at, stride);
  return most > 0 ? inUnits(most) : most;
}

/** The power of two that brings a size near 1. Scaling by it makes no rounding error. */
export const unitScale = (size: number): number =>
  size > 0 ? 2 ** Math.min(1000, -Math.round(Math.log2(size))) : 1;

/** The unitary matrix [c, s; -conj(s), c], with c real and s = re + i im. */
export interface Rotation extends Complex {
  readonly c: number;
}

/** The rotation that takes (a, b) to (r, 0). */
export function rotationOf(a: Complex, b: Complex): Rotation {
  const top = modulus(a.re, a.im);
  const bottom = modulus(b.re, b.im);
  const length = modulus(top, bottom);
  // Below this length the quotients lose digits, and the rotation would not be unitary.
  if (bottom === 0 || length < 1e-300) return { c: 1, re: 0, im: 0 };
  const isNegligible = top < 1e-290 * EPSILON;
  const p = isNegligible ? 1 : a.re / top;
  const q = isNegligible ? 0 : a.im / top;
  const u = b.re / length;
  const v = b.im / length;
  return { c: top / length, re: p * u + q * v, im: q * u - p * v };
}

/** Replaces two runs (x, y) of one array by (c x + s y, c y - conj(s) x). */
export function rotateRuns(n: number, rotation: Rotation, a: NdArray, first: number, second: number): void {
  const { c, re: sr, im: si } = rotation;
  const { re, im } = a;
  if (!im) {
    for (let k = 0; k < n; k++) {
      const x = re[first + k];
      const y = re[second + k];
      re[first + k] = c * x + sr * y;
      re[second + k] = c * y - sr * x;
    }
    return;
  }
  for (let k = 0; k < n; k++) {
    const xr = re[first + k];
    const xi = im[first + k];
    const yr = re[second + k];
    const yi = im[second + k];
    re[first + k] = c * xr + sr * yr - si * yi;
    im[first + k] = c * xi + sr * yi + si * yr;
    re[second + k] = c * yr - sr * xr - si * xi;
    im[second + k] = c * yi - sr * xi + si * xr;
  }
}
