/** Remez's exchange algorithm, for any family in which an error can be levelled on a reference. */
import { EPSILON } from "../../core/limits.js";
import { tabulate } from "../../core/ndarray.js";
import { between, coarseness, fromCanonical, Interval } from "../../domains/interval.js";
import { gridSizesOf, realValues } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { magnitude } from "./operands.js";

export interface Peak {
  readonly at: number;
  readonly value: number;
}

/** A real function, at many points at once. */
export type Values = (x: Float64Array) => Float64Array;

/** An approximation whose error is ±level in turn at the points of a reference. */
export interface Levelled {
  readonly values: Values;
  readonly level: number;
}

/** Empirical: after this many exchanges, rounding in the approximation itself is what keeps its peaks from being level. */
const PATIENCE = 25;
export const MOST_EXCHANGES = 100;
/** Samples between two points of the reference. */
const DENSITY = 8;
/** Each round of a search cuts its interval to a third, so that this many reach rounding. */
const ROUNDS = 34;

/** The local extrema of a function that show on a grid, each refined between its neighbours. */
function peaksOf(error: (x: Float64Array) => Float64Array, grid: Float64Array, noise: number): Peak[] {
  const values = error(grid);
  const last = grid.length - 1;
  const found = Array.from(grid.keys()).filter((k) => {
    const beats = (j: number): number =>
      j < 0 || j > last ? 1 : Math.sign(values[k]) * (values[k] - values[j]);
    return beats(k - 1) > 0 && beats(k + 1) >= 0;
  });
  const searches = found.map((k) => ({
    at: grid[k],
    value: values[k],
    low: grid[Math.max(k - 1, 0)],
    high: grid[Math.min(k + 1, last)],
  }));
  for (let round = 0; round < ROUNDS; round++) {
    const trials = searches.map(({ low, at, high }) => [
      low,
      low + (at - low) / 3,
      at - (at - low) / 3,
      at,
      at + (high - at) / 3,
      high - (high - at) / 3,
      high,
    ]);
    const tried = error(Float64Array.from(trials.flat()));
    searches.forEach((search, p) => {
      const height = (j: number): number => Math.sign(search.value) * tried[7 * p + j];
      const best = [1, 2, 4, 5].reduce((j, k) => (height(k) > height(j) ? k : j), 3);
      const [low, at, high] = trials[p].slice(best - 1);
      searches[p] = { low, at, high, value: tried[7 * p + best] };
    });
    if (tried.every((value, k) => Math.abs(value - searches[Math.floor(k / 7)].value) <= noise)) break;
  }
  return searches;
}

/** The given number of peaks that alternate in sign, among them the highest; or fewer, if there are not so many. */
export function alternating(peaks: readonly Peak[], count: number): Peak[] {
  const kept: Peak[] = [];
  const height = (k: number): number => Math.abs(kept[k].value);
  for (const peak of peaks) {
    const last = kept.length - 1;
    if (last < 0 || peak.value > 0 !== kept[last].value > 0) kept.push(peak);
    else if (Math.abs(peak.value) > height(last)) kept[last] = peak;
  }
  while (kept.length > count) {
    const last = kept.length - 1;
    const lowest = kept.reduce((best, _, k) => (height(k) < height(best) ? k : best), 0);
    if (kept.length === count + 1 || lowest === 0 || lowest === last)
      kept.splice(height(0) < height(last) ? 0 : last, 1);
    else kept.splice(height(lowest - 1) < height(lowest + 1) ? lowest - 1 : lowest, 2);
  }
  return kept;
}

/** The local extrema of the error of an approximation, sought on a grid that crowds where a reference does. */
export function errorPeaks(
  f: Expansion,
  values: Values,
  reference: readonly number[],
): { peaks: Peak[]; noise: number } {
  const [axis] = f.space.axes;
  const { left, right, breakpoints } = axis.domain;
  const noise = 8 * EPSILON * (Math.sqrt(reference.length) + coarseness(between(left, right))) * magnitude(f);
  const ends = [left, ...reference, right];
  const spread = tabulate(DENSITY * (ends.length - 1), (k) => {
    const gap = Math.floor(k / DENSITY);
    return ends[gap] + ((ends[gap + 1] - ends[gap]) * (k % DENSITY)) / DENSITY;
  });
  const error: Values = (x) => {
    const fitted = values(x);
    return realValues(f, x).map((y, k) => y - fitted[k]);
  };
  const grid = Float64Array.from(
    new Set([...breakpoints, ...axis.points(3 * gridSizesOf(f)[0] + 32), ...spread]),
  );
  return { peaks: peaksOf(error, grid.sort(), noise / 4), noise };
}

/** Chebyshev's extreme points but one, since a symmetric start would give level 0 for an even or odd function. */
export const firstReference = (interval: Interval, count: number): number[] =>
  Array.from({ length: count }, (_, k) => fromCanonical(interval, -Math.cos((k * Math.PI) / count)));

/** A best approximation, with its error and its last reference. */
export interface Best<A> {
  readonly approximation: A;
  readonly error: number;
  readonly reference: readonly number[];
}

/** Exchanges the reference for the peaks of the error, until they are level; or nothing, if that fails. */
export function exchange<A extends Levelled>(
  f: Expansion,
  start: readonly number[],
  levelled: (reference: readonly number[]) => A | undefined,
): Best<A> | undefined {
  let [reference, highest, setbacks] = [start, 0, 0];
  for (let round = 0; round < MOST_EXCHANGES; round++) {
    const approximation = levelled(reference);
    // In exact arithmetic the level only rises, but for a rational function without a solution of its full type.
    if (!approximation || (approximation.level < 0.9 * highest && ++setbacks > 4)) break;
    highest = Math.max(highest, approximation.level);
    const { peaks: all, noise } = errorPeaks(f, approximation.values, reference);
    const peaks = alternating(all, start.length);
    const worst = peaks.reduce((a, b) => (Math.abs(b.value) > Math.abs(a.value) ? b : a), {
      at: 0,
      value: 0,
    });
    // By de la Vallée Poussin's theorem, the least possible error lies between the level and the worst.
    if (
      Math.abs(worst.value) - approximation.level <=
      noise + (round > PATIENCE ? 1e-7 * approximation.level : 0)
    )
      return { approximation, error: Math.abs(worst.value), reference };
    const distances = reference.map((x) => Math.abs(x - worst.at));
    reference =
      peaks.length === start.length
        ? peaks.map(({ at }) => at)
        : reference.with(distances.indexOf(Math.min(...distances)), worst.at);
  }
  return undefined;
}
