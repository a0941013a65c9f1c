/** Ranges of values, and the round numbers that mark them. */
import { fail } from "../core/errors.js";
import { tabulate } from "../core/ndarray.js";

/** The values at the two ends of an axis. */
export type Range = readonly [number, number];

export interface Axis {
  readonly label: string;
  readonly range: Range;
  readonly isLog?: boolean;
  /** Whether only whole numbers are marked. */
  readonly isCount?: boolean;
}

/** Values closer than this, relative to their size, differ by rounding alone. */
const FLAT = 1e-12;

/** The least and greatest finite entries of some lists; or [0, 0] if there are none. */
export function extent(lists: Iterable<Iterable<number>>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 0];
}

/** A range with a fraction of its length added at each end. A single value gets room too. */
export function padded([low, high]: Range, fraction: number): Range {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const room =
    high - low > FLAT * size && size > 1e-300 ? fraction * (high - low) : size > 1e-300 ? size / 2 : 1;
  if (!Number.isFinite(high + room - (low - room)))
    fail("limit", "The values span too much to draw. Scale them.");
  return [low - room, high + room];
}

/** A logarithmic axis around the positive entries of some lists. */
export function logAxis(label: string, lists: readonly Float64Array[]): Axis {
  const [low, high] = extent(lists.map((list) => list.map(Math.log10)));
  const room = 0.05 * Math.max(1, high - low);
  return { label, range: [10 ** Math.max(-320, low - room), 10 ** Math.min(308, high + room)], isLog: true };
}

/** The middles of equal cells that fill a range. */
export const centres = ([from, to]: Range, count: number): Float64Array =>
  tabulate(count, (k) => from + ((to - from) * (k + 0.5)) / count);

/** About `count` multiples, within a range, of 1, 2 or 5 times a power of ten. */
export function roundNumbers(range: Range, count: number, leastStep = 0): number[] {
  const [low, high] = extent([range]);
  const rough = Math.max(leastStep, (high - low) / count);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => 1.5 * factor * unit >= rough) ?? 10);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, k) => Number(((first + k) * step).toPrecision(15)));
}

export function ticksOf({ range, isLog, isCount }: Axis, count: number): number[] {
  if (!isLog) return roundNumbers(range, count, isCount ? 1 : 0);
  const powers = roundNumbers([Math.log10(range[0]), Math.log10(range[1])], count, 1);
  return powers.length > 1 ? powers.map((power) => Number(`1e${power}`)) : roundNumbers(range, count);
}

/** One style for all the ticks of an axis: plain if they are of moderate size, and else with an exponent. */
export function tickFormat(ticks: readonly number[]): (tick: number) => string {
  const [least, most] = extent([ticks.filter((tick) => tick !== 0).map(Math.abs)]);
  const isPlain = least >= 1e-3 && most < 1e5;
  return (tick) =>
    (isPlain || tick === 0 || tick === 1 ? String(tick) : tick.toExponential().replace("+", "")).replaceAll(
      "-",
      "−",
    );
}
