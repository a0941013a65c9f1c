/** Everything that a family of polynomials on an interval gets from its three-term recurrence alone. */
import { mapLines } from "../core/axes.js";
import { mapPlanes, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { diagonals, fromRows } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { polynomialsAt, sumRecurrence } from "../transforms/series.js";
import type { Recurrence } from "../transforms/series.js";
import { AxisSpace } from "./space.js";

/** Multiplication by s, from s p_k = (p_(k+1) - b_k p_k + c_k p_(k-1))/a_k. */
const jacobiMatrix = ({ a, b, c }: Recurrence): LazyBanded =>
  diagonals({ [-1]: (i) => 1 / a(i - 1), 0: (i) => -b(i) / a(i), 1: (i) => c(i + 1) / a(i + 1) });

/**
 * Column `start` of f(J), or its row if `transposed`, where f = Σ c_k T_k and J is tridiagonal.
 * This is Clenshaw's recurrence on vectors. Entry k of the result has index start - degree + k.
 */
function lineOfFunction(c: Float64Array, j: LazyBanded, start: number, transposed: boolean): Float64Array {
  const degree = c.length - 1;
  const first = Math.max(0, start - degree);
  const size = start + degree - first + 1;
  // One row of zeros before and after lets every entry look at both neighbours.
  const band = new Float64Array(3 * (size + 2));
  band.set(j.rows(first, first + size).re, 3);
  const [below, above] = transposed ? [-1, 3] : [0, 2];
  let [next, afterNext] = [new Float64Array(size + 2), new Float64Array(size + 2)];
  const centre = start - first + 1;
  for (let k = degree; k >= 0; k--) {
    const factor = k === 0 ? 1 : 2;
    for (let i = Math.max(1, centre - degree + k); i <= centre + degree - k; i++) {
      const product =
        band[3 * i + below] * next[i - 1] + band[3 * i + 1] * next[i] + band[3 * i + above] * next[i + 1];
      afterNext[i] = factor * product - afterNext[i];
    }
    afterNext[centre] += c[k];
    [next, afterNext] = [afterNext, next];
  }
  const line = zeros([2 * degree + 1]).re;
  line.set(next.subarray(1, size + 1), line.length - size);
  return line;
}

/** A polynomial basis whose canonical space is Chebyshev's. Changes of basis here cost O(n²). */
export abstract class PolynomialSpace extends AxisSpace {
  /** @internal */
  protected abstract get recurrence(): Recurrence;

  /** @internal */
  toCanonical(coefficients: NdArray, axis: number): NdArray {
    const length = coefficients.shape[axis];
    const nodes = this.canonical.nodes(length);
    const values = mapLines(coefficients, axis, length, (c, out) =>
      out.set(sumRecurrence(this.recurrence, c, nodes)),
    );
    return this.canonical.analyse(values, axis);
  }

  /** @internal The coefficients of f are those of f·1, the first column of f(J). */
  fromCanonical(coefficients: NdArray, axis: number): NdArray {
    const j = jacobiMatrix(this.recurrence);
    return mapLines(coefficients, axis, coefficients.shape[axis], (c, out) =>
      out.set(lineOfFunction(c, j, 0, false).subarray(c.length - 1)),
    );
  }

  /** @internal */
  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return mapPlanes(coefficients, [s.length], (c) => sumRecurrence(this.recurrence, c, s));
  }

  /** @internal */
  basisAt(s: number, length: number): NdArray {
    return vector(polynomialsAt(this.recurrence, s, length));
  }

  /** @internal */
  multiplication(coefficients: NdArray): LazyBanded {
    const [j, degree] = [jacobiMatrix(this.recurrence), coefficients.re.length - 1];
    return fromRows(degree, degree, coefficients, (row, i, c) => row.set(lineOfFunction(c, j, i, true)));
  }
}
