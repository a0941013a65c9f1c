/** The even and the odd half of a Fourier series. */
import { mapLines } from "../core/axes.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { diagonals, fromRows } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { strandOf } from "../linalg/interlace.js";
import type { CanonicalSpace } from "./canonical.js";
import { fourierOn } from "./fourier.js";
import { onAnyDomain } from "./mapped.js";
import { AxisSpace } from "./space.js";
import type { Mapping, Space } from "./space.js";

class ParitySpace extends AxisSpace {
  readonly canonical: CanonicalSpace;

  /** `first` is the wavenumber of the first basis function: 0 for cosines, and 1 for sines. */
  constructor(
    readonly first: 0 | 1,
    domain: Interval,
  ) {
    super(domain, first === 0 ? "CosSpace" : "SinSpace");
    this.canonical = fourierOn(domain);
    Object.freeze(this);
  }

  override get parity(): "even" | "odd" {
    return this.first === 0 ? "even" : "odd";
  }

  override get isComplete(): boolean {
    return false;
  }

  override get startsWithConstant(): boolean {
    return this.first === 0;
  }

  toCanonical(coefficients: NdArray, axis: number): NdArray {
    const { first } = this;
    return mapLines(coefficients, axis, 2 * (coefficients.shape[axis] + first) - 1, (c, out) =>
      c.forEach((term, k) => (out[2 * k + first] = term)),
    );
  }

  fromCanonical(coefficients: NdArray, axis: number): NdArray {
    return strandOf(coefficients, axis, this.first, 2);
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return this.canonical.evaluate(this.toCanonical(coefficients, 0), s);
  }

  basisAt(s: number, length: number): NdArray {
    return vector(tabulate(length, (k) => (this.first === 0 ? Math.cos(k * s) : Math.sin((k + 1) * s))));
  }

  basisIntegrals(length: number): NdArray {
    return vector(tabulate(length, (k) => (k + this.first === 0 ? this.domain.length : 0)));
  }

  derivative(): Mapping {
    const { domain } = this;
    const { scale } = domain;
    return this.first === 0
      ? { matrix: diagonals({ 1: (i) => -(i + 1) / scale }), range: new ParitySpace(1, domain) }
      : { matrix: diagonals({ [-1]: (i) => i / scale }), range: new ParitySpace(0, domain) };
  }

  /** An odd factor Σ s_m sin mθ reverses the parity: 2 sin mθ cos kθ = sin (k + m)θ - sin (k - m)θ, and likewise for sin kθ. */
  override productWith(coefficients: NdArray): Mapping {
    const [even, odd] = [0, 1].map((parity) => strandOf(coefficients, 0, parity, 2));
    if (!(largest(even) < 64 * EPSILON * largest(odd))) return super.productWith(coefficients);
    const [{ first }, reach] = [this, odd.re.length + 1];
    const matrix = fromRows(reach, reach, odd, (row, i, s) => {
      const sine = (m: number): number => Math.sign(m) * (s[Math.abs(m) - 1] ?? 0);
      for (let j = Math.max(0, i - reach); j <= i + reach; j++) {
        const [n, k] = [i + 1 - first, j + first];
        row[j - i + reach] = (sine(first === 0 ? n - k : k - n) + sine(n + k)) / (n === 0 ? 4 : 2);
      }
    });
    return { matrix, range: new ParitySpace(first === 0 ? 1 : 0, this.domain) };
  }

  /** Only an even factor keeps the parity: 2 cos mθ cos kθ = cos (k + m)θ + cos (k - m)θ, and likewise for sin kθ. */
  multiplication(coefficients: NdArray): LazyBanded {
    const [even, odd] = [0, 1].map((parity) => strandOf(coefficients, 0, parity, 2));
    if (largest(odd) > 64 * EPSILON * largest(even))
      fail("incompatible", `Only an even function multiplies within ${String(this)}. Use Fourier.`);
    const [{ first }, degree] = [this, even.re.length - 1];
    return fromRows(degree, degree, even, (row, i, c) => {
      for (let j = Math.max(0, i - degree); j <= i + degree; j++) {
        const folded = i + first > 0 ? (c[i + j + 2 * first] ?? 0) : 0;
        row[j - i + degree] = (j === i ? c[0] : c[Math.abs(i - j)] / 2) + (0.5 - first) * folded;
      }
    });
  }
}

/** The even functions 1, cos θ, cos 2θ, ..., with θ from 0 to 2π over a period, by default [0, 2π]. */
export const CosSpace = (domain: IntervalLike = [0, 2 * Math.PI]): Space<number> =>
  onAnyDomain(domain, true, (period) => new ParitySpace(0, period));

/** The odd functions sin θ, sin 2θ, ..., with θ from 0 to 2π over a period, by default [0, 2π]. */
export const SinSpace = (domain: IntervalLike = [0, 2 * Math.PI]): Space<number> =>
  onAnyDomain(domain, true, (period) => new ParitySpace(1, period));
