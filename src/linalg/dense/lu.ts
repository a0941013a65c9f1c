/** Gaussian elimination with partial pivoting, on rows scaled to size 1. */
import { div } from "../../core/complex.js";
import { tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { checkRows, checkSolution, checkSquare, inverseOrder, scaleRows, selectRows } from "./matrix.js";
import { addRun, largestOfRun, read, sizeAt, swapRuns, unitScale, write } from "./runs.js";
import { solveTriangular } from "./triangular.js";

/** A factorised matrix. The solves take a vector or a block, and are `ill-posed` at a zero pivot. */
export interface Factors {
  /** A⁻¹ B. */
  readonly solve: (b: NdArray) => NdArray;
  /** A⁻ᴴ B. */
  readonly solveAdjoint: (b: NdArray) => NdArray;
  /** The least ratio of a pivot to the size of its column: near epsilon if A is singular but for rounding. */
  readonly pivotRatio: number;
}

/** P D A = L U, for a square A. A singular matrix is factorised too: see `pivotRatio`. */
export function lu(a: NdArray): Factors {
  const n = checkSquare(a);
  const scales = tabulate(n, (i) => unitScale(largestOfRun(n, a, i * n)));
  const work = scaleRows(a, scales);
  const columnSizes = tabulate(n, (j) => largestOfRun(n, work, j, n));
  const order = Array.from(scales.keys());
  let pivotRatio = 1;
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (sizeAt(work, i * n + k) > sizeAt(work, best * n + k)) best = i;
    swapRuns(n, work, k * n, best * n);
    [order[k], order[best]] = [order[best], order[k]];
    pivotRatio = Math.min(pivotRatio, sizeAt(work, k * n + k) / columnSizes[k] || 0);
    const pivot = read(work, k * n + k);
    for (let i = k + 1; i < n; i++) {
      if (sizeAt(work, i * n + k) === 0) continue;
      const multiplier = div(read(work, i * n + k), pivot);
      write(work, i * n + k, multiplier);
      addRun(n - k - 1, -multiplier.re, -multiplier.im, work, k * n + k + 1, work, i * n + k + 1);
    }
  }
  const undo = inverseOrder(order);
  return {
    pivotRatio,
    solve(b) {
      checkRows(b, n);
      const y = solveTriangular(work, selectRows(scaleRows(b, scales), order), { lower: true, unit: true });
      return checkSolution(solveTriangular(work, y));
    },
    solveAdjoint(b) {
      const y = solveTriangular(work, b, { adjoint: true });
      const z = solveTriangular(work, y, { lower: true, unit: true, adjoint: true });
      return checkSolution(scaleRows(selectRows(z, undo), scales));
    },
  };
}
