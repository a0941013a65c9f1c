/**
 * Each derivative along a bounded axis takes Dedalus's coefficients to the next basis up, P^(a+1,b+1) from P^(a,b),
 * and its files do not record which they are in. The user says; and where a task shows signs of it, must.
 */
import { viewAlong } from "../../core/axes.js";
import { fail } from "../../core/errors.js";
import { planesOf, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { AxisSpace } from "../../spaces/space.js";
import { jacobiOn } from "../../spaces/jacobi.js";

/** Dedalus names a task that has no name after its expression. */
const DIFFERENTIAL = /\b(?:d[A-Za-z]\w*|Lap|Grad|Div|Curl)\(/;

/**
 * Whether some component has no last coefficient along an axis, as a derivative has not. In a sum such as a Laplacian
 * only the mean along the other axes shows that. A mean that is just even or odd does not count.
 */
function lacksLastDegree(coefficients: NdArray, rank: number, axis: number): boolean {
  const [{ length, inner }, size] = [viewAlong(coefficients.shape, axis), sizeOf(coefficients.shape, rank)];
  const belowLast = (at: number): number => length - 1 - (Math.floor(at / inner) % length);
  const isMean = (at: number): boolean => at % inner === 0 && at < length * inner;
  return Array.from({ length: sizeOf(coefficients.shape, 0, rank) }, (_, c) => c).some((c) => {
    const has = (isChosen: (at: number) => boolean): boolean =>
      planesOf(coefficients).some((plane) =>
        plane.subarray(c * size, (c + 1) * size).some((x, at) => x !== 0 && isChosen(at)),
      );
    if (!has((at) => belowLast(at) === 0)) return has(() => true);
    return (
      !has((at) => isMean(at) && belowLast(at) === 0) && has((at) => isMean(at) && belowLast(at) % 2 === 0)
    );
  });
}

export function refuseUnknownBasis(task: string, why: string): never {
  return fail(
    "incompatible",
    `${task} ${why}, and Dedalus does not record the basis of its coefficients. Say how many derivatives it has, as in { derivatives: 0 } for a field, 1 for a gradient or 2 for a Laplacian.`,
  );
}

/** Refuses a task that looks like a derivative in each of some writes. */
export function checkUndifferentiated(
  task: string,
  writes: readonly NdArray[],
  rank: number,
  axis: number,
): void {
  if (DIFFERENTIAL.test(task) || writes.every((coefficients) => lacksLastDegree(coefficients, rank, axis)))
    refuseUnknownBasis(task, "looks like a derivative");
}

/** Coefficients in an axis's canonical space, from those in the orthonormal polynomials of its family, some bases up. */
export function fromJacobi(axis: AxisSpace, derivatives: number, coefficients: NdArray, at: number): NdArray {
  const { alpha, beta } =
    axis.jacobiBasis ??
    fail(
      "incompatible",
      `Dedalus's coefficients are of Fourier series or Jacobi polynomials, and never of ${String(axis)}.`,
    );
  return jacobiOn(beta + derivatives, alpha + derivatives, axis.domain, true).toCanonical(coefficients, at);
}
