/** Substitution with the triangles of a dense matrix. */
import { conj, div, ONE } from "../../core/complex.js";
import type { NdArray } from "../../core/ndarray.js";
import { checkRows, columnCount } from "./matrix.js";
import { addRun, read, scaleRun, workingCopy } from "./runs.js";

export interface Triangle {
  /** Use the lower triangle rather than the upper one. */
  readonly lower?: boolean;
  /** Take the diagonal to be ones. */
  readonly unit?: boolean;
  /** Solve with the conjugate transpose of the triangle. */
  readonly adjoint?: boolean;
}

/** T⁻¹ B for a vector or a block. The other triangle is not read. A zero on the diagonal gives NaN. */
export function solveTriangular(t: NdArray, b: NdArray, { lower, unit, adjoint }: Triangle = {}): NdArray {
  const [n, width] = [t.shape[1], columnCount(b)];
  checkRows(b, n);
  const x = workingCopy(b, t.im !== null);
  const { re, im } = t;
  const forwards = Boolean(lower) !== Boolean(adjoint);
  for (let step = 0; step < n; step++) {
    const i = forwards ? step : n - 1 - step;
    const [first, end] = lower ? [0, i] : [i + 1, n];
    const pivot = unit ? ONE : div(ONE, read(t, i * n + i));
    // Both orders walk along row i of T: one gathers into unknown i, and the adjoint scatters from it.
    if (adjoint) scaleRun(width, conj(pivot), x, i * width);
    for (let j = first, at = i * n + first; j < end; j++, at++) {
      if (adjoint) addRun(width, -re[at], im ? im[at] : 0, x, i * width, x, j * width);
      else addRun(width, -re[at], im ? -im[at] : 0, x, j * width, x, i * width);
    }
    if (!adjoint) scaleRun(width, pivot, x, i * width);
  }
  return x;
}
