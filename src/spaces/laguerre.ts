/** Laguerre polynomials L_k^(α) on a ray, orthogonal for s^α exp(-s), and those times exp(-s/2). */
import { refuse } from "../core/checks.js";
import { gamma } from "../core/gamma.js";
import { tabulate } from "../core/ndarray.js";
import { sameCoordinate, toInterval } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { diagonals, IDENTITY, product, scale, sum } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { gaussLaguerre } from "../transforms/gauss.js";
import type { GaussRule } from "../transforms/gauss.js";
import type { Recurrence } from "../transforms/series.js";
import { checkExponent } from "./jacobi.js";
import { wholeSteps } from "./polynomial.js";
import type { AxisSpace, Mapping, Space } from "./space.js";
import { UnboundedSpace } from "./unbounded.js";
import type { Scaling } from "./unbounded.js";

/** Γ(α + 1) must leave room below overflow. */
const MOST_ALPHA = 100;

class LaguerreSpace extends UnboundedSpace {
  constructor(
    readonly alpha: number,
    scaling: Scaling,
    domain: Interval,
  ) {
    super("Laguerre", scaling, domain, [alpha]);
    Object.freeze(this);
  }

  scaledAs(scaling: Scaling): UnboundedSpace {
    return scaling === this.scaling ? this : new LaguerreSpace(this.alpha, scaling, this.domain);
  }

  #recurrence(divisor: (k: number) => number, back: (k: number) => number): Recurrence {
    return {
      a: (k) => -1 / divisor(k),
      b: (k) => (2 * k + this.alpha + 1) / divisor(k),
      c: (k) => back(k) / divisor(k),
    };
  }

  /** (k + 1) L_(k+1) = (2k + α + 1 - s) L_k - (k + α) L_(k-1). */
  protected get classical(): Recurrence {
    return this.#recurrence(
      (k) => k + 1,
      (k) => k + this.alpha,
    );
  }

  protected get orthonormal(): Recurrence {
    const link = (k: number): number => (k === 0 ? 0 : Math.sqrt(k * (k + this.alpha)));
    return this.#recurrence((k) => link(k + 1), link);
  }

  protected get mass(): number {
    return gamma(this.alpha + 1);
  }

  protected decay(s: number): number {
    return s / 2;
  }

  nodes(count: number): Float64Array {
    return gaussLaguerre(count, this.alpha).nodes;
  }

  override gaussRule(count: number): GaussRule {
    const { nodes, weights, scaledWeights } = gaussLaguerre(count, this.alpha);
    return { nodes, weights: this.grows ? weights : scaledWeights };
  }

  /** The integrals of exp(-s/2) L_k have the generating function 2(1 - t)^-α/(1 + t). */
  protected functionIntegrals(length: number): Float64Array {
    let [term, integral, squaredNorm] = [2, 0, this.mass];
    return tabulate(length, (k) => {
      integral = term - integral;
      const normalized = integral / Math.sqrt(squaredNorm);
      term *= (this.alpha + k) / (k + 1);
      squaredNorm *= (this.alpha + k + 1) / (k + 1);
      return normalized;
    });
  }

  /** The size in this scaling of an entry that is 1 in the classical one, and √x between orthonormal bases. */
  #entry(x: number): number {
    return this.scaling === "classical" ? 1 : Math.sqrt(this.scaling === "unit" ? x / (this.alpha + 1) : x);
  }

  get #next(): LaguerreSpace {
    return new LaguerreSpace(this.alpha + 1, this.scaling, this.domain);
  }

  /** L_k^(α) = L_k^(α+1) - L_(k-1)^(α+1) (DLMF 18.9.13). */
  get #rung(): LazyBanded {
    return diagonals({ 0: (i) => this.#entry(i + this.alpha + 1), 1: (i) => -this.#entry(i + 1) });
  }

  /** d/ds L_k^(α) = -L_(k-1)^(α+1) (DLMF 18.9.23). */
  derivative(): Mapping {
    const lowering = diagonals({ 1: (i) => -this.#entry(i + 1) });
    const matrix = this.grows ? lowering : sum(lowering, scale(this.#rung, -0.5));
    return { matrix: scale(matrix, 1 / this.domain.scale), range: this.#next };
  }

  override conversionTo(target: AxisSpace): LazyBanded | undefined {
    if (target.family !== this.family || !sameCoordinate(this.domain, target.domain)) return undefined;
    const rungs = wholeSteps(target.parameters[0] - this.alpha) ?? -1;
    if (rungs <= 0) return rungs === 0 ? IDENTITY : undefined;
    const rest = this.#next.conversionTo(target);
    return rest && product(rest, this.#rung);
  }
}

/** Laguerre's family in a scaling, on a ray. */
export function laguerreOn(scaling: Scaling, alpha: number, where: unknown): UnboundedSpace {
  const ray = toInterval(where);
  if (ray.isBounded || ray.boundary.length !== 1 || ray.contour || ray.pieces.length > 1)
    refuse("The domain of Laguerre", "a ray of the real line", String(ray));
  if (checkExponent("alpha", alpha) > MOST_ALPHA) refuse("alpha", `at most ${MOST_ALPHA}`, alpha);
  return new LaguerreSpace(alpha + 0, scaling, ray);
}

/** The polynomials L_k^(α) on a ray, by default [0, ∞). */
export const Laguerre = (alpha = 0, domain: IntervalLike = [0, Infinity]): Space<number> =>
  laguerreOn("classical", alpha, domain);

/** The functions exp(-x/2) L_k^(α)(x), scaled to be orthonormal for the weight x^α. */
export const LaguerreFunctions = (alpha = 0, domain: IntervalLike = [0, Infinity]): Space<number> =>
  laguerreOn("functions", alpha, domain);
