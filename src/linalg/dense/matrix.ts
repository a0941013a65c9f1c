/** Dense matrices: arrays [rows, columns]. A vector [n] stands for one column wherever a block may. */
import { concatenate, permute } from "../../core/axes.js";
import { toComplex } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import {
  bilinear,
  firstNonFinite,
  mapPlanes,
  realPart,
  reshape,
  scaled,
  sizeOf,
  tabulate,
  vector,
  zeros,
} from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { newPlane } from "../../core/planes.js";
import { addRun, innerRun, normOfRun, read, scaleRun, workingCopy } from "./runs.js";

/** The number of columns of a matrix, which is 1 for a vector. */
export const columnCount = (a: NdArray): number => sizeOf(a.shape, 1);

export const asMatrix = (a: NdArray): NdArray => reshape(a, [a.shape[0], columnCount(a)]);

/** The first rows and columns of the identity. */
export function identity(rows: number, columns = rows, isComplex = false): NdArray {
  const out = zeros([rows, columns], isComplex);
  for (let i = 0; i < Math.min(rows, columns); i++) out.re[i * columns + i] = 1;
  return out;
}

export const conjugate = ({ shape, re, im }: NdArray): NdArray => ({
  shape,
  re,
  im: im && scaled(vector(im), -1).re,
});

/** The same array, without its imaginary plane if that is zero. */
export const realIfPossible = (a: NdArray): NdArray => (a.im?.some((x) => x !== 0) ? a : realPart(a));

export const transpose = (a: NdArray): NdArray => permute(asMatrix(a), [1, 0]);

/** The conjugate transpose, always as a new array. */
export const adjoint = (a: NdArray): NdArray => conjugate(transpose(a));

/** out += sign · a b for real planes [m, k] and [k, n]. Four rows of b go into each pass over a row of out. */
function accumulateProduct(
  [m, inner, n]: readonly number[],
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  sign: number,
): void {
  for (let i = 0; i < m; i++) {
    const row = i * inner;
    const to = i * n;
    if (n === 1) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[row + k] * b[k];
      out[i] += sign * sum;
      continue;
    }
    let k = 0;
    for (; k + 3 < inner; k += 4) {
      const p = sign * a[row + k];
      const q = sign * a[row + k + 1];
      const r = sign * a[row + k + 2];
      const s = sign * a[row + k + 3];
      if (p === 0 && q === 0 && r === 0 && s === 0) continue;
      for (let j = 0, at = k * n; j < n; j++, at++) {
        out[to + j] += p * b[at] + q * b[at + n] + r * b[at + 2 * n] + s * b[at + 3 * n];
      }
    }
    for (; k < inner; k++) for (let j = 0; j < n; j++) out[to + j] += sign * a[row + k] * b[k * n + j];
  }
}

/** Refuses a right side whose length is not the one that a matrix needs. */
export function checkRows(b: NdArray, rows: number): void {
  if (b.shape[0] !== rows)
    fail("incompatible", `The matrix needs vectors of length ${rows}, not ${b.shape[0]}.`);
}

/** A B, for a matrix or a vector B. */
export function multiply(a: NdArray, b: NdArray): NdArray {
  checkRows(b, a.shape[1]);
  const sizes = [...a.shape, columnCount(b)];
  return bilinear(a, b, b.shape.with(0, a.shape[0]), (out, x, y, sign) =>
    accumulateProduct(sizes, out, x, y, sign),
  );
}

/** Aᴴ B, without forming Aᴴ. */
export function multiplyAdjoint(a: NdArray, b: NdArray): NdArray {
  checkRows(b, a.shape[0]);
  return reshape(adjoint(multiply(adjoint(b), asMatrix(a))), b.shape.with(0, columnCount(a)));
}

/** A + factor · B, for arrays of one shape. A factor with no imaginary part keeps real arrays real. */
export function addScaled(a: NdArray, factor: number | Complex, b: NdArray): NdArray {
  const { re, im } = toComplex(factor);
  const out = workingCopy(a, b.im !== null || im !== 0);
  addRun(out.re.length, re, im, b, 0, out, 0);
  return out;
}

/** Σ conj(x) y over all entries. */
export const innerProduct = (x: NdArray, y: NdArray): Complex => innerRun(x.re.length, x, 0, y, 0);

/** The 2-norm of a vector, or the Frobenius norm of a matrix. */
export const norm = (a: NdArray): number => normOfRun(a.re.length, a, 0);

export const diagonalOf = (a: NdArray): Complex[] =>
  Array.from({ length: Math.min(...a.shape) }, (_, i) => read(a, i * a.shape[1] + i));

/** The rows at the given indices, in that order. */
export function selectRows(a: NdArray, indices: ArrayLike<number>): NdArray {
  const n = columnCount(a);
  return mapPlanes(a, a.shape.with(0, indices.length), (plane) => {
    const out = newPlane(indices.length * n);
    for (let i = 0; i < indices.length; i++) {
      for (let j = 0; j < n; j++) out[i * n + j] = plane[indices[i] * n + j];
    }
    return out;
  });
}

/** The columns at the given indices, in that order. */
export const selectColumns = (a: NdArray, indices: ArrayLike<number>): NdArray =>
  transpose(selectRows(transpose(a), indices));

/** One column, as a vector. */
export function column(a: NdArray, j: number): NdArray {
  const [m, n] = [a.shape[0], columnCount(a)];
  return mapPlanes(a, [m], (plane) => tabulate(m, (i) => plane[i * n + j]));
}

export const columnsOf = (a: NdArray): NdArray[] =>
  Array.from({ length: columnCount(a) }, (_, j) => column(a, j));

/** Vectors or matrices side by side. */
export const joinColumns = (parts: readonly NdArray[]): NdArray =>
  transpose(concatenate(parts.map(transpose)));

/** diag(factors) A. */
export function scaleRows(a: NdArray, factors: ArrayLike<number | Complex>): NdArray {
  const n = columnCount(a);
  if (factors instanceof Float64Array) {
    return mapPlanes(a, a.shape, (plane) => {
      const out = newPlane(plane.length);
      for (let i = 0, at = 0; i < factors.length; i++)
        for (const end = at + n; at < end; at++) out[at] = factors[i] * plane[at];
      return out;
    });
  }
  const out = workingCopy(
    a,
    Array.from(factors).some((z) => typeof z !== "number" && z.im !== 0),
  );
  for (let i = 0; i < factors.length; i++) scaleRun(n, toComplex(factors[i]), out, i * n);
  return out;
}

/** A diag(factors). */
export const scaleColumns = (a: NdArray, factors: ArrayLike<number | Complex>): NdArray =>
  transpose(scaleRows(transpose(a), factors));

/** The indices 0, ..., n - 1 in increasing order of a key. */
export const sortedIndices = (n: number, key: (index: number) => number): number[] =>
  Array.from({ length: n }, (_, i) => i).sort((i, j) => key(i) - key(j) || 0);

/** The permutation that undoes another. */
export const inverseOrder = (order: ArrayLike<number>): number[] =>
  sortedIndices(order.length, (i) => order[i]);

/** Refuses a matrix on which an iteration could not end. */
export function checkEntries(a: NdArray): void {
  if (firstNonFinite(a) >= 0) fail("non-finite", "A matrix has an entry that is NaN or infinite.");
}

/** The order of a finite square matrix. */
export function checkSquare(a: NdArray): number {
  const [m, n] = a.shape;
  if (m !== n) fail("incompatible", `The matrix must be square, not ${m} by ${n}.`);
  checkEntries(a);
  return n;
}

/** Passes a solution on, unless a zero pivot has made it infinite or NaN. */
export const checkSolution = (x: NdArray): NdArray =>
  firstNonFinite(x) < 0
    ? x
    : fail("ill-posed", "The matrix is singular, so the system has no unique solution.");

/** The vector that has the entries of x at the given indices, and zeros elsewhere. */
export const scatter = (x: NdArray, indices: readonly number[], length: number): NdArray =>
  mapPlanes(x, [length], (plane) => {
    const out = newPlane(length);
    indices.forEach((index, k) => (out[index] = plane[k]));
    return out;
  });
