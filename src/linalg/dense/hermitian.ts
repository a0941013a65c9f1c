/** Symmetric and Hermitian eigenproblems, by the tridiagonal QR iteration (Golub and Van Loan, section 8.3). */
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, scaled, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { cholesky } from "./cholesky.js";
import { accumulate, hessenberg } from "./householder.js";
import { addScaled, adjoint, checkSquare, selectRows, sortedIndices, transpose } from "./matrix.js";
import { rotateRuns, unitScale } from "./runs.js";
import { solveTriangular } from "./triangular.js";

export interface HermitianEigensystem {
  /** In increasing order. */
  readonly values: Float64Array;
  /** Orthonormal columns, real if the matrix is. */
  readonly vectors: NdArray;
}

/** Turns rows i and j by the real rotation that takes (a, b) to (r, 0), and gives its cosine, sine and r. */
export function turnRows(
  rows: NdArray,
  i: number,
  j: number,
  a: number,
  b: number,
): [number, number, number] {
  const r = Math.hypot(a, b);
  const [c, s] = r < 1e-300 ? [1, 0] : [a / r, b / r];
  const n = rows.shape[1];
  rotateRuns(n, { c, re: s, im: 0 }, rows, i * n, j * n);
  return [c, s, r];
}

/**
 * Calls `step` on the last unreduced block of a tridiagonal or bidiagonal matrix until none is left.
 * Entry k of `off` joins the indices k and k + 1.
 */
export function untilDiagonal(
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
    else fail("no-convergence", "The symmetric QR iteration did not converge.");
  }
}

/** The eigenvalue of [a, b; b, c] that is nearer to c. */
export function nearerEigenvalue(a: number, b: number, c: number): number {
  const half = (a - c) / 2;
  return b === 0 ? c : c - b * (b / (half + (half < 0 ? -1 : 1) * Math.hypot(half, b)));
}

function standard(a: NdArray): HermitianEigensystem {
  const [n, scale] = [checkSquare(a), unitScale(largest(a))];
  const { h, reflectors } = hessenberg(scaled(addScaled(a, 1, adjoint(a)), scale / 2));
  const [d, e] = [
    tabulate(n, (i) => h.re[i * n + i]),
    tabulate(Math.max(0, n - 1), (i) => h.re[(i + 1) * n + i]),
  ];
  const rows = transpose(accumulate(reflectors, n, n));
  untilDiagonal(d, e, (low, high) => {
    let [x, bulge] = [d[low] - nearerEigenvalue(d[high - 1], e[high - 1], d[high]), e[low]];
    for (let k = low; k < high; k++) {
      const [c, s, r] = turnRows(rows, k, k + 1, x, bulge);
      if (k > low) e[k - 1] = r;
      const mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
      d[k] += s * mixed;
      d[k + 1] -= s * mixed;
      x = e[k] = c * mixed - e[k];
      if (k + 1 < high) [bulge, e[k + 1]] = [s * e[k + 1], c * e[k + 1]];
    }
  });
  const order = sortedIndices(n, (k) => d[k]);
  return { values: tabulate(n, (k) => d[order[k]] / scale), vectors: transpose(selectRows(rows, order)) };
}

/** The eigenpairs of a Hermitian A. With a positive definite `mass`, those of A x = λ M x, with Xᴴ M X = I. */
export function hermitianEigen(a: NdArray, mass?: NdArray): HermitianEigensystem {
  if (!mass) return standard(a);
  const r = cholesky(mass);
  const half = solveTriangular(r, a, { adjoint: true });
  const { values, vectors } = standard(solveTriangular(r, adjoint(half), { adjoint: true }));
  return { values, vectors: solveTriangular(r, vectors) };
}
