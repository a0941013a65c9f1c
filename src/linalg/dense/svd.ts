/** The singular value decomposition, by Golub and Kahan's bidiagonal iteration (Golub and Van Loan, section 8.6). */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, scaled, tabulate, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { accumulate, clearColumn, clearRow } from "./householder.js";
import type { Reflector } from "./householder.js";
import { adjoint, checkEntries, scaleRows, selectRows, sortedIndices, transpose } from "./matrix.js";
import { rotateRuns, unitScale } from "./runs.js";

/** A = U diag(values) Vᴴ, with orthonormal columns in U and V and the values in decreasing order. */
export interface Svd {
  readonly u: NdArray;
  readonly values: Float64Array;
  readonly v: NdArray;
}

/** Turns rows i and j by the real rotation that takes (a, b) to (r, 0), and gives its cosine, sine and r. */
function turnRows(rows: NdArray, i: number, j: number, a: number, b: number): [number, number, number] {
  const r = Math.hypot(a, b);
  const [c, s] = r < 1e-300 ? [1, 0] : [a / r, b / r];
  const n = rows.shape[1];
  rotateRuns(n, { c, re: s, im: 0 }, rows, i * n, j * n);
  return [c, s, r];
}

/**
 * Calls `step` on the last unreduced block of a bidiagonal matrix until none is left.
 * Entry k of `off` joins the indices k and k + 1.
 */
function untilDiagonal(
  diagonal: Float64Array,
  off: Float64Array,
  step: (low: number, high: number) => void,
): void {
  const joins = (k: number): boolean =>
    Math.abs(off[k]) > (EPSILON / 2) * (Math.abs(diagonal[k]) + Math.abs(diagonal[k + 1])) + 1e-290;
  for (let high = diagonal.length - 1, budget = 60 * diagonal.length; high > 0;) {
    let low = high;
    while (low > 0 && joins(low - 1)) low--;
    if (low > 0) off[low - 1] = 0;
    if (low === high) high--;
    else if (budget-- > 0) step(low, high);
    else fail("no-convergence", "The QR iteration for singular values did not converge.");
  }
}

/** The eigenvalue of [a, b; b, c] that is nearer to c. */
function nearerEigenvalue(a: number, b: number, c: number): number {
  const half = (a - c) / 2;
  return b === 0 ? c : c - b * (b / (half + (half < 0 ? -1 : 1) * Math.hypot(half, b)));
}

/** Diagonalises the bidiagonal matrix (d, e) of size about 1, and turns the rows of Uᵀ and Vᵀ with it. */
function diagonalise(d: Float64Array, e: Float64Array, u: NdArray, v: NdArray): void {
  /** A zero on the diagonal splits the block, once rotations have pushed the rest of its row off the end. */
  const splitAt = (k: number, high: number): void => {
    let bulge = e[k];
    d[k] = e[k] = 0;
    for (let j = k + 1; j <= high; j++) {
      const [c, s, r] = turnRows(u, j, k, d[j], bulge);
      d[j] = r;
      if (j < high) [bulge, e[j]] = [-s * e[j], c * e[j]];
    }
  };
  untilDiagonal(d, e, (low, high) => {
    for (let k = low; k < high; k++) if (Math.abs(d[k]) < EPSILON / 16) return splitAt(k, high);
    const above = d[high - 1] ** 2 + (high - 1 > low ? e[high - 2] ** 2 : 0);
    const shift = nearerEigenvalue(above, d[high - 1] * e[high - 1], d[high] ** 2 + e[high - 1] ** 2);
    let [x, bulge] = [d[low] ** 2 - shift, d[low] * e[low]];
    for (let k = low; k < high; k++) {
      const [c, s, r] = turnRows(v, k, k + 1, x, bulge);
      if (k > low) e[k - 1] = r;
      const [upper, lower] = [c * e[k] - s * d[k], c * d[k + 1]];
      const [p, q, length] = turnRows(u, k, k + 1, c * d[k] + s * e[k], s * d[k + 1]);
      d[k] = length;
      d[k + 1] = p * lower - q * upper;
      x = e[k] = p * upper + q * lower;
      if (k + 1 < high) [bulge, e[k + 1]] = [q * e[k + 1], p * e[k + 1]];
    }
  });
}

function decompose(a: NdArray, withVectors: boolean): Svd {
  const [m, n] = a.shape;
  if (m < n) {
    const { u, values, v } = decompose(adjoint(a), withVectors);
    return { u: v, values, v: u };
  }
  checkEntries(a);
  const scale = unitScale(largest(a));
  const b = scaled(a, scale);
  const [left, right]: Reflector[][] = [[], []];
  for (let k = 0; k < n; k++) {
    left.push(clearColumn(b, k, k));
    if (k + 1 < n) right.push(clearRow(b, k, k + 1));
  }
  const [d, e] = [tabulate(n, (k) => b.re[k * n + k]), tabulate(right.length, (k) => b.re[k * n + k + 1])];
  const u = withVectors ? transpose(accumulate(left, m, n)) : zeros([n, 0]);
  const v = withVectors ? transpose(accumulate(right, n, n)) : u;
  diagonalise(d, e, u, v);
  const order = sortedIndices(n, (k) => -Math.abs(d[k]));
  const signs = d.map((value) => (value < 0 ? -1 : 1));
  return {
    u: transpose(selectRows(scaleRows(u, signs), order)),
    values: tabulate(n, (k) => Math.abs(d[order[k]]) / scale),
    v: transpose(selectRows(v, order)),
  };
}

/** The thin SVD: U and V have min(m, n) columns, and are real if A is. */
export const svd = (a: NdArray): Svd => decompose(a, true);

/** The singular values alone, in decreasing order. */
export const singularValues = (a: NdArray): Float64Array => decompose(a, false).values;
