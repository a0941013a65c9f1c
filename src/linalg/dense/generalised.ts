/**
 * The finite eigenvalues of A x = λ B x, where B may be singular. They are σ + 1/μ for the nonzero eigenvalues μ of
 * C = (A - σB)⁻¹ B, so they are most accurate near the shift σ. Zero eigenvalues are taken out first: if C = Q R has
 * low rank, the smaller R Q has the same nonzero ones, and each repetition shortens the Jordan chains at zero by one.
 */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { eigen, eigensystem, eigenvalues } from "./eigen.js";
import type { Eigensystem } from "./eigen.js";
import { lu } from "./lu.js";
import type { Factors } from "./lu.js";
import {
  addScaled,
  checkSquare,
  multiply,
  multiplyAdjoint,
  scaleColumns,
  selectColumns,
  sortedIndices,
} from "./matrix.js";
import { rankRevealingQr } from "./qr.js";
import type { Qr } from "./qr.js";
import { largestOfRun } from "./runs.js";

interface Inverted {
  readonly shift: Complex;
  readonly factors: Factors;
  readonly matrix: NdArray;
}

/** A guess at the size of the smaller eigenvalues: the least ratio of a row of A to that row of B. */
function spectralScale(a: NdArray, b: NdArray): number {
  const n = checkSquare(a);
  let least = Infinity;
  for (let i = 0; i < n; i++)
    least = Math.min(least, largestOfRun(n, a, i * n) / largestOfRun(n, b, i * n) || Infinity);
  return least < Infinity ? least : 1;
}

/** C for a shift at the target, or beside it if an eigenvalue is so near that it would swamp the others. */
function invert(a: NdArray, b: NdArray, target: Complex): Inverted {
  if (checkSquare(a) !== checkSquare(b))
    fail("incompatible", "The two matrices of a pencil must have one size.");
  const scale = spectralScale(a, b) + C.abs(target);
  let best: Inverted | undefined;
  // The steps are arbitrary, and real so that a real problem stays real.
  for (const step of [0, 0.0137, -0.291, 7.43]) {
    const shift = { re: target.re + step * scale, im: target.im };
    const factors = lu(addScaled(a, C.scale(shift, -1), b));
    if (factors.pivotRatio < 8 * EPSILON) continue;
    const matrix = factors.solve(b);
    if (best && largest(matrix) > largest(best.matrix) / 10) break;
    best = { shift, factors, matrix };
    if (largest(matrix) * scale < 1e3) break;
  }
  return (
    best ??
    fail("ill-posed", "The eigenproblem is singular for every value. Check its conditions and gauges.")
  );
}

/** The factors Q R of each reduction, and the nonsingular matrix that is left. */
function deflate(matrix: NdArray): { readonly steps: Qr[]; readonly core: NdArray } {
  const noise = 4 * Math.sqrt(matrix.shape[0]) * EPSILON * largest(matrix);
  const steps: Qr[] = [];
  for (let core = matrix; ;) {
    const step = rankRevealingQr(core, noise / largest(core));
    if (step.q.shape[1] === core.shape[0]) return { steps, core };
    steps.push(step);
    core = multiply(step.r, step.q);
  }
}

/** The eigenvalues that come from those of C, nearest the target first, and their places among those. */
function recover(inverses: readonly Complex[], shift: Complex, target: Complex): [Complex[], number[]] {
  const values = inverses.map((mu) => C.add(shift, C.div(C.ONE, mu)));
  const distances = values.map((value) => (C.isFinite(value) ? C.abs(C.sub(value, target)) : Infinity));
  const order = sortedIndices(values.length, (k) => distances[k]).filter((k) => distances[k] < Infinity);
  return [order.map((k) => values[k]), order];
}

/** The finite eigenvalues of A x = λ B x, nearest the target first. */
export function generalisedEigenvalues(a: NdArray, b: NdArray, target: Complex = C.ZERO): Complex[] {
  const { shift, matrix } = invert(a, b, target);
  return recover(eigenvalues(deflate(matrix).core), shift, target)[0];
}

/** The finite eigenpairs of A x = λ B x, nearest the target first. The left vectors have leftᴴ B right = I. */
export function generalisedEigen(a: NdArray, b: NdArray, target: Complex = C.ZERO): Eigensystem {
  const { shift, factors, matrix } = invert(a, b, target);
  const { steps, core } = deflate(matrix);
  const small = eigen(core);
  const [values, order] = recover(small.values, shift, target);
  const right = steps.reduceRight((x, { q }) => multiply(q, x), selectColumns(small.right, order));
  // Each step back, and the last solve, multiplies the pairing of a left and a right vector by μ.
  const inverses = order.map((k) => C.div(C.ONE, C.conj(small.values[k])));
  const left = (): NdArray => {
    const start = scaleColumns(selectColumns(small.left(), order), inverses);
    return factors.solveAdjoint(
      steps.reduceRight((w, { r }) => scaleColumns(multiplyAdjoint(r, w), inverses), start),
    );
  };
  return eigensystem(values, right, left);
}
