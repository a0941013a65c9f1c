/** Seeded samples from a density, and seeded smooth random functions. */
import { checkInteger, checkOptions, checkPositive, refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { checkLength, EPSILON } from "../../core/limits.js";
import { largest, sizeOf, tabulate, unravel } from "../../core/ndarray.js";
import { detached } from "../../core/planes.js";
import { normals, randomStream, uniforms } from "../../core/random.js";
import type { RandomStream } from "../../core/random.js";
import { PeriodicSegment } from "../../domains/interval.js";
import type { Coordinates, Grid } from "../../spaces/space.js";
import { naturalAxis, toSpace, withAxes } from "../../spaces/tensor.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { antidifferentiate, integrate, integrateAlong } from "../calculus.js";
import { resample } from "../conversion.js";
import { gridSizesOf, realValues, sliceAt, trim, valuesOnNodes } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import type { PointOf } from "../fun.js";
import { toFun } from "../object.js";
import type { Fun } from "../types.js";
import { preimages } from "./monotone.js";
import { scalarOperand } from "./operands.js";

/** The points that have given shares of a density's mass to their left. */
function quantiles(density: Expansion, shares: Float64Array): Float64Array {
  const { pieces, left, right } = density.space.axes[0].domain;
  const [cumulative, mass] = [antidifferentiate(density, 0), integrate(density).re[0]];
  // Bisection runs in the piece's number plus a fraction, which skips gaps and reaches out to infinity.
  const pointAt = (t: number): number => {
    const k = Math.min(Math.floor(t), pieces.length - 1);
    const [{ left: a, right: b, isBounded, scale, shift }, u] = [
      pieces[k],
      Math.min(1 - EPSILON, Math.max(EPSILON, t - k)),
    ];
    if (isBounded) return a + (b - a) * u;
    const outward = (b === Infinity ? u / (1 - u) : 0) - (a === -Infinity ? (1 - u) / u : 0);
    return shift + Math.abs(scale) * outward;
  };
  const found = preimages(
    (t) => realValues(cumulative, t.map(pointAt)),
    { left: 0, right: pieces.length },
    shares.map((share) => share * mass),
  );
  return found.map((t) => Math.min(right, Math.max(left, pointAt(t))));
}

/** The first coordinate comes from its marginal density, and the others from the slice through it. */
function draw(density: Expansion, count: number, stream: RandomStream): Float64Array[] {
  const others = density.space.axes.slice(1);
  const marginal = others.reduce((f) => integrateAlong(f, 1), density);
  const first = quantiles(marginal, uniforms(stream, count));
  const rest = others.length === 0 ? [] : Array.from(first, (x) => draw(sliceAt(density, 0, x), 1, stream));
  return [first, ...others.map((_, k) => tabulate(count, (i) => rest[i][k][0]))];
}

/** Independent points from a density, which need not have mass 1. In several variables, one array for each coordinate. */
export function sample<P extends Coordinates>(
  density: Fun<number, P>,
  count: number,
  options?: { readonly seed?: number },
): Grid<P>;
export function sample(
  density: unknown,
  count: number,
  options: { readonly seed?: number } = {},
): Grid<Coordinates> {
  checkOptions("sample", options, ["seed"]);
  const f = scalarOperand("sample", density, { isReal: true });
  const values = valuesOnNodes(
    f,
    gridSizesOf(f).map((size) => 4 * size + 16),
  );
  const least = values.re.reduce((a, b) => Math.min(a, b));
  if (least < -1e-12 * largest(values))
    fail("invalid-argument", `A density cannot be negative, but this one reaches ${format(least)}.`);
  if (largest(values) === 0) fail("invalid-argument", "A density cannot be zero everywhere.");
  const points = draw(
    f,
    checkLength(checkInteger("The number of samples", count)),
    randomStream(options.seed),
  ).map(detached);
  return points.length === 1 ? points[0] : points;
}

/** How a random function is drawn. */
export interface RandomFunOptions {
  /** The shortest wavelength in it. By default, a fifth of the shortest side of the domain. */
  readonly wavelength?: number;
  /** By default, 0. */
  readonly seed?: number;
}

/** A function that is not periodic is a part of one whose period is this much longer. */
const EXTENSION = 1.2;
const MOST_WAVES = 2 ** 16;

/**
 * A smooth random function, normal with variance 1 at each point: a Fourier series with independent normal
 * coefficients down to some wavelength (Filip, Javeed and Trefethen 2019).
 */
export function randomFun<S extends SpaceLike = readonly number[]>(
  where?: S,
  options: RandomFunOptions = {},
): Fun<number, PointOf<S>> {
  checkOptions("randomFun", options, ["wavelength", "seed"]);
  const space = toSpace(where ?? [-1, 1]);
  const domains = space.axes.map((axis) => axis.domain);
  if (space.valueShape.length > 0 || domains.some((domain) => !domain.isBounded))
    refuse("The space of randomFun", "of scalar functions on a bounded domain", String(space));
  const sides = domains.map(({ left, right }) => right - left);
  const wavelength = checkPositive("wavelength", options.wavelength ?? Math.min(...sides) / 5);
  const periods = sides.map((side, k) => (domains[k].isPeriodic ? side : EXTENSION * side + wavelength));
  // The allowance keeps a wave that fits exactly.
  const reaches = periods.map((period) => (period / wavelength) * (1 + 8 * EPSILON));
  const shape = reaches.map((reach) => 2 * Math.floor(reach) + 1);
  if (sizeOf(shape) > MOST_WAVES)
    fail("limit", `A wavelength of ${wavelength} needs more than ${MOST_WAVES} waves. Use a longer one.`);
  const isKept = tabulate(sizeOf(shape), (flat) => {
    const waves = unravel(flat, shape).map((index) => Math.ceil(index / 2));
    return Math.hypot(...waves.map((wave, k) => wave / reaches[k])) <= 1 ? 1 : 0;
  });
  // Each exponential has the same variance, and a sine or cosine is made of two.
  const weightOf = (flat: number): number => 2 ** unravel(flat, shape).filter((index) => index > 0).length;
  const total = isKept.reduce((sum, kept) => sum + kept);
  const re = normals(randomStream(options.seed), sizeOf(shape)).map(
    (z, flat) => z * Math.sqrt((isKept[flat] * weightOf(flat)) / total),
  );
  const axes = domains.map((domain, k) =>
    naturalAxis(domain.isPeriodic ? domain : PeriodicSegment(domain.left, domain.left + periods[k])),
  );
  const series = trim({ space: withAxes(space, axes), coefficients: { shape, re, im: null } });
  return toFun(axes.every((axis, k) => axis.equals(space.axes[k])) ? series : resample(series, space.axes));
}
