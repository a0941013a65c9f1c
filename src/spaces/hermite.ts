/** Hermite polynomials H_k on the line, orthogonal for exp(-s²), and the Hermite functions. */
import { checkPositive, refuse } from "../core/checks.js";
import { toInterval, unbounded } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { diagonals } from "../linalg/banded.js";
import { gaussHermite } from "../transforms/gauss.js";
import type { GaussRule } from "../transforms/gauss.js";
import type { Recurrence } from "../transforms/series.js";
import type { Mapping, Space } from "./space.js";
import { UnboundedSpace } from "./unbounded.js";
import type { Scaling } from "./unbounded.js";

class HermiteSpace extends UnboundedSpace {
  constructor(scaling: Scaling, domain: Interval) {
    super("Hermite", scaling, domain, []);
    Object.freeze(this);
  }

  scaledAs(scaling: Scaling): UnboundedSpace {
    return scaling === this.scaling ? this : new HermiteSpace(scaling, this.domain);
  }

  protected get classical(): Recurrence {
    return { a: () => 2, b: () => 0, c: (k) => 2 * k };
  }

  protected get orthonormal(): Recurrence {
    return { a: (k) => Math.sqrt(2 / (k + 1)), b: () => 0, c: (k) => Math.sqrt(k / (k + 1)) };
  }

  protected get mass(): number {
    return Math.sqrt(Math.PI);
  }

  protected decay(s: number): number {
    return (s * s) / 2;
  }

  nodes(count: number): Float64Array {
    return gaussHermite(count).nodes;
  }

  override gaussRule(count: number): GaussRule {
    const { nodes, weights, scaledWeights } = gaussHermite(count);
    return { nodes, weights: this.grows ? weights : scaledWeights };
  }

  /** The derivative of a function integrates to zero, which links the integrals of its neighbours. */
  protected functionIntegrals(length: number): Float64Array {
    const integrals = new Float64Array(length);
    integrals[0] = Math.sqrt(2 * this.mass);
    for (let k = 2; k < length; k += 2) integrals[k] = integrals[k - 2] * Math.sqrt((k - 1) / k);
    return integrals;
  }

  /** H_k' = 2k H_(k-1), and ψ_k' = √(k/2) ψ_(k-1) - √((k + 1)/2) ψ_(k+1). */
  derivative(): Mapping {
    const { scale } = this.domain;
    const power = this.scaling === "classical" ? 1 : 0.5;
    const matrix = this.grows
      ? diagonals({ 1: (i) => (2 * i + 2) ** power / scale })
      : diagonals({ [-1]: (i) => -Math.sqrt(i / 2) / scale, 1: (i) => Math.sqrt((i + 1) / 2) / scale });
    return { matrix, range: this };
  }
}

/** Hermite's family in a scaling, on a line or for the argument √L x. */
export function hermiteOn(scaling: Scaling, where: unknown): UnboundedSpace {
  const line =
    typeof where === "number"
      ? unbounded(-Infinity, Infinity, 1 / Math.sqrt(checkPositive("The scale of Hermite", where)))
      : toInterval(where);
  if (line.left > -Infinity || line.right < Infinity || line.contour || line.pieces.length > 1)
    refuse("The domain of Hermite", "the real line", String(line));
  return new HermiteSpace(scaling, line);
}

/** The polynomials H_k(√scale x) on the line. A `Line` in place of the scale gives their centre and width. */
export const Hermite = (scale: number | IntervalLike = 1): Space<number> => hermiteOn("classical", scale);

/** The functions exp(-s²/2) H_k(s)/√(2^k k! √π) of s = √scale x, which are orthonormal in s. */
export const HermiteFunctions = (scale: number | IntervalLike = 1): Space<number> =>
  hermiteOn("functions", scale);
