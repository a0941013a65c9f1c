/** What a family of polynomials gets from its three-term recurrence, and from its place among Jacobi's. */
import { mapPlanes, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { sameEnds } from "../domains/interval.js";
import { diagonals, fromRows, IDENTITY, product } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { CHEBYSHEV_BASIS, convertJacobi } from "../transforms/jacobi-conversion.js";
import type { JacobiBasis } from "../transforms/jacobi-conversion.js";
import { polynomialsAt, sumRecurrence } from "../transforms/series.js";
import type { Recurrence } from "../transforms/series.js";
import { AxisSpace } from "./space.js";

export const CHEBYSHEV: Recurrence = { a: (k) => (k === 0 ? 1 : 2), b: () => 0, c: () => 1 };

/** Multiplication by s, from s p_k = (p_(k+1) - b_k p_k + c_k p_(k-1))/a_k. */
const jacobiMatrix = ({ a, b, c }: Recurrence): LazyBanded =>
  diagonals({ [-1]: (i) => 1 / a(i - 1), 0: (i) => -b(i) / a(i), 1: (i) => c(i + 1) / a(i + 1) });

/** Row i of f(J), where f = Σ f_k p_k and J is tridiagonal: Clenshaw's recurrence on vectors. */
function rowOfFunction(f: Float64Array, p: Recurrence, j: LazyBanded, i: number): Float64Array {
  const degree = f.length - 1;
  const first = Math.max(0, i - degree);
  const size = i + degree - first + 1;
  // One row of zeros before and after lets every entry look at both neighbours.
  const band = new Float64Array(3 * (size + 2));
  band.set(j.rows(first, first + size).re, 3);
  let [next, afterNext] = [new Float64Array(size + 2), new Float64Array(size + 2)];
  const centre = i - first + 1;
  for (let k = degree; k >= 0; k--) {
    const [a, b, c] = [p.a(k), p.b(k), p.c(k + 1)];
    for (let m = Math.max(1, centre - degree + k); m <= centre + degree - k; m++) {
      const times = band[3 * m - 1] * next[m - 1] + band[3 * m + 1] * next[m] + band[3 * m + 3] * next[m + 1];
      afterNext[m] = a * times + b * next[m] - c * afterNext[m];
    }
    afterNext[centre] += f[k];
    [next, afterNext] = [afterNext, next];
  }
  const row = zeros([2 * degree + 1]).re;
  row.set(next.subarray(1, size + 1), row.length - size);
  return row;
}

/** Multiplication, in the polynomials `within`, by a series in the polynomials `of`. */
export function polynomialMultiplication(
  coefficients: NdArray,
  of: Recurrence,
  within: Recurrence,
): LazyBanded {
  const [j, degree] = [jacobiMatrix(within), coefficients.re.length - 1];
  return fromRows(degree, degree, coefficients, (row, i, f) => row.set(rowOfFunction(f, of, j, i)));
}

/** The whole number that a difference of parameters is, up to rounding; or nothing. */
export const wholeSteps = (difference: number): number | undefined =>
  Math.abs(difference - Math.round(difference)) < 1e-13 ? Math.round(difference) : undefined;

/**
 * Raises α by one (sign -1) or β (sign 1), where `other` is the parameter that stays and s = α + β:
 * (2k + s + 1) P_k = (k + s + 1) Q_k + sign (k + other) Q_(k-1) (DLMF 18.9.5).
 */
const raising = (s: number, other: number, sign: number): LazyBanded =>
  diagonals({
    0: (k) => (k === 0 ? 1 : (k + s + 1) / (2 * k + s + 1)),
    1: (i) => (sign * (i + 1 + other)) / (2 * i + s + 3),
  });

/** Raises both of two equal parameters, which keeps even and odd degrees apart. */
const raisingBoth = (alpha: number): LazyBanded =>
  diagonals({
    0: (k) =>
      k === 0
        ? 1
        : ((k + 2 * alpha + 1) * (k + 2 * alpha + 2)) / ((2 * k + 2 * alpha + 1) * (2 * k + 2 * alpha + 2)),
    2: (i) => -(i + 2 + alpha) / (4 * i + 4 * alpha + 10),
  });

/** The banded change between two spaces of Jacobi polynomials, if the parameters rise by whole numbers. */
export function jacobiConversion(source: AxisSpace, target: AxisSpace): LazyBanded | undefined {
  const [from, to] = [source.jacobiBasis, target.jacobiBasis];
  if (!from || !to || !sameEnds(source.domain, target.domain)) return undefined;
  const [alphas = -1, betas = -1] = [wholeSteps(to.alpha - from.alpha), wholeSteps(to.beta - from.beta)];
  if (alphas < 0 || betas < 0) return undefined;
  let matrix = from.size ? diagonals({ 0: from.size }) : IDENTITY;
  const both = from.alpha === from.beta ? Math.min(alphas, betas) : 0;
  for (let k = 0; k < both; k++) matrix = product(raisingBoth(from.alpha + k), matrix);
  const beta = from.beta + both;
  for (let k = both; k < alphas; k++) matrix = product(raising(from.alpha + k + beta, beta, -1), matrix);
  for (let k = both; k < betas; k++) matrix = product(raising(to.alpha + from.beta + k, to.alpha, 1), matrix);
  const { size } = to;
  return size ? product(diagonals({ 0: (k) => 1 / size(k) }), matrix) : matrix;
}

/** Multiples of Jacobi polynomials on an interval. Their canonical space is Chebyshev's, O(n log² n) away. */
export abstract class PolynomialSpace extends AxisSpace {
  /** @internal */
  abstract override get jacobiBasis(): JacobiBasis;
  /** @internal */
  protected abstract get recurrence(): Recurrence;

  /** @internal */
  toCanonical(coefficients: NdArray, axis: number): NdArray {
    return convertJacobi(this.jacobiBasis, CHEBYSHEV_BASIS, coefficients, axis);
  }

  /** @internal */
  fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return convertJacobi(CHEBYSHEV_BASIS, this.jacobiBasis, coefficients, axis);
  }

  /** A recurrence starts from 1, which a normalised basis does not. */
  #fromOne(values: Float64Array): Float64Array {
    const first = this.jacobiBasis.size?.(0) ?? 1;
    return first === 1 ? values : values.map((value) => first * value);
  }

  /** @internal */
  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return mapPlanes(coefficients, [s.length], (c) => this.#fromOne(sumRecurrence(this.recurrence, c, s)));
  }

  /** @internal */
  basisAt(s: number, length: number): NdArray {
    return vector(this.#fromOne(polynomialsAt(this.recurrence, s, length)));
  }

  /** @internal */
  override conversionFrom(source: AxisSpace): LazyBanded | undefined {
    return jacobiConversion(source, this);
  }

  /** @internal */
  multiplication(coefficients: NdArray): LazyBanded {
    return polynomialMultiplication(coefficients, CHEBYSHEV, this.recurrence);
  }
}
