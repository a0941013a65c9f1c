/** Changes of basis among Chebyshev, Legendre, ultraspherical and Jacobi polynomials, in O(n log n). */
import { mapLines } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { gamma, gammaRatio } from "../core/gamma.js";
import { firstNonFinite, tabulate } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toeplitzHankelProduct } from "./toeplitz-hankel.js";

/** The polynomials size(k)·P_k^(α,β), which are orthogonal for the weight (1 + x)^β (1 - x)^α. */
export interface JacobiBasis {
  readonly beta: number;
  readonly alpha: number;
  readonly size?: (k: number) => number;
}

/** T_k = k!/(1/2)_k P_k^(-1/2,-1/2) (DLMF 18.7.3). */
export const CHEBYSHEV_BASIS: JacobiBasis = {
  beta: -0.5,
  alpha: -0.5,
  size: (k) => (k === 0 ? 1 : Math.sqrt(Math.PI) * gammaRatio(k, 1, 0.5)),
};

/** C_k^(λ) = (2λ)_k/(λ + 1/2)_k P_k^(λ-1/2,λ-1/2) (DLMF 18.7.1). */
export function ultrasphericalBasis(lambda: number): JacobiBasis {
  const [a, b] = [2 * lambda, lambda + 0.5];
  const first = a / b / gammaRatio(1, a, b);
  return { beta: b - 1, alpha: b - 1, size: (k) => (k === 0 ? 1 : first * gammaRatio(k, a, b)) };
}

type Step = (c: Float64Array) => Float64Array;

/**
 * From P^(γ,β) to P^(α,β), for d = γ - α in [-1, 1]. Entry (i, j) of the connection (DLMF 18.18.14) is
 * (2i+α+β+1) Γ(i+α+β+1)/Γ(i+β+1) · (d)_(j-i)/(j-i)! · Γ(j+i+γ+β+1)/Γ(j+i+α+β+2) · Γ(j+β+1)/Γ(j+γ+β+1).
 * With `sign` -1 it acts in -x, which swaps the parts of the two parameters.
 */
function changeOne(from: number, to: number, other: number, sign: number, n: number): Step {
  const [d, s] = [from - to, to + other + 1];
  const [reciprocalGamma, shift] = [(d * (d + 1)) / gamma(d + 2), from + other + 1];
  const multiply = toeplitzHankelProduct(
    {
      toeplitz: (m) => (m === 0 ? 1 : m === 1 ? d : reciprocalGamma * gammaRatio(m, d, 1)),
      hankel: (k) => (k === 0 ? 0 : gammaRatio(k, shift, s + 1)),
    },
    n,
  );
  const columns = tabulate(n, (j) => (j === 0 ? 0 : sign ** (j % 2) * gammaRatio(j, other + 1, shift)));
  const rows = tabulate(
    n,
    (i) => sign ** (i % 2) * (i === 0 ? 1 : (2 * i + s) / (i + s)) * gammaRatio(i, s + 1, other + 1),
  );
  return (c) =>
    multiply(c.map((entry, j) => entry * columns[j])).map(
      (entry, i) => entry * rows[i] + (i === 0 ? c[0] : 0),
    );
}

/** The coefficients in one basis, from those in another along an axis. Parameters move by at most 1 a step. */
export function convertJacobi(
  from: JacobiBasis,
  to: JacobiBasis,
  coefficients: NdArray,
  axis: number,
): NdArray {
  const n = coefficients.shape[axis];
  const through = (a: NdArray, step: Step): NdArray => mapLines(a, axis, n, (c, out) => out.set(step(c)));
  const toward = (x: number, goal: number): number =>
    Math.abs(goal - x) <= 1 ? goal : x + Math.sign(goal - x);
  const [before, after] = [from, to].map(({ size }) => tabulate(n, size ?? (() => 1)));
  let result = through(coefficients, (c) => c.map((entry, k) => entry * before[k]));
  for (let { alpha, beta } = from; alpha !== to.alpha || beta !== to.beta;) {
    const [nextAlpha, nextBeta] = [toward(alpha, to.alpha), toward(beta, to.beta)];
    if (nextAlpha !== alpha) result = through(result, changeOne(alpha, nextAlpha, beta, 1, n));
    if (nextBeta !== beta) result = through(result, changeOne(beta, nextBeta, nextAlpha, -1, n));
    [alpha, beta] = [nextAlpha, nextBeta];
    if (firstNonFinite(result) >= 0)
      fail("limit", `A change of Jacobi basis overflows at ${n} coefficients. Use smaller parameters.`);
  }
  return through(result, (c) => c.map((entry, k) => entry / after[k]));
}
