/** Substitution with triangular matrices. */
import { conj, div, ONE } from "../../core/complex.js";
import type { NdArray } from "../../core/ndarray.js";
import { checkRows, columnCount } from "./matrix.js";
import { addRun, read, scaleRun, workingCopy } from "./runs.js";

/** A step of substitution on the rows of a block X, in place, with the n weights w that start at `at`. */
export type Substitution = (n: number, weights: NdArray, at: number, from: number, to: number) => void;

/**
 * The two steps of substitution on a block X, whose weights may be conjugated. X must be complex if they are.
 * `gather` is X[to] -= Σ w_k X[from + k], and `scatter` is X[to + k] -= w_k X[from].
 */
export function substitutions(x: NdArray, conjugate: boolean): Record<"gather" | "scatter", Substitution> {
  const [{ re, im }, width, sign] = [x, columnCount(x), conjugate ? -1 : 1];
  const stepping =
    (fromStep: number, toStep: number): Substitution =>
    (n, { re: wr, im: wi }, at, from, to) => {
      for (let k = at, p = from * width, q = to * width; k < at + n; k++, p += fromStep, q += toStep) {
        const a = wr[k];
        const b = wi ? sign * wi[k] : 0;
        if (a === 0 && b === 0) continue;
        if (!im) for (let j = 0; j < width; j++) re[q + j] -= a * re[p + j];
        else {
          for (let j = 0; j < width; j++) {
            re[q + j] -= a * re[p + j] - b * im[p + j];
            im[q + j] -= a * im[p + j] + b * re[p + j];
          }
        }
      }
    };
  if (width > 1) return { gather: stepping(width, 0), scatter: stepping(0, width) };
  // With one column, each step is a single run.
  return {
    gather(n, { re: wr, im: wi }, at, from, to) {
      let a = 0;
      let b = 0;
      if (!im) for (let k = 0; k < n; k++) a += wr[at + k] * re[from + k];
      else if (!wi) {
        for (let k = 0; k < n; k++) {
          a += wr[at + k] * re[from + k];
          b += wr[at + k] * im[from + k];
        }
      } else {
        for (let k = 0; k < n; k++) {
          const c = wr[at + k];
          const d = sign * wi[at + k];
          a += c * re[from + k] - d * im[from + k];
          b += c * im[from + k] + d * re[from + k];
        }
      }
      re[to] -= a;
      if (im) im[to] -= b;
    },
    scatter: conjugate
      ? stepping(0, 1)
      : (n, weights, at, from, to) => addRun(n, -re[from], im ? -im[from] : 0, weights, at, x, to),
  };
}

export interface Triangle {
  /** Use the lower triangle rather than the upper one. */
  readonly lower?: boolean;
  /** Take the diagonal to be ones. */
  readonly unit?: boolean;
  /** Solve with the conjugate transpose of the triangle. */
  readonly adjoint?: boolean;
}

/** T⁻¹ B for a vector or a block. The other triangle is not read. A zero on the diagonal gives NaN. */
export function solveTriangular(t: NdArray, b: NdArray, triangle: Triangle = {}): NdArray {
  const { lower = false, unit = false, adjoint = false } = triangle;
  const [n, width] = [t.shape[1], columnCount(b)];
  checkRows(b, n);
  const x = workingCopy(b, t.im !== null);
  const { gather, scatter } = substitutions(x, adjoint);
  for (let step = 0; step < n; step++) {
    const i = lower === adjoint ? n - 1 - step : step;
    const [first, end] = lower ? [0, i] : [i + 1, n];
    const pivot = unit ? ONE : div(ONE, read(t, i * n + i));
    if (!adjoint) gather(end - first, t, i * n + first, first, i);
    scaleRun(width, adjoint ? conj(pivot) : pivot, x, i * width);
    if (adjoint) scatter(end - first, t, i * n + first, i, first);
  }
  return x;
}
