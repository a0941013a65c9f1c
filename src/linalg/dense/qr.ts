/** Householder QR, and least squares. */
import { sliceAlong } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { accumulate, clearColumn } from "./householder.js";
import type { Reflector } from "./householder.js";
import { adjoint, checkEntries, inverseOrder, multiply, multiplyAdjoint, selectColumns } from "./matrix.js";
import { normOfRun, swapRuns, workingCopy } from "./runs.js";
import { solveTriangular } from "./triangular.js";

/** A = Q R, where Q has orthonormal columns. */
export interface Qr {
  readonly q: NdArray;
  readonly r: NdArray;
}

/** A = Q R with R upper triangular and its diagonal real. Q has min(m, n) columns, or m if `full`. */
export function qr(a: NdArray, { full = false } = {}): Qr {
  checkEntries(a);
  const [m, n] = a.shape;
  const r = workingCopy(a);
  const reflectors = Array.from({ length: Math.min(m, n) }, (_, k) => clearColumn(r, k, k));
  const kept = full ? m : reflectors.length;
  return { q: accumulate(reflectors, m, kept), r: sliceAlong(r, 0, 0, kept) };
}

/** The column whose part from row k down is longest, and that length. */
function longestColumn({ shape: [m, n], re, im }: NdArray, k: number, unit: number): [number, number] {
  const squares = new Float64Array(n);
  for (let i = k; i < m; i++) {
    for (let j = k, at = i * n + k; j < n; j++, at++) {
      squares[j] += (re[at] / unit) ** 2 + (im ? (im[at] / unit) ** 2 : 0);
    }
  }
  let best = k;
  for (let j = k + 1; j < n; j++) if (squares[j] > squares[best]) best = j;
  return [best, Math.sqrt(squares[best])];
}

/**
 * A ≈ Q R by column pivoting, where Q has as many columns as A has numerical rank. Each column of the
 * error is shorter than `tolerance` times the longest column of A. R is triangular but for the pivoting.
 */
export function rankRevealingQr(a: NdArray, tolerance: number): Qr {
  checkEntries(a);
  const [m, n] = a.shape;
  const r = workingCopy(a);
  const unit = tabulate(n, (j) => normOfRun(m, a, j, n)).reduce((x, y) => Math.max(x, y), 0);
  const order = Array.from({ length: n }, (_, j) => j);
  const reflectors: Reflector[] = [];
  for (let k = 0; k < Math.min(m, n) && unit > 0; k++) {
    const [best, length] = longestColumn(r, k, unit);
    if (length <= tolerance) break;
    for (let i = 0; i < m; i++) swapRuns(1, r, i * n + k, i * n + best);
    [order[k], order[best]] = [order[best], order[k]];
    reflectors.push(clearColumn(r, k, k));
  }
  const rank = reflectors.length;
  return {
    q: accumulate(reflectors, m, rank),
    r: selectColumns(sliceAlong(r, 0, 0, rank), inverseOrder(order)),
  };
}

/** The QR of a matrix whose columns must be independent to working precision. If not, it is `ill-posed`. */
export function independentQr(a: NdArray): Qr {
  const { q, r } = qr(a);
  const [m, n] = a.shape;
  for (let k = 0; k < n; k++) {
    if (k >= m || Math.abs(r.re[k * n + k]) <= 4 * Math.sqrt(m) * EPSILON * normOfRun(k + 1, r, k, n)) {
      fail("ill-posed", `The vectors must be linearly independent, but number ${k} depends on earlier ones.`);
    }
  }
  return { q, r };
}

/** The X that minimises ‖A X - B‖, or the shortest solution if A is wide. A must have full rank. */
export function leastSquares(a: NdArray, b: NdArray): NdArray {
  const isWide = a.shape[0] < a.shape[1];
  const { q, r } = independentQr(isWide ? adjoint(a) : a);
  return isWide
    ? multiply(q, solveTriangular(r, b, { adjoint: true }))
    : solveTriangular(r, multiplyAdjoint(q, b));
}
