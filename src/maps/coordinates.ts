/** The geometry that a map from coordinates q to Cartesian position x(q) induces, point by point. */
import { refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { reshape, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { lu } from "../linalg/dense/lu.js";
import { diagonalOf, multiply, scaleRows, transpose } from "../linalg/dense/matrix.js";
import { extrapolatedDerivative } from "./differences.js";
import { volume } from "./matrices.js";
import { ruleOf } from "./object.js";
import type { Rule } from "./object.js";
import { formatPoint, lengthOfType } from "./points.js";

export class Chart {
  readonly #rule: Rule;
  /** The number of coordinates, and of Cartesian directions. */
  readonly size: number;
  readonly ambient: number;

  constructor(map: unknown) {
    const rule = (this.#rule = ruleOf(map));
    [this.size, this.ambient] = [lengthOfType(rule.from), lengthOfType(rule.to)];
    if (rule.from === "complex" || rule.to === "complex" || this.size > this.ambient)
      refuse("A coordinate map", "real, with no more coordinates than Cartesian directions", map);
  }

  /** The rows e_a = ∂x/∂q^a. */
  basis(q: readonly number[]): NdArray {
    return transpose(this.#rule.jacobian(this.#rule.from === "real" ? q[0] : q));
  }

  metric(q: readonly number[]): NdArray {
    const basis = this.basis(q);
    return multiply(basis, transpose(basis));
  }

  scaleFactors(q: readonly number[]): Float64Array {
    return Float64Array.from(diagonalOf(this.metric(q)), ({ re }) => Math.sqrt(re));
  }

  volume(q: readonly number[]): number {
    return volume(transpose(this.basis(q)));
  }

  unitBasis(q: readonly number[]): NdArray {
    const shrink = this.scaleFactors(q).map((h) => 1 / h);
    return shrink.every(Number.isFinite) ? scaleRows(this.basis(q), shrink) : this.#singular(q);
  }

  #singular(q: readonly number[]): never {
    return fail("ill-posed", `The coordinates of ${String(this)} are singular at ${formatPoint(q)}.`);
  }

  /** The rows e^a = g^ab e_b. They are found from unit vectors, so that the units of the coordinates do not matter. */
  dualBasis(q: readonly number[]): NdArray {
    const units = this.unitBasis(q);
    const { solve, pivotRatio } = lu(multiply(units, transpose(units)));
    return pivotRatio > 1e-14
      ? scaleRows(
          solve(units),
          this.scaleFactors(q).map((h) => 1 / h),
        )
      : this.#singular(q);
  }

  /** Γ^c_ab = e^c · ∂e_b/∂q^a, as [c][a][b]. */
  christoffel(q: readonly number[]): NdArray {
    const [n, dual] = [this.size, this.dualBasis(q)];
    const turnings = q.map((at, a) => {
      const change =
        extrapolatedDerivative((x) => this.basis(q.with(a, x)), at) ??
        fail("no-convergence", `${this.#rule.describe()} has no second derivative at ${formatPoint(q)}.`);
      return multiply(dual, transpose(change)).re;
    });
    return reshape(
      vector(tabulate(n ** 3, (k) => turnings[Math.floor(k / n) % n][Math.floor(k / (n * n)) * n + (k % n)])),
      [n, n, n],
    );
  }

  toString(): string {
    return this.#rule.describe();
  }
}
