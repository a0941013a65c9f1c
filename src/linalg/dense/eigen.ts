/** Eigenvalues and eigenvectors of a general matrix. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { firstNonFinite, largest, planesOf, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { adjoint, checkSquare, diagonalOf, multiply, scaleColumns, scaleRows, transpose } from "./matrix.js";
import { addRun, normOfRun, read, scaleRun, sizeAt, workingCopy, write } from "./runs.js";
import { schur, schurValues } from "./schur.js";
import { solveTriangular } from "./triangular.js";

export interface Eigensystem {
  readonly values: Complex[];
  /** Right eigenvectors as columns of length 1, each with its largest entry real and positive. */
  readonly right: NdArray;
  /** Left eigenvectors as columns, computed on demand and scaled so that leftᴴ right = I. */
  readonly left: () => NdArray;
}

/**
 * D⁻¹ A D, with powers of two in D that give each row about the norm of its column. The norms include
 * the diagonal, which keeps a nearly triangular matrix from harm (James, Langou and Lowery 2014).
 */
function balance(a: NdArray): { readonly balanced: NdArray; readonly scales: Float64Array } {
  const n = checkSquare(a);
  const [balanced, scales] = [workingCopy(a), new Float64Array(n).fill(1)];
  for (let changed = true, pass = 0; changed && pass < 100; pass++) {
    changed = false;
    for (let i = 0; i < n; i++) {
      const [down, across] = [normOfRun(n, balanced, i, n), normOfRun(n, balanced, i * n)];
      const factor = 2 ** Math.round((Math.log2(across) - Math.log2(down)) / 2);
      if (!(down * factor + across / factor < 0.95 * (down + across))) continue;
      for (const plane of planesOf(balanced)) {
        for (let j = 0; j < n; j++) {
          if (j === i) continue;
          plane[j * n + i] *= factor;
          plane[i * n + j] /= factor;
        }
      }
      scales[i] *= factor;
      changed = true;
    }
  }
  return { balanced, scales };
}

/** Drops the rounding in the imaginary parts of those eigenvalues of a real matrix that have no conjugate partner. */
function tidy(values: Complex[], a: NdArray): Complex[] {
  if (a.im) return values;
  const noise = 100 * values.length * EPSILON * largest(a);
  const hasPartner = (z: Complex): boolean => values.some((w) => C.abs(C.sub(w, C.conj(z))) < Math.abs(z.im));
  return values.map((z) => (Math.abs(z.im) > noise || hasPartner(z) ? z : { re: z.re, im: 0 }));
}

/** The eigenvectors of an upper triangular matrix, as the columns of another. */
export function triangularEigenvectors(t: NdArray): NdArray {
  const [n, values] = [t.shape[0], diagonalOf(t)];
  const [columns, x] = [transpose(t), zeros([n, n], true)];
  const floor = Math.max(EPSILON ** 2 * largest(t), 1e-290);
  for (let k = 0; k < n; k++) {
    // Row k of x solves (λ - T) x = 0 upwards. Equal eigenvalues are parted by a rounding error.
    const least = Math.max(EPSILON * C.abs(values[k]), floor);
    x.re[k * n + k] = 1;
    for (let j = k; j > 0; j--) {
      const { re, im } = read(x, k * n + j);
      addRun(j, re, im, columns, j * n, x, k * n);
      const gap = C.sub(values[k], values[j - 1]);
      const at = k * n + j - 1;
      write(x, at, C.div(read(x, at), C.abs(gap) < least ? { re: least, im: 0 } : gap));
      if (sizeAt(x, at) > 1e50) scaleRun(k + 1, { re: 1 / sizeAt(x, at), im: 0 }, x, k * n);
    }
  }
  return transpose(x);
}

/** The factor for each column that gives it length 1 and makes its largest entry real and positive. */
export function normalisingFactors(vectors: NdArray): Complex[] {
  const [m, n] = vectors.shape;
  return Array.from({ length: n }, (_, j) => {
    let peak = C.ZERO;
    for (let i = 0; i < m; i++) {
      // The margin keeps rounding from choosing between entries of equal size.
      if (C.abs(read(vectors, i * n + j)) > (1 + 1e-8) * C.abs(peak)) peak = read(vectors, i * n + j);
    }
    return C.scale(C.scale(C.conj(peak), 1 / C.abs(peak)), 1 / normOfRun(m, vectors, j, n));
  });
}

/** Scales biorthonormal right and left eigenvectors as `Eigensystem` promises. */
export function eigensystem(values: Complex[], right: NdArray, left: () => NdArray): Eigensystem {
  const factors = normalisingFactors(right);
  const inverses = factors.map((factor) => C.div(C.ONE, C.conj(factor)));
  return {
    values,
    right: scaleColumns(right, factors),
    left() {
      const vectors = scaleColumns(left(), inverses);
      if (firstNonFinite(vectors) < 0) return vectors;
      return fail("ill-posed", "The matrix is defective: its left and right eigenvectors cannot be paired.");
    },
  };
}

/** The eigenvalues of a square matrix, in no particular order. */
export function eigenvalues(a: NdArray): Complex[] {
  const { balanced } = balance(a);
  return tidy(schurValues(balanced), balanced);
}

/** The eigenvalues and eigenvectors of a square matrix, in no particular order. */
export function eigen(a: NdArray): Eigensystem {
  const { balanced, scales } = balance(a);
  const { t, z } = schur(balanced);
  const x = triangularEigenvectors(t);
  // With V = D Z X, the left eigenvectors are V⁻ᴴ, which pairs them even within a repeated eigenvalue.
  const inverses = scales.map((scale) => 1 / scale);
  const left = (): NdArray => scaleRows(adjoint(solveTriangular(x, adjoint(z))), inverses);
  return eigensystem(tidy(diagonalOf(t), balanced), scaleRows(multiply(z, x), scales), left);
}
