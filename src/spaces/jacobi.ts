/** Jacobi polynomials P_k^(α,β), orthogonal for (1 + s)^β (1 - s)^α, with Legendre's at α = β = 0. */
import { checkFinite, refuse } from "../core/checks.js";
import { gammaRatio } from "../core/gamma.js";
import { LIMITS } from "../core/limits.js";
import { tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { sameEnds } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { diagonals } from "../linalg/banded.js";
import { jacobiMass } from "../transforms/gauss.js";
import type { JacobiBasis } from "../transforms/jacobi-conversion.js";
import type { Recurrence } from "../transforms/series.js";
import { chebyshevOn } from "./chebyshev.js";
import { onAnyDomain } from "./mapped.js";
import { PolynomialSpace, wholeSteps } from "./polynomial.js";
import type { CanonicalSpace } from "./canonical.js";
import type { AxisSpace, Mapping, Space } from "./space.js";

/** DLMF 18.9.2. The general formulas are 0/0 at k = 0 when α + β is 0 or -1. */
function jacobiRecurrence(beta: number, alpha: number): Recurrence {
  const s = alpha + beta;
  const divisor = (k: number): number => (k + 1) * (k + s + 1);
  return {
    a: (k) => (k === 0 ? s / 2 + 1 : ((2 * k + s + 1) * (2 * k + s + 2)) / (2 * divisor(k))),
    b: (k) => ((alpha - beta) / 2) * (k === 0 ? 1 : (s * (2 * k + s + 1)) / (divisor(k) * (2 * k + s))),
    c: (k) => (k === 0 ? 0 : ((k + alpha) * (k + beta) * (2 * k + s + 2)) / (divisor(k) * (2 * k + s))),
  };
}

/** The integral of P_k² against the weight over [-1, 1] (DLMF Table 18.3.1). */
function squaredNorm(k: number, beta: number, alpha: number): number {
  if (k === 0) return jacobiMass(beta, alpha);
  const s = alpha + beta + 1;
  return (2 ** s / (2 * k + s)) * gammaRatio(k, alpha + 1, 1) * gammaRatio(k, beta + 1, s);
}

class JacobiSpace extends PolynomialSpace {
  readonly canonical: CanonicalSpace;

  constructor(
    readonly beta: number,
    readonly alpha: number,
    domain: Interval,
    readonly isNormalized = false,
  ) {
    const isLegendre = beta === 0 && alpha === 0;
    super(
      domain,
      `${isNormalized ? "Normalized" : ""}${isLegendre ? "Legendre" : "Jacobi"}`,
      isLegendre ? [] : [beta, alpha],
    );
    this.canonical = chebyshevOn(domain);
    Object.freeze(this);
  }

  /** The factor of P_k in the basis. */
  #size(k: number): number {
    return this.isNormalized ? 1 / Math.sqrt(squaredNorm(k, this.beta, this.alpha)) : 1;
  }

  get jacobiBasis(): JacobiBasis {
    return { beta: this.beta, alpha: this.alpha, size: this.isNormalized ? (k) => this.#size(k) : undefined };
  }

  /** The squared norms of orthogonal polynomials have the ratios h_(k+1)/h_k = a_k c_(k+1)/a_(k+1). */
  protected get recurrence(): Recurrence {
    const { a, b, c } = jacobiRecurrence(this.beta, this.alpha);
    if (!this.isNormalized) return { a, b, c };
    const ratio = (k: number): number => Math.sqrt(a(k + 1) / (a(k) * c(k + 1)));
    return {
      a: (k) => a(k) * ratio(k),
      b: (k) => b(k) * ratio(k),
      c: (k) => (k === 0 ? 0 : c(k) * ratio(k) * ratio(k - 1)),
    };
  }

  /** At an end the recurrence would drift, while P_k(1) = (α + 1)_k/k! does not. */
  override basisAt(s: number, length: number): NdArray {
    if (Math.abs(s) !== 1) return super.basisAt(s, length);
    const parameter = s > 0 ? this.alpha : this.beta;
    let value = 1;
    return vector(
      tabulate(length, (k) => this.#size(k) * (k === 0 ? 1 : (value = (s * value * (parameter + k)) / k))),
    );
  }

  /** P_k integrates to 2 P_(k+1)^(α-1,β-1)/(k + α + β), whose end values are (α)_(k+1)/(k + 1)! and its like in β. */
  basisIntegrals(length: number): NdArray {
    const { alpha, beta, domain } = this;
    let [right, left] = [1, 1];
    const mean = (k: number): number => {
      right *= (alpha + k) / (k + 1);
      left *= -(beta + k) / (k + 1);
      return k === 0 ? 1 : k === 1 ? (alpha - beta) / 2 : (right - left) / (k + alpha + beta);
    };
    return vector(tabulate(length, (k) => domain.length * mean(k) * this.#size(k)));
  }

  /** d/ds P_k^(α,β) = (k + α + β + 1)/2 P_(k-1)^(α+1,β+1) (DLMF 18.9.15). */
  derivative(): Mapping {
    const { alpha, beta, domain } = this;
    return {
      matrix: diagonals({ 1: (i) => (this.#size(i + 1) * (i + alpha + beta + 2)) / domain.length }),
      range: new JacobiSpace(beta + 1, alpha + 1, domain),
    };
  }

  override above({ jacobiBasis: other, domain }: AxisSpace): AxisSpace | undefined {
    if (!other || !sameEnds(domain, this.domain)) return undefined;
    if ([other.beta - this.beta, other.alpha - this.alpha].map(wholeSteps).includes(undefined))
      return undefined;
    return new JacobiSpace(Math.max(this.beta, other.beta), Math.max(this.alpha, other.alpha), domain);
  }
}

/** Refuses an exponent of a weight that could not be integrated. */
export function checkExponent(name: string, value: unknown): number {
  const exponent = checkFinite(name, value);
  return exponent > -1 && exponent <= LIMITS.order
    ? exponent + 0
    : refuse(name, `above -1 and at most ${LIMITS.order}`, value);
}

/** The Jacobi polynomials on a domain, plain or of norm 1. */
export function jacobiOn(beta: number, alpha: number, domain: unknown, isNormalized: boolean): AxisSpace {
  const [b, a] = [checkExponent("beta", beta), checkExponent("alpha", alpha)];
  return onAnyDomain(domain, false, (interval) => new JacobiSpace(b, a, interval, isNormalized));
}

/** The polynomials P_k^(α,β) that are orthogonal for the weight (1 + x)^β (1 - x)^α on [-1, 1], moved to a domain. */
export const Jacobi = (beta: number, alpha: number, domain: IntervalLike = [-1, 1]): Space<number> =>
  jacobiOn(beta, alpha, domain, false);

/** The Legendre polynomials P_k on a domain, by default [-1, 1]. */
export const Legendre = (domain: IntervalLike = [-1, 1]): Space<number> => Jacobi(0, 0, domain);
