/** An eigenproblem (λM + L) x = 0 at one resolution, and its eigenpairs near a point. */
import { sliceAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { scaled } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Expansion } from "../../fun/expansion.js";
import { generalisedEigen } from "../../linalg/dense/generalised.js";
import { column, norm } from "../../linalg/dense/matrix.js";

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
}

const MASS: Weights = { mass: C.ONE, stiffness: C.ZERO };

/** Every finite eigenpair, most accurately near the shift. */
export function eigenpairsNear(pencil: Pencil, shift: Complex): Eigenpair[] {
  const { mass, stiffness } = pencil.matrices!();
  const { values, right } = generalisedEigen(stiffness, scaled(mass, -1), shift);
  return values.map((value, k) => ({ value, vector: sliceAlong(column(right, k), 0, 0, pencil.size) }));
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
