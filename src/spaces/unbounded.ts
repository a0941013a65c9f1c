/** What Hermite's and Laguerre's polynomials share, with the functions that they give when weighted. */
import { multiplyAlong, permute, stack } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { largest, mapPlanes, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Interval } from "../domains/interval.js";
import { applyAlong, diagonals } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { polynomialsAt, sumRecurrence } from "../transforms/series.js";
import type { Recurrence } from "../transforms/series.js";
import { polynomialMultiplication } from "./polynomial.js";
import { CanonicalSpace } from "./canonical.js";
import { diverges, scaleAlong, valuesAlong } from "./space.js";
import type { Proxy } from "./canonical.js";
import type { AxisSpace } from "./space.js";

/**
 * The scalings of one family. "unit" polynomials q_k are orthonormal for the weight scaled to integral 1, so
 * q_0 = 1; "normalized" ones are so for the weight itself; and "functions" are those times exp(-`decay`).
 */
export type Scaling = "classical" | "unit" | "normalized" | "functions";

const NAMES: Readonly<Record<Scaling, string>> = {
  classical: "*",
  unit: "Unit*",
  normalized: "Normalized*",
  functions: "*Functions",
};

/** The name of a family in a scaling. */
export const familyName = (name: string, scaling: Scaling): string => NAMES[scaling].replace("*", name);

export const SCALINGS: readonly Scaling[] = ["classical", "unit", "normalized", "functions"];

/** Values are rescaled by this power of two whenever they pass it. */
const HUGE = 2 ** 300;

/** Its grid is Gauss's, and its transforms cost O(n²). */
export abstract class UnboundedSpace extends CanonicalSpace {
  constructor(
    name: string,
    readonly scaling: Scaling,
    domain: Interval,
    parameters: readonly number[],
  ) {
    super(domain, familyName(name, scaling), parameters);
  }

  /** The same family in another scaling. */
  abstract scaledAs(scaling: Scaling): UnboundedSpace;
  protected abstract get classical(): Recurrence;
  protected abstract get orthonormal(): Recurrence;
  /** The integral of the weight. */
  protected abstract get mass(): number;
  /** Minus the logarithm of the root of the weight's exponential part. */
  protected abstract decay(s: number): number;
  /** The integrals of the functions over the canonical set. */
  protected abstract functionIntegrals(length: number): Float64Array;

  override get canonical(): CanonicalSpace {
    return this.scaling === "unit" || this.scaling === "functions" ? this : this.scaledAs("unit");
  }

  override get multipliers(): AxisSpace {
    return this.scaledAs("unit");
  }

  override get grows(): boolean {
    return this.scaling !== "functions";
  }

  override get startsWithConstant(): boolean {
    return this.grows;
  }

  override get longest(): number {
    return 1024;
  }

  override get proxy(): Proxy | undefined {
    const { scale, shift } = this.domain;
    return this.grows
      ? { space: this.scaledAs("functions"), factor: (x) => this.#envelope((x - shift) / scale) }
      : undefined;
  }

  get #recurrence(): Recurrence {
    return this.scaling === "classical" ? this.classical : this.orthonormal;
  }

  #envelope(s: number): number {
    return Math.exp(-this.decay(s)) / Math.sqrt(this.mass);
  }

  /** The factors of the q_k in the polynomials of this scaling. */
  #sizes(length: number): Float64Array {
    let size = this.scaling === "normalized" ? 1 / Math.sqrt(this.mass) : 1;
    const [own, unit] = [this.#recurrence, this.orthonormal];
    const sizes = tabulate(length, (k) => (k === 0 ? size : (size *= own.a(k - 1) / unit.a(k - 1))));
    if (Number.isFinite(size)) return sizes;
    return fail(
      "limit",
      `The polynomials of ${String(this)} overflow before degree ${length}. Use the Normalized ones.`,
    );
  }

  override toCanonical(coefficients: NdArray, axis: number): NdArray {
    return scaleAlong(coefficients, axis, this.#sizes(coefficients.shape[axis]));
  }

  override fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return scaleAlong(
      coefficients,
      axis,
      this.#sizes(coefficients.shape[axis]).map((size) => 1 / size),
    );
  }

  /** The functions at any point. Far out the exponential underflows and the polynomials overflow, so they are kept apart. */
  #functions(length: number): (s: number) => Float64Array {
    const { a, b, c } = this.orthonormal;
    const [as, bs, cs] = [a, b, c].map((term) => tabulate(length, term));
    const first = 1 / Math.sqrt(this.mass);
    return (s) => {
      const values = new Float64Array(length);
      let exponent = -this.decay(s);
      if (!(exponent > -1e9)) return values;
      let [factor, previous, current] = [Math.exp(exponent), 0, first];
      for (let k = 0; k < length; k++) {
        values[k] = factor * current;
        const next = (as[k] * s + bs[k]) * current - cs[k] * previous;
        const shrink = Math.abs(next) > HUGE ? HUGE : 1;
        if (shrink > 1) factor = factor > 1e-300 ? factor * HUGE : Math.exp((exponent += Math.log(HUGE)));
        previous = current / shrink;
        current = next / shrink;
      }
      return values;
    };
  }

  /** Gauss's weights are the reciprocals of Σ φ_k(s_j)² (Christoffel), which holds for the functions as for the polynomials. */
  analyse(values: NdArray, axis: number): NdArray {
    const count = values.shape[axis];
    checkLength(count * count);
    const functions = this.#functions(count);
    const rows = Array.from(this.nodes(count), (s) => {
      const row = functions(s);
      const weight =
        (this.grows ? this.#envelope(s) : 1) / row.reduce((sum, value) => sum + value * value, 0);
      return vector(row.map((value) => weight * value));
    });
    return multiplyAlong(permute(stack(rows), [1, 0]), values, axis);
  }

  synthesise(coefficients: NdArray, axis: number, count: number): NdArray {
    return valuesAlong(this.canonical, coefficients, axis, this.nodes(count));
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    const [first] = this.#sizes(1);
    return mapPlanes(coefficients, [s.length], (c) => {
      if (this.grows) return sumRecurrence(this.#recurrence, c, s).map((value) => first * value);
      const functions = this.#functions(c.length);
      return s.map((point) => functions(point).reduceRight((sum, value, k) => sum + value * c[k], 0));
    });
  }

  basisAt(s: number, length: number): NdArray {
    const [first] = this.#sizes(1);
    return vector(
      this.grows
        ? polynomialsAt(this.#recurrence, s, length).map((value) => first * value)
        : this.#functions(length)(s),
    );
  }

  basisIntegrals(length: number): NdArray {
    if (this.grows) diverges(this, "a polynomial does not decay");
    return vector(this.functionIntegrals(length).map((integral) => integral * Math.abs(this.domain.scale)));
  }

  override integrate(coefficients: NdArray, axis: number): NdArray {
    return this.grows && largest(coefficients) === 0
      ? this.scaledAs("functions").integrate(coefficients, axis)
      : super.integrate(coefficients, axis);
  }

  /** The derivative of polynomials is one superdiagonal. */
  override antiderivative(coefficients: NdArray, axis: number): NdArray | undefined {
    const { matrix, range } = this.derivative();
    const conversion = this.conversionTo(range);
    if (!this.grows || !conversion) return undefined;
    const entries = matrix.rows(0, coefficients.shape[axis]).re;
    return applyAlong(
      diagonals({ [-1]: (i) => 1 / entries[i - 1] }),
      applyAlong(conversion, coefficients, axis),
      axis,
    );
  }

  multiplication(coefficients: NdArray): LazyBanded {
    return polynomialMultiplication(coefficients, this.orthonormal, this.#recurrence);
  }
}
