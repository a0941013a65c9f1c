/** Collocation at Radau's points, which is the implicit Runge-Kutta method Radau IIA (Hairer and Wanner 1996). */
import { resize, sliceAlong, stack } from "../../core/axes.js";
import type { Complex } from "../../core/complex.js";
import { type NdArray, scaled } from "../../core/ndarray.js";
import { between } from "../../domains/interval.js";
import { eigen } from "../../linalg/dense/eigen.js";
import { lu } from "../../linalg/dense/lu.js";
import { addScaled, adjoint, column, identity, multiply } from "../../linalg/dense/matrix.js";
import { chebyshevOn } from "../../spaces/chebyshev.js";
import { gaussJacobi } from "../../transforms/gauss.js";

/** The stages of a step. Its polynomial has this degree, and the value at its end has the order 25. */
export const STAGES = 13;

export interface Tableau {
  /** The stages' shares of a step. The last is 1. */
  readonly nodes: Float64Array;
  /** A, which takes the slopes at the stages to the changes since the start, and its inverse. */
  readonly integration: Float64Array;
  readonly differentiation: Float64Array;
  /** The Chebyshev coefficients from the changes at the stages; and from the values there alone, one degree lower. */
  readonly fromChanges: Float64Array;
  readonly fromValues: Float64Array;
  /** A⁻¹ = Σ value · right leftᴴ. Of a conjugate pair only one is listed, with its right vector doubled. */
  readonly modes: readonly { readonly value: Complex; readonly right: NdArray; readonly left: NdArray }[];
}

function build(): Tableau {
  const basis = chebyshevOn(between(-1, 1));
  const points = Float64Array.of(...gaussJacobi(STAGES - 1, 0, 1).nodes, 1);
  const inverse = (a: NdArray): NdArray => lu(a).solve(identity(a.shape[0]));
  const vandermonde = (at: ArrayLike<number>, length: number): NdArray =>
    stack(Array.from(at, (s) => basis.basisAt(s, length)));
  const fromChanges = sliceAlong(inverse(vandermonde([-1, ...points], STAGES + 1)), 1, 1, STAGES);
  const fromValues = inverse(vandermonde(points, STAGES));
  const primitives = basis.antiderivative(fromValues, 0) ?? fromValues;
  const atStart = multiply(
    vandermonde(
      points.map(() => -1),
      primitives.shape[0],
    ),
    primitives,
  );
  const integration = scaled(
    addScaled(multiply(vandermonde(points, primitives.shape[0]), primitives), -1, atStart),
    0.5,
  );
  const differentiation = inverse(integration);
  const { values, right } = eigen(differentiation);
  const left = adjoint(inverse(right));
  // The spectrum is one real value and six pairs, which rounding leaves far apart.
  const isReal = (value: Complex): boolean => Math.abs(value.im) < 1e-3 * value.re;
  return {
    nodes: points.map((s) => (1 + s) / 2),
    integration: integration.re,
    differentiation: differentiation.re,
    fromChanges: fromChanges.re,
    fromValues: resize(fromValues, [STAGES + 1, STAGES]).re,
    modes: values.flatMap((value, k) =>
      value.im < 0 && !isReal(value)
        ? []
        : { value, right: scaled(column(right, k), isReal(value) ? 1 : 2), left: column(left, k) },
    ),
  };
}

let built: Tableau | undefined;

export const tableau = (): Tableau => (built ??= build());

/** out = factor · matrix · stages, where each has one row of some width for each stage. */
export function combineStages(
  matrix: Float64Array,
  factor: number,
  stages: Float64Array,
  width: number,
  out: Float64Array,
): void {
  for (let row = 0, rows = matrix.length / STAGES; row < rows; row++) {
    let i = 0;
    // Four sums at a time share each entry of the matrix, and do not wait for each other.
    for (; i + 4 <= width; i += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let k = 0, at = i; k < STAGES; k++, at += width) {
        const entry = matrix[row * STAGES + k];
        a += entry * stages[at];
        b += entry * stages[at + 1];
        c += entry * stages[at + 2];
        d += entry * stages[at + 3];
      }
      out[row * width + i] = factor * a;
      out[row * width + i + 1] = factor * b;
      out[row * width + i + 2] = factor * c;
      out[row * width + i + 3] = factor * d;
    }
    for (; i < width; i++) {
      let sum = 0;
      for (let k = 0; k < STAGES; k++) sum += matrix[row * STAGES + k] * stages[k * width + i];
      out[row * width + i] = factor * sum;
    }
  }
}
