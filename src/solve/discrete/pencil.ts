/** An eigenproblem (λM + L) x = 0 at one resolution, and its eigenpairs near a point. */
import { sliceAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail, FunspaceError } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { magnitudes, type NdArray, scaled } from "../../core/ndarray.js";
import type { Expansion } from "../../fun/expansion.js";
import { generalisedEigen } from "../../linalg/dense/generalised.js";
import { column, innerProduct, norm, scaleRows } from "../../linalg/dense/matrix.js";
import { arnoldi } from "../../linalg/krylov/arnoldi.js";

/** The α and β of a matrix αM + βL. */
export interface Weights {
  readonly mass: Complex;
  readonly stiffness: Complex;
}

export interface Pencil {
  /** The length of x. */
  readonly size: number;
  /** The product of αM + βL, or of its conjugate transpose, with a vector. */
  readonly apply: (weights: Weights, x: NdArray, adjoint?: boolean) => NdArray;
  readonly factor: (weights: Weights) => {
    /** The least pivot over the greatest, where that is known. It is about ε for a singular matrix. */
    readonly pivotRatio?: number;
    readonly solve: (b: NdArray) => NdArray;
    readonly solveAdjoint: (x: NdArray) => NdArray;
  };
  /** L and M as dense square matrices, unless they are too large to form. Columns past `size` only make them square. */
  readonly matrices?: () => { readonly mass: NdArray; readonly stiffness: NdArray };
  /** The functions in x, by whose last coefficients its resolution is judged. */
  readonly fieldsOf: (x: NdArray) => Expansion[];
}

export interface Eigenpair {
  readonly value: Complex;
  readonly vector: NdArray;
  /** Whether the value has a Jordan block, so that its copies have one vector. */
  readonly isDefective?: boolean;
}

export const MASS: Weights = { mass: C.ONE, stiffness: C.ZERO };

/** Up to this size, finding every eigenvalue is as quick as finding a few. */
const DENSE_SIZE = 100;
/** An eigenvalue this many times further from the shift than the nearest is lost in rounding, and counts as infinite. */
const HORIZON = 1e13;

/** The factors of σM + L, unless it is singular. A pencil says so by its pivots, or by refusing. */
function regularFactors(pencil: Pencil, shift: Complex): ReturnType<Pencil["factor"]> | undefined {
  try {
    const factors = pencil.factor({ mass: shift, stiffness: C.ONE });
    return (factors.pivotRatio ?? 1) < 8 * EPSILON ? undefined : factors;
  } catch (error) {
    if (error instanceof FunspaceError && error.code === "ill-posed") return undefined;
    throw error;
  }
}

/** By Arnoldi's method on (σM + L)⁻¹ M, whose eigenvalues are 1/(σ - λ). Nothing if σ is too near one. */
function shiftInvert(pencil: Pencil, shift: Complex, count: number): Eigenpair[] | undefined {
  const { size } = pencil;
  const factors = regularFactors(pencil, shift);
  if (!factors) return undefined;
  const apply = (x: NdArray): NdArray => factors.solve(pencil.apply(MASS, x));
  const { values, vectors } = arnoldi(
    { rows: size, columns: size, apply },
    { count, partial: true, maxRestarts: 30 },
  );
  if (values.length === 0)
    fail("no-convergence", `No eigenvalue stands out near ${C.format(shift)}. Try another target.`);
  return (
    values
      .filter((inverse) => C.abs(inverse) * HORIZON > C.abs(values[0]))
      // One more step removes what a singular M leaves in a Ritz vector.
      .map((inverse, k) => ({
        value: C.sub(shift, C.div(C.ONE, inverse)),
        vector: scaled(apply(column(vectors, k)), C.div(C.ONE, inverse)),
      }))
  );
}

/** The `count` finite eigenpairs nearest a shift, or all of them if that is as cheap or `count` is infinite. */
export function eigenpairsNear(pencil: Pencil, shift: Complex, count: number): Eigenpair[] {
  if (pencil.matrices && pencil.size <= Math.max(DENSE_SIZE, 6 * count)) {
    const { mass, stiffness } = pencil.matrices();
    const { values, right } = generalisedEigen(stiffness, scaled(mass, -1), shift);
    return values.map((value, k) => ({ value, vector: sliceAlong(column(right, k), 0, 0, pencil.size) }));
  }
  const beside = { re: shift.re + Math.SQRT2 * 1e-3 * (C.abs(shift) || 1), im: shift.im };
  return (
    shiftInvert(pencil, shift, count) ??
    shiftInvert(pencil, beside, count) ??
    fail("ill-posed", "The eigenproblem is singular for every value. Check its conditions and gauges.")
  );
}

/** A y with yᴴ (λM + L) = 0 and yᴴ M x ≠ 0, by inverse iteration. `gap` is the scale of the distance to other eigenvalues. */
export function leftVector(pencil: Pencil, { value, vector }: Eigenpair, gap: number): NdArray {
  const factors = pencil.factor({ mass: C.add(value, C.toComplex(1e-8 * gap)), stiffness: C.ONE });
  let y = pencil.apply(MASS, vector);
  for (let step = 0; step < 3; step++) {
    y = factors.solveAdjoint(pencil.apply(MASS, y, true));
    y = scaled(y, 1 / norm(y));
  }
  return y;
}

/** ‖λ M x + L x‖/‖M x‖. */
export const residualOfPair = (pencil: Pencil, { value, vector }: Eigenpair): number =>
  norm(pencil.apply({ mass: value, stiffness: C.ONE }, vector)) / norm(pencil.apply(MASS, vector));

/** The factor by which an eigenvalue magnifies a change in M⁻¹L, in the norm of the coefficients. `gap` is as for `leftVector`. */
export function conditionNumber(pencil: Pencil, pair: Eigenpair, gap: number): number {
  if (pair.isDefective) return Infinity;
  const left = pencil.apply(MASS, leftVector(pencil, pair, gap), true);
  // Components without a derivative in time follow from the others, and do not count.
  const weights = magnitudes(left);
  const state = scaleRows(
    pair.vector,
    weights.map((weight) => Number(weight > 0)),
  );
  return (norm(left) * norm(state)) / C.abs(C.toComplex(innerProduct(left, state)));
}

export const STIFFNESS: Weights = { mass: C.ZERO, stiffness: C.ONE };
