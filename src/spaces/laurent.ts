/** Powers of w = exp(iθ): all of them, or those of one sign. On a circle they are powers of (z - centre)/radius. */
import { contract, mapLines, profileAlong } from "../core/axes.js";
import { refuse } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { largest, scaled, tabulate, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { toNdArray } from "../core/values.js";
import { toInterval } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { Circle } from "../domains/paths.js";
import { diagonals, fromRows, scale } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { Fourier } from "./fourier.js";
import { onAnyDomain } from "./mapped.js";
import { AxisSpace } from "./space.js";
import type { CanonicalSpace } from "./canonical.js";
import type { Mapping, Space } from "./space.js";

/** The order of the powers in a basis. */
interface Powers {
  readonly family: string;
  readonly power: (index: number) => number;
  /** Negative for a power that is not in the basis. */
  readonly index: (power: number) => number;
  /** How far apart the indices of neighbouring powers are. */
  readonly step: number;
}

const ALL: Powers = {
  family: "Laurent",
  power: (i) => (i % 2 === 0 ? i / 2 : -(i + 1) / 2),
  index: (k) => (k >= 0 ? 2 * k : -2 * k - 1),
  step: 2,
};
const INSIDE: Powers = { family: "Taylor", power: (i) => i, index: (k) => k, step: 1 };
const OUTSIDE: Powers = { family: "Hardy", power: (i) => -i - 1, index: (k) => -k - 1, step: 1 };

/** The centre and radius of an anticlockwise circle, or nothing for any other domain. */
export function circleOf({ contour }: Interval): { centre: Complex; radius: number } | undefined {
  if (contour?.path.kind !== "Circle" || contour.orientation < 0) return undefined;
  const [re, im, radius] = contour.path.data;
  return { centre: { re, im }, radius };
}

/** first + i·second. */
const combined = (first: NdArray, second: NdArray): NdArray => apply(BINARY.add, first, scaled(second, C.I));

class PowerSpace extends AxisSpace {
  readonly canonical: CanonicalSpace;

  constructor(
    readonly powers: Powers,
    domain: Interval,
  ) {
    super(domain, powers.family);
    this.canonical = Fourier(domain).axes[0].canonical;
    Object.freeze(this);
  }

  override get isComplete(): boolean {
    return this.powers === ALL;
  }

  override get startsWithConstant(): boolean {
    return this.powers.power(0) === 0;
  }

  /** exp(ikθ) = cos kθ + i sin kθ. */
  toCanonical(coefficients: NdArray, axis: number): NdArray {
    const { power } = this.powers;
    const length = 2 * Math.abs(power(coefficients.shape[axis] - 1)) + 1;
    const [cosines, sines] = [0, 1].map((isSine) =>
      mapLines(coefficients, axis, length, (c, out) =>
        c.forEach((term, i) => {
          const k = power(i);
          if (k !== 0 || !isSine) out[2 * Math.abs(k) - isSine] += isSine ? Math.sign(k) * term : term;
        }),
      ),
    );
    return length === 1 ? cosines : combined(cosines, sines);
  }

  fromCanonical(coefficients: NdArray, axis: number): NdArray {
    const { power, index } = this.powers;
    const degree = coefficients.shape[axis] >> 1;
    const length = Math.max(0, index(degree), index(-degree)) + 1;
    const [cosines, sines] = [0, 1].map((isSine) =>
      mapLines(coefficients, axis, length, (c, out) => {
        for (let i = 0; i < length; i++) {
          const k = power(i);
          const share = k === 0 ? 1 - isSine : isSine ? -Math.sign(k) / 2 : 0.5;
          out[i] = share * (c[2 * Math.abs(k) - isSine] ?? 0);
        }
      }),
    );
    return degree === 0 ? cosines : combined(cosines, sines);
  }

  evaluate(coefficients: NdArray, s: Float64Array): NdArray {
    return this.canonical.evaluate(this.toCanonical(coefficients, 0), s);
  }

  basisAt(s: number, length: number): NdArray {
    const [re, im] = [Math.cos, Math.sin].map((part) =>
      tabulate(length, (i) => part(this.powers.power(i) * s)),
    );
    return vector(re, im);
  }

  override continueTo(coefficients: NdArray, axis: number, z: Complex): NdArray | undefined {
    const circle = circleOf(this.domain);
    if (!circle) return undefined;
    const w = C.scale(C.sub(z, circle.centre), 1 / circle.radius);
    // Off the circle the powers of one sign magnify any coefficient that is only rounding error.
    const noise = this.isComplete ? 2 * EPSILON * largest(coefficients) : 0;
    const used = profileAlong(coefficients, axis);
    const powers = Array.from(used, (size, i) =>
      size <= noise ? C.ZERO : C.pow(w, C.toComplex(this.powers.power(i))),
    );
    return contract(toNdArray(`The powers of ${String(this)} at ${C.format(z)}`, powers), coefficients, axis);
  }

  /** Around a circle only 1/w has an integral, 2πi times the radius. */
  basisIntegrals(length: number): NdArray {
    const circle = circleOf(this.domain);
    const row = vector(
      tabulate(length, (i) => (this.powers.power(i) === (circle ? -1 : 0) ? this.domain.length : 0)),
    );
    return circle ? scaled(row, { re: 0, im: circle.radius }) : row;
  }

  /** The matrix that takes w^k to Σ_m factor(m, k) w^(k+m), for |m| up to some degree, less the powers not in the basis. */
  #shifts(
    degree: number,
    data: NdArray,
    factor: (plane: Float64Array, m: number, k: number) => number,
  ): LazyBanded {
    const { power, index, step } = this.powers;
    const reach = step * degree;
    return fromRows(reach, reach, data, (row, i, plane) => {
      for (let m = -degree; m <= degree; m++) {
        const j = index(power(i) - m);
        if (j >= 0) row[j - i + reach] = factor(plane, m, power(j));
      }
    });
  }

  derivative(): Mapping {
    const circle = circleOf(this.domain);
    const matrix = circle
      ? this.#shifts(1, vector(Float64Array.of(circle.radius)), ([radius], m, k) =>
          m === -1 ? k / radius : 0,
        )
      : scale(diagonals({ 0: (i) => this.powers.power(i) / this.domain.scale }), C.I);
    return { matrix, range: this };
  }

  /** Powers of one sign stay so only under a factor that has none of the other. */
  multiplication(coefficients: NdArray): LazyBanded {
    const factor = new PowerSpace(ALL, this.domain).fromCanonical(coefficients, 0);
    const stray = mapLines(factor, 0, factor.re.length, (c, out) =>
      c.forEach(
        (term, i) => (out[i] = this.powers.index(this.powers.power(0) + ALL.power(i)) < 0 ? term : 0),
      ),
    );
    if (largest(stray) > 64 * EPSILON * largest(factor))
      fail("incompatible", `The product with this function leaves ${String(this)}. Use Laurent.`);
    return this.#shifts(factor.re.length >> 1, factor, (plane, m) => plane[ALL.index(m)] ?? 0);
  }
}

/** The waves 1, exp(-iθ), exp(iθ), exp(-2iθ), ... on a period, by default [0, 2π]; on a `Circle`, 1, 1/z, z, 1/z², .... */
export function Laurent(domain: IntervalLike = [0, 2 * Math.PI]): Space<number> {
  const period = toInterval(domain, true);
  return circleOf(period)
    ? new PowerSpace(ALL, period)
    : onAnyDomain(period, true, (plain) => new PowerSpace(ALL, plain));
}

function oneSided(powers: Powers, domain: IntervalLike): Space<number> {
  const period = toInterval(domain, true);
  if (period.contour && !circleOf(period))
    refuse(`The domain of ${powers.family}`, "a period or an anticlockwise circle", String(period));
  return new PowerSpace(powers, period);
}

/** The functions 1, z, z², ... that are analytic inside a circle, by default the unit one. */
export const Taylor = (domain: IntervalLike = Circle()): Space<number> => oneSided(INSIDE, domain);

/** The functions 1/z, 1/z², ... that are analytic outside a circle, by default the unit one, and vanish at infinity. */
export const Hardy = (domain: IntervalLike = Circle()): Space<number> => oneSided(OUTSIDE, domain);
