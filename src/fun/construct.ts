/** Adaptive approximation: grow the grid until the coefficients reach a plateau, then confirm off the grid. */
import { profileAlong, withoutCorner } from "../core/axes.js";
import { format } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import {
  firstNonFinite,
  largest,
  magnitudes,
  type NdArray,
  planesOf,
  scaled,
  sizeOf,
  unravel,
  vector,
} from "../core/ndarray.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { scaleAlong, type Space } from "../spaces/space.js";
import { withAxes } from "../spaces/tensor.js";
import { plateauCut } from "../transforms/plateau.js";
import {
  alongAxes,
  canonicalSpace,
  denoise,
  type Expansion,
  fitted,
  interpolant,
  lengthsOf,
  valuesOnGrid,
  valuesOnNodes,
  withLengths,
} from "./expansion.js";
import { unitOf, withNoise } from "./noise.js";
import { brokenAxis, isOnContour, joinPieces, parameterSpace } from "./parts.js";
import { errorsOf, type Estimate, hiddenFeature, probesOf, sensitivity, type Source } from "./probes.js";

/** How a Fun is approximated. */
export interface FunOptions {
  /** Interpolate with exactly this many coefficients (along each axis) instead of adapting. */
  readonly length?: number | readonly number[];
  /** The accuracy wanted, relative to the function's size. By default, all that rounding allows. */
  readonly tolerance?: number;
  /** The most coefficients to try along an axis. */
  readonly maxLength?: number;
  /** The size against which errors are judged, for a function that is a small difference of larger ones. */
  readonly scale?: number;
  /** Whether to look for kinks and jumps, and to approximate in pieces between them. */
  readonly splitting?: boolean;
  /** For a Fun from text, the numbers, Funs and functions that it names. */
  readonly parameters?: Readonly<Record<string, unknown>>;
}

export type { Source };

/** The points along each axis of the first grid, for one axis and for more. */
const [FIRST_LINE, FIRST_GRID] = [64, 32];
/** A series of up to this length whose end has not fallen below a share of its start shows no plateau on twice the grid. */
const UNDECAYED = { length: 64, share: 1e-2 };
/** The most samples in one grid, unless `maxLength` is given: a few seconds' work. Three axes get the second. */
const [MAX_SAMPLES, MAX_SOLID] = [2 ** 21, 2 ** 23];
/** A function of one variable whose samples are all zero is searched on a grid of this size. */
const SEARCH_LINE = 2048;
/** Empirical: estimates of errors are this much above the errors that they stand for. */
const CAUTION = 4;
/** Noise up to this relative size passes for rounding error if it is flat. */
const NOISE_CEILING = EPSILON ** (2 / 3);

/** The point of a grid at which a flat index of its values lies, in words. */
function placeOf(space: Space, grids: readonly Float64Array[], index: number): string {
  const at = unravel(
    index,
    grids.map((grid) => grid.length),
  );
  return space.names.map((name, k) => `${name} = ${format(grids[k][at[k]], 10)}`).join(", ");
}

/** Refuses values on a grid if any is NaN or infinite, saying where. */
export function checkSamples(
  name: string,
  space: Space,
  grids: readonly Float64Array[],
  values: Estimate,
): Estimate {
  const bad = firstNonFinite(values);
  if (bad < 0) return values;
  const value = planesOf(values)
    .map((plane) => plane[bad])
    .find((part) => !Number.isFinite(part));
  const place = placeOf(space, grids, bad);
  return fail("non-finite", `${name} is ${value} at ${place}. Choose a domain on which it is finite.`);
}

function sample(
  source: Source,
  space: Space,
  counts: readonly number[],
): { grids: Float64Array[]; values: Estimate } {
  const grids = space.axes.map((axis, k) => axis.grid(counts[k]));
  const values = source.onNodes ? source.onNodes.values(counts) : source.onGrid(grids);
  return { grids, values: checkSamples(source.name, space, grids, values) };
}

/** The verdict on one grid: an approximation, or the factor by which to refine each axis. */
type Attempt =
  { readonly result: Expansion } | { readonly growth: readonly number[]; readonly worst: () => string };

function attempt(source: Source, space: Space, counts: readonly number[], options: FunOptions): Attempt {
  const { grids, values: samples } = sample(source, space, counts);
  const rank = space.valueShape.length;
  const top = largest(samples);
  const unit = unitOf(Math.max(top, options.scale ?? 0));
  const values = unit === 1 ? samples : scaled(samples, 1 / unit);
  const [size, scale] = [top / unit, Math.max(top, options.scale ?? 0) / unit];
  const errors = errorsOf(samples, unit);
  const rounding =
    EPSILON *
      Math.max(scale, ...grids.map((grid, k) => sensitivity(values, rank + k, grid, space.axes[k].domain))) +
    Number.MIN_VALUE / unit;
  const noise = Math.max(rounding, errors.worst / CAUTION, (options.tolerance ?? 0) * scale);
  const full = interpolant(space, values);
  const lengths = lengthsOf(full);
  // Independent rounding errors in n values are √n times smaller in the coefficients.
  const grain = Math.max(rounding, errors.typical / CAUTION) / Math.sqrt(sizeOf(counts));
  const wanted = Math.max(Math.max(EPSILON, options.tolerance ?? 0) * scale, grain) / size;
  const profiles = lengths.map((_, k) => profileAlong(full.coefficients, rank + k));
  const cuts = profiles.map((profile) => (size <= rounding ? 1 : plateauCut(profile, wanted)));

  /** The values of the terms past the given lengths. */
  const tailValues = (kept: readonly number[]): NdArray =>
    valuesOnNodes(
      { space, coefficients: withoutCorner(full.coefficients, [...space.valueShape, ...kept]) },
      lengths,
    );
  const worst = (): string => {
    const misses = magnitudes(tailValues(lengths.map((length) => Math.ceil(length / 2))));
    const index = misses.reduce((best, miss, i) => (miss > misses[best] ? i : best), 0);
    return placeOf(
      space,
      space.axes.map((axis, k) => axis.grid(lengths[k])),
      index,
    );
  };
  if (!cuts.every((cut) => cut !== undefined)) {
    const isFarOff =
      sizeOf(counts) <= UNDECAYED.length &&
      profiles[0].subarray(-4).some((term) => term > UNDECAYED.share * size);
    return { growth: cuts.map((cut) => (cut !== undefined ? 1 : isFarOff ? 4 : 2)), worst };
  }

  // Many small coefficients can add up, as at a kink; and a high frequency can pose as a low one.
  const failed = { growth: cuts.map(() => 2), worst };
  const floor = profiles.reduce(
    (most, profile, k) =>
      Math.max(most, largest(vector(profile.subarray(Math.min(cuts[k], Math.floor(0.8 * lengths[k])))))),
    0,
  );
  // On a bounded domain the basis functions are of size 1, so a bound on the sum usually spares a transform.
  const bound = space.axes.every(({ domain }) => domain.isBounded) ? 2 * floor * sizeOf(lengths) : Infinity;
  const ceiling = Math.max(NOISE_CEILING * scale, 10 * noise);
  if (bound > ceiling && largest(tailValues(cuts)) > ceiling) return failed;
  const series = denoise(withLengths(full, cuts), Math.min(3 * grain, 32 * floor));
  const result = unit === 1 ? series : { space, coefficients: scaled(series.coefficients, unit) };
  const probes = space.axes.map(({ domain }) => probesOf(domain));
  const expected = checkSamples(source.name, space, probes, source.onGrid(probes));
  const miss = largest(addScaled(expected, -1, valuesOnGrid(result, probes))) / unit;
  if (miss > 20 * noise && miss > 20 * largest(tailValues(cuts))) return failed;
  const estimate = unit * Math.max(2 * noise, 4 * miss, 2 * floor * Math.sqrt(sizeOf(lengths)), errors.worst);
  const hidden = hiddenFeature(source, result, probes, estimate);
  if (hidden) return { growth: failed.growth, worst: () => placeOf(space, hidden, 0) };
  return { result: withNoise(result, top > 0 || options.scale ? estimate : 0) };
}

/** Why an approximation failed, in words. */
export interface Unresolved {
  readonly reason: () => string;
}

/** Grows the grid of a canonical space that is unbroken and needs no proxy. */
function refine(source: Source, space: Space, options: FunOptions, shown: Space): Expansion | Unresolved {
  const least = space.axes.map((_, k) => source.onNodes?.least[k] ?? 1);
  const usual = Math.min(...space.axes.map((axis) => axis.canonical.longest));
  const most = options.maxLength ?? Math.max(usual, ...least.map((length) => 8 * length));
  const mostSamples = options.maxLength
    ? Infinity
    : Math.max(least.length > 2 ? MAX_SOLID : MAX_SAMPLES, 16 * sizeOf(least));
  // A plateau shows only on a grid about 1.25 times as long as the series.
  const longest = options.maxLength ? 2 * Math.ceil(0.625 * most + 4) : most;
  const first = Math.min(least.length === 1 ? FIRST_LINE : FIRST_GRID, Math.max(FIRST_GRID, longest));
  let counts = least.map((length) => Math.max(first, 2 ** Math.ceil(Math.log2(length))));
  for (;;) {
    const verdict = attempt(source, space, counts, options);
    const isBlank = "result" in verdict && largest(verdict.result.coefficients) === 0;
    if (isBlank && counts.length === 1 && counts[0] < Math.min(SEARCH_LINE, longest) && !options.scale) {
      counts = [Math.min(SEARCH_LINE, longest)];
      continue;
    }
    if ("result" in verdict && lengthsOf(verdict.result).every((length) => length <= most))
      return verdict.result;
    const grown = (factor: number): number[] =>
      counts.map((count, k) =>
        "growth" in verdict
          ? Math.min(Math.min(factor, verdict.growth[k]) * count, Math.max(count, longest))
          : count,
      );
    // In three variables a doubling takes eight times the samples, so the last step may be shorter.
    const next = sizeOf(grown(4)) > mostSamples && counts.length > 2 ? grown(1.5) : grown(4);
    if (sizeOf(next) <= sizeOf(counts) || sizeOf(next) > mostSamples) {
      const domains = space.axes.map((axis) => axis.domain);
      const fault = domains.some((domain) => domain.isPeriodic)
        ? ", noisy or not periodic"
        : domains.some((domain) => !domain.isBounded)
          ? ", noisy or without a limit"
          : " or noisy";
      const size = counts.map((count) => Math.min(count, most)).join(" × ");
      const reason = (): string =>
        `${source.name} is not resolved by ${size} coefficients in ${String(shown)}${"worst" in verdict ? `, and is roughest near ${verdict.worst()}` : ""}. ` +
        `It may be singular${fault} there. ` +
        (source.advice ??
          "Try a smaller domain, or the options splitting, maxLength and tolerance; if it is a small difference of larger terms, give their size as the option scale.");
      return { reason };
    }
    counts = next;
  }
}

/** Approximates in a canonical space: off its contours, piece by piece, and through its proxies. */
function resolve(source: Source, space: Space, options: FunOptions, shown: Space): Expansion | Unresolved {
  const broken = brokenAxis(space);
  const { name, onGrid, landmarks } = source;
  if (space.axes.some((axis) => axis.isDiscrete))
    fail(
      "incompatible",
      "A sequence cannot be found adaptively. Give the option length, or use Fun.fromCoefficients.",
    );
  if (isOnContour(space)) return resolve(source, parameterSpace(space), options, shown);
  if (broken >= 0) {
    const parts = space.axes[broken].pieces.map((piece) => withAxes(space, space.axes.with(broken, piece)));
    const found = parts.map((part) => resolve({ name, onGrid, landmarks }, part, options, part));
    return (
      found.find((part) => "reason" in part) ??
      joinPieces(
        found.filter((part) => "coefficients" in part).map((part, p) => ({ ...part, space: parts[p] })),
        broken,
      )
    );
  }
  const k = space.axes.findIndex((axis) => axis.canonical.proxy);
  const proxy = space.axes[k]?.canonical.proxy;
  if (!proxy) return refine(source, space, options, shown);
  const weighted = (grids: readonly Float64Array[]): NdArray =>
    scaleAlong(onGrid(grids), space.valueShape.length + k, grids[k].map(proxy.factor));
  return resolve(
    { name, onGrid: weighted },
    withAxes(space, space.axes.with(k, proxy.space)),
    options,
    shown,
  );
}

/** Like `approximate`, for a caller that has another way if the source is not resolved. */
export function tryApproximate(
  source: Source,
  target: Space,
  options: FunOptions = {},
): Expansion | Unresolved {
  const found = resolve(source, canonicalSpace(target), options, target);
  if ("reason" in found) return found;
  const tolerance = Math.max(1e-11, 10 * (options.tolerance ?? 0));
  return {
    space: target,
    coefficients: alongAxes(target, found.coefficients, (c, axis, at) => fitted(axis, c, at, tolerance)),
    noise: found.noise,
  };
}

/** Approximates a source to the accuracy that rounding, or the options, allow. */
export function approximate(source: Source, target: Space, options: FunOptions = {}): Expansion {
  const found = tryApproximate(source, target, options);
  return "reason" in found ? fail("unresolved", found.reason()) : found;
}

/** The interpolant with exactly the given numbers of coefficients. */
export function interpolate(source: Source, space: Space, lengths: readonly number[]): Expansion {
  const counts = space.axes.map((axis, k) => axis.canonical.gridSize(axis.canonicalLength(lengths[k])));
  return withLengths(interpolant(space, sample(source, space, counts).values), lengths);
}
