/** Householder reflections, and the reduction to Hessenberg form (Golub and Van Loan, sections 5.1 and 7.4). */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { conjugate, identity } from "./matrix.js";
import { addRun, innerRun, normOfRun, read, scaleRun, workingCopy, write } from "./runs.js";

/** The unitary H = I - τ v vᴴ, which acts on the indices from `start` on. */
export interface Reflector {
  readonly start: number;
  readonly v: NdArray;
  readonly tau: Complex;
}

/**
 * The H for which Hᴴ takes n entries of an array, `stride` apart, to (β, 0, ..., 0) with β real.
 * The entries are overwritten by that result.
 */
function annihilate(start: number, n: number, a: NdArray, at: number, stride: number): Reflector {
  const v = zeros([n], a.im !== null);
  for (let k = 0; k < n; k++) {
    write(v, k, read(a, at + k * stride));
    write(a, at + k * stride, C.ZERO);
  }
  const [alpha, length] = [read(v, 0), normOfRun(n, v, 0)];
  if (length < 1e-300) return { start, v, tau: C.ZERO };
  const beta = alpha.re > 0 ? -length : length;
  scaleRun(n, C.div(C.ONE, { re: alpha.re - beta, im: alpha.im }), v, 0);
  write(v, 0, C.ONE);
  a.re[at] = beta;
  return { start, v, tau: { re: 1 - alpha.re / beta, im: -alpha.im / beta } };
}

/** A ← (I - τ v vᴴ) A, on the columns from `first` on. */
function reflectRows({ start, v }: Reflector, tau: Complex, a: NdArray, first: number): void {
  const n = a.shape[1];
  const sums = zeros([n - first], a.im !== null);
  for (let k = 0; k < v.re.length; k++) {
    addRun(n - first, v.re[k], v.im ? -v.im[k] : 0, a, (start + k) * n + first, sums, 0);
  }
  for (let k = 0; k < v.re.length; k++) {
    const { re, im } = C.mul(tau, read(v, k));
    addRun(n - first, -re, -im, sums, 0, a, (start + k) * n + first);
  }
}

/** A ← A conj(H), on the rows from `first` on. */
function reflectColumns({ start, v, tau }: Reflector, a: NdArray, first: number): void {
  const [m, n] = a.shape;
  for (let i = first; i < m; i++) {
    const { re, im } = C.mul(C.conj(tau), innerRun(v.re.length, v, 0, a, i * n + start));
    addRun(v.re.length, -re, -im, v, 0, a, i * n + start);
  }
}

/** conj(H), which is a reflector too. */
const conjugated = ({ start, v, tau }: Reflector): Reflector => ({
  start,
  v: conjugate(v),
  tau: C.conj(tau),
});

/** A ← Hᴴ A, with the H that clears a column below entry (i, j). Earlier columns must be zero from row i on. */
export function clearColumn(a: NdArray, i: number, j: number): Reflector {
  const [m, n] = a.shape;
  const h = annihilate(i, m - i, a, i * n + j, n);
  reflectRows(h, C.conj(h.tau), a, j + 1);
  return h;
}

/** A ← A H, with the H that clears a row right of entry (i, j). Earlier rows must be zero from column j on. */
export function clearRow(a: NdArray, i: number, j: number): Reflector {
  const n = a.shape[1];
  const h = annihilate(j, n - j, a, i * n + j, 1);
  reflectColumns(h, a, i + 1);
  return conjugated(h);
}

/** The first columns of H₀ H₁ ..., whose reflectors start at increasing indices. */
export function accumulate(reflectors: readonly Reflector[], rows: number, columns: number): NdArray {
  const isComplex = reflectors.some((h) => h.v.im !== null);
  const q = identity(rows, columns, isComplex);
  for (const h of reflectors.toReversed()) if (h.start < columns) reflectRows(h, h.tau, q, h.start);
  return q;
}

/** A = Q H Qᴴ, where H is zero below a real subdiagonal and Q is the product of the reflectors. */
export function hessenberg(a: NdArray): { readonly h: NdArray; readonly reflectors: Reflector[] } {
  const h = workingCopy(a);
  const reflectors: Reflector[] = [];
  for (let k = 0; k < a.shape[0] - 1; k++) {
    reflectors.push(clearColumn(h, k + 1, k));
    reflectColumns(conjugated(reflectors[k]), h, 0);
  }
  return { h, reflectors };
}
