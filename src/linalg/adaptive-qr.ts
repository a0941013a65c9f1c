/** Solution of infinite almost-banded systems, real or complex, to a length that the solver chooses. */
import { resize, stack, unstack } from "../core/axes.js";
import { largest, type NdArray, planesOf, tabulate, vector } from "../core/ndarray.js";
import type { LazyBanded } from "./banded.js";
import type { DenseRows } from "./dense-rows.js";
import { GivensQr } from "./givens-qr.js";
import { deinterleave, interleave, realifyBanded, realifyRows } from "./realify.js";

export interface Stopping {
  readonly tolerance: number;
  readonly maxLength: number;
  /** Whether some rows depend on the others. The residual may then settle above the tolerance, which also ends the solve. */
  readonly hasSurplus: boolean;
}

export interface AdaptiveSolution {
  readonly x: NdArray;
  /** The size of the residual relative to the right-hand side. */
  readonly residual: number;
  /** That of the right-hand side, with each row of the matrix scaled to size 1. */
  readonly size: number;
}

export interface AdaptiveQr {
  /** Takes columns until the residual meets the tolerance. `b` starts with the dense rows' entries. */
  readonly solve: (b: NdArray, stopping: Stopping) => AdaptiveSolution;
  /**
   * An estimate from below of the factor by which the first `length` columns can amplify errors in a
   * right-hand side. Infinite or NaN if they are dependent.
   */
  readonly amplification: (length: number) => number;
}

/** The factor by which the error in a condition may pass the tolerance. */
const SLACK = 16;

/** The rotated right-hand side past column n is exactly the residual of the best solution of length n. */
function solveReal(
  qr: GivensQr,
  b: Float64Array,
  { tolerance, maxLength, hasSurplus }: Stopping,
): AdaptiveSolution {
  const { lower } = qr;
  let given = b.length;
  while (given > 1 && b[given - 1] === 0) given--;
  let ready = Math.max(given, 16);
  qr.factor(ready);
  let y = tabulate(ready + lower + 1, (i) => (i < given ? b[i] * qr.rowScale(i) : 0));
  const size = largest(vector(y));
  if (size === 0) return { x: vector(new Float64Array(1)), residual: 0, size };

  // untouched[i] is the largest entry from row i on, which counts until rotations reach it.
  const untouched = new Float64Array(given + 1);
  for (let i = given - 1; i >= 0; i--) untouched[i] = Math.max(untouched[i + 1], Math.abs(y[i]));
  let [n, residual] = [0, size];
  /** The last column that took a share of the residual. */
  let lastUseful = given;
  const solveTo = (level: number, longest: number): Float64Array => {
    while (residual > level && n < longest && !(hasSurplus && n > lastUseful + 2 * lower + 16)) {
      if (n === ready) {
        ready += 16 + Math.floor(ready / 16);
        qr.factor(ready);
        if (y.length <= ready + lower) y = resize(vector(y), [2 * ready + lower]).re;
      }
      qr.rotate(y, n);
      if (Math.abs(y[n]) > level) lastUseful = Math.max(n, lastUseful);
      n++;
      residual = untouched[Math.min(n + lower, given)];
      for (let i = n; i < n + lower; i++) residual = Math.max(residual, Math.abs(y[i]));
    }
    return qr.backSubstitute(y, n);
  };
  const x = solveTo(tolerance * size, maxLength);
  const [reached, own] = [residual / size, largest(vector(x))];
  // Conditions on high derivatives magnify a tail that is below the tolerance. More columns then put the rest right.
  const level = tolerance / Math.max(qr.leverage(x), 1 / own);
  if (reached > tolerance || residual <= SLACK * level) return { x: vector(x), residual: reached, size };
  const better = solveTo(level, Math.min(maxLength, 2 * n + lower));
  const length = Math.max(x.length, 1 + better.findLastIndex((entry) => Math.abs(entry) > tolerance * own));
  return { x: vector(better.subarray(0, length)), residual: reached, size };
}

/** ‖R⁻¹ y‖ for a fixed y of size 1 with no pattern, as in one step of inverse iteration. */
function amplification(qr: GivensQr, length: number): number {
  qr.factor(length);
  const probe = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const turns = 2 * i * i * Math.SQRT2;
    probe[i] = 0.5 + (turns - Math.floor(turns)) / 2;
  }
  return largest(vector(qr.backSubstitute(probe, length)));
}

export function adaptiveQr(conditions: DenseRows, band: LazyBanded): AdaptiveQr {
  if (conditions.isComplex || band.isComplex) {
    const qr = new GivensQr(realifyRows(conditions), realifyBanded(band));
    return {
      solve(b, stopping) {
        const solution = solveReal(qr, interleave(b), { ...stopping, maxLength: 2 * stopping.maxLength });
        return { ...solution, x: deinterleave(solution.x.re) };
      },
      amplification: (length) => amplification(qr, 2 * length),
    };
  }
  const qr = new GivensQr(conditions, band);
  return {
    solve(b, stopping) {
      const parts = planesOf(b).map((plane) => solveReal(qr, plane, stopping));
      const padded = stack(parts.map((part) => part.x));
      const x = vector(unstack(padded, 0).re, b.im && unstack(padded, 1).re);
      const residual = Math.max(...parts.map((part) => part.residual));
      return { x, residual, size: Math.max(...parts.map((part) => part.size)) };
    },
    amplification: (length) => amplification(qr, length),
  };
}
