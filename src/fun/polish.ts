/** A zero that its series leaves blurred, held against the formula. */
import { magnitudes, tabulate } from "../core/ndarray.js";
import type { Interval } from "../domains/interval.js";
import type { Expansion } from "./expansion.js";
import { accuracyOf } from "./noise.js";
import { pullBack } from "./parts.js";
import type { Stretch } from "./patches.js";
import type { Estimate } from "./probes.js";
import { sizesAt } from "./series-roots.js";

type Sampler = (x: Float64Array) => Estimate;

/** The constants here are empirical. A formula is looked at in steps of this share of the domain. */
const STEP = 2 ** -32;
/** A value stands clear of its estimated error at this many times it. */
const CLEAR = 16;
const [SAMPLES, ROUNDS] = [17, 16];

const gridOf = ([from, to]: Stretch, count: number): Float64Array =>
  tabulate(count, (k) => Math.min(to, from + ((to - from) * k) / (count - 1)));

/** The sizes of some values, if all are clear of their errors and of one sign. */
function clearSizes(values: Estimate): Float64Array | undefined {
  const { re, im, errors } = values;
  const sizes = magnitudes(values);
  const isClear = (size: number, k: number): boolean =>
    size > CLEAR * (errors?.[k] ?? 0) && (im !== null || re[k] > 0 === re[0] > 0);
  return sizes.every(isClear) ? sizes : undefined;
}

/** Whether sizes rise or fall steadily, as rounding errors do not. */
function isSteady(sizes: Float64Array): boolean {
  const steps = sizes.slice(1).map((size, k) => size - sizes[k]);
  return steps.slice(1).every((step, k) => Math.abs(Math.log(step / steps[k])) < 1);
}

/** Where a formula is least in size on a stretch, by grids that close in. Underflow leaves a run of such points. */
function lowest(at: Sampler, stretch: Stretch): number {
  for (let round = 0; ; round++) {
    const x = gridOf(stretch, SAMPLES);
    const sizes = magnitudes(at(x)).map((size) => (Number.isNaN(size) ? Infinity : size));
    const least = Math.min(...sizes);
    const [first, last] = [sizes.indexOf(least), sizes.lastIndexOf(least)];
    if (round === ROUNDS || last - first > 4) return x[(first + last) >> 1];
    stretch = [x[Math.max(0, first - 1)], x[Math.min(SAMPLES - 1, last + 1)]];
  }
}

/**
 * The place of a zero that a series puts at a point of a stretch; or nothing, if the formula does not dip there.
 * A formula may hide a cancellation, and then knows less than the series: so it moves the zero only if it is smooth.
 */
function placed(at: Sampler, domain: Interval, zero: number, stretch: Stretch): number | undefined {
  const step = STEP * Math.max(domain.isBounded ? domain.length : 0, Math.abs(zero));
  const widened = ([from, to]: Stretch): Stretch => [
    Math.max(domain.left, from - 2 * step),
    Math.min(domain.right, to + 2 * step),
  ];
  /** The sizes around a point, if the least is above some share of the greatest. */
  const beside = (x: number, share: number): Float64Array | undefined => {
    const sizes = clearSizes(at(gridOf(widened([x, x]), 5)));
    return sizes && Math.min(...sizes) > share * Math.max(...sizes) ? sizes : undefined;
  };
  const near = beside(zero, 0.02);
  if (!near) return zero;
  const across = clearSizes(at(gridOf(widened(stretch), SAMPLES)));
  const best = lowest(at, widened(stretch));
  const there = beside(best, 0.75);
  if (there && across && Math.min(...there) > 0.5 * Math.max(...across)) return undefined;
  if (!isSteady(near)) return zero;
  const isAtEnd = domain.boundary.some((end) => Math.abs(best - end) <= step);
  return there && across && isAtEnd ? undefined : best;
}

/** The zero as the formula of a function places it, in a list that is empty if it is none. */
export function polished(f: Expansion, at: Sampler, zero: number, stretch: Stretch): number[] {
  const found = placed(at, pullBack(f).space.axes[0].domain, zero, stretch);
  // Beside a pole the errors may be as large as the values, which are then far from small.
  return found === undefined || sizesAt(pullBack(f), [found])[0] > accuracyOf(f).size ? [] : [found];
}
