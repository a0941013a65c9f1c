/** The leading term of a scalar function at an end, found from samples that close in on it. */
import { sliceAlong } from "../core/axes.js";
import * as C from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { EPSILON } from "../core/limits.js";
import { entryAt, largest, magnitudes, scaled, singleton, tabulate, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import type { Interval } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { chartOf } from "../spaces/mapped.js";
import type { AxisSpace } from "../spaces/space.js";
import type { Space } from "../spaces/space.js";
import { aperiodicAxis } from "../spaces/tensor.js";
import { unweighted, withWeight } from "../spaces/weighted.js";
import type { Ends } from "../spaces/weighted.js";
import { tryApproximate } from "./construct.js";
import type { FunOptions } from "./construct.js";
import { trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { bulkOf, noiseOf } from "./noise.js";
import { joinTerms, relabel, remapped, unmapped } from "./parts.js";
import { quietly } from "./probes.js";
import type { Estimate, Source } from "./probes.js";

/** A function that is a constant plus about d^power, for the distance d to an end, or 1/|x| at infinity. */
export interface Germ {
  /** A power of 0 stands for log d. */
  readonly power: number;
  /** How far the power may be off. It is 0 for a simple fraction that the samples bear out. */
  readonly doubt: number;
}

/** Each distance is this share of the one before. A power of two keeps them exact. */
const RATIO = 4;
const MOST_STEPS = 64;
/** Empirical: successive estimates of a power that agree this well show a power law. */
const STEADY = 2e-2;
const LARGEST_DENOMINATOR = 100;

/** The simplest fraction within some distance of a number, if it is too simple to be there by chance. */
function plainFraction(x: number, distance: number): number | undefined {
  for (let q = 1; q <= LARGEST_DENOMINATOR && distance * q * q < 1e-3; q++)
    if (Math.abs(Math.round(x * q) / q - x) <= distance) return Math.round(x * q) / q + 0;
  return undefined;
}

/** Points of an unbroken interval, each a quarter as far from an end as the one before, for as long as rounding allows. */
export function approaching(part: Interval, end: number): Float64Array {
  const inward = end === part.left ? 1 : -1;
  if (!Number.isFinite(end))
    return tabulate(MOST_STEPS, (k) => part.shift - inward * Math.abs(part.scale) * RATIO ** (k + 1));
  const first = 2 ** Math.floor(Math.log2(Math.abs(part.scale)));
  return tabulate(MOST_STEPS, (k) => end + inward * first * RATIO ** -k).filter(
    (x) => Math.abs(x - end) > 4 * EPSILON * Math.abs(end) + 1e-300,
  );
}

/**
 * Differences of successive samples are free of the constant, and fall by the factor 4^power. Of the estimates that
 * agree with the last steady one, which is nearest to the end, that with the least doubt is taken.
 */
export function germOf({ onGrid }: Source, part: Interval, end: number): Germ | undefined {
  const x = approaching(part, end);
  const values = x.length > 3 ? quietly(() => onGrid([x])) : undefined;
  if (values?.shape.length !== 1) return undefined;
  const at = (k: number): C.Complex => C.toComplex(entryAt(values, k));
  const step = (k: number): C.Complex => C.sub(at(k), at(k + 1));
  // The singular point itself is known only to rounding.
  const error = (k: number): number =>
    (values.errors?.[k] ?? 0) +
    EPSILON * (C.abs(at(k)) + C.abs(step(k - 1)) * (Math.abs(end / (x[k] - end)) || 0));
  const power = (k: number): number => Math.log(C.div(step(k), step(k + 1)).re) / Math.log(RATIO);
  const steady = Array.from(x.subarray(3), (_, k) => ({
    power: power(k + 1),
    doubt: Math.abs(power(k + 1) - power(k)) + (4 * (error(k + 2) + error(k + 3))) / C.abs(step(k + 2)),
  })).filter(({ doubt }) => doubt < STEADY);
  const last = steady.at(-1);
  if (!last) return undefined;
  const best = steady
    .filter((germ) => Math.abs(germ.power - last.power) <= 2 * last.doubt)
    .reduce((a, b) => (b.doubt <= a.doubt ? b : a));
  const plain = plainFraction(best.power, 4 * best.doubt + 8 * EPSILON);
  return plain === undefined ? best : { power: plain, doubt: 0 };
}

/** The space of a weight that is singular at one end of a part, times polynomials. A ray has it at infinity. */
function weightedAxis(part: Interval, end: number, power: number): AxisSpace {
  const plain = aperiodicAxis(part);
  const at = (value: number): Ends => (end === part.left && part.isBounded ? [value, 0] : [0, value]);
  const weight = power === 0 ? { powers: at(0), logs: at(1) } : { powers: at(power) };
  return remapped(plain, withWeight(weight, chartOf(plain) ? plain.parts[0] : plain));
}

/** A constant plus a series in a weighted space. */
function plusConstant(f: Expansion, value: NdArray): Expansion {
  if (largest(value) === 0) return f;
  const [axis] = f.space.axes;
  const base = unmapped(f);
  const constant = relabel({ space: f.space, coefficients: value }, 0, unweighted(base.space.axes[0]));
  const sum = joinTerms([constant, base]);
  return relabel(sum, 0, remapped(axis, sum.space.axes[0]));
}

/** The limit at an end, by Richardson's extrapolation from the two samples nearest to it. It is 0 if errors allow that. */
function limitOf({ onGrid }: Source, part: Interval, end: number, power: number): NdArray {
  const values = onGrid([approaching(part, end).slice(-2)]);
  const [before, last] = [0, 1].map((k) => sliceAlong(values, 0, k, 1));
  const rest = scaled(addScaled(before, -1, last), 1 / (RATIO ** power - 1));
  const limit = addScaled(last, -1, rest);
  return largest(limit) > 0.05 * largest(rest) + 2 * (values.errors?.[1] ?? 0) ? limit : zeros([1]);
}

/** Empirical: dividing by a weight magnifies errors, and the smooth factor may have no more than this share of noise. */
const NOISIEST = 1e-11;

/** A function as its limit plus the power of its germ times a series, if that resolves it. */
export function fitGerm(
  source: Source,
  space: Space,
  end: number,
  { power }: Germ,
  options: FunOptions,
): Expansion | undefined {
  const [{ domain }] = space.axes;
  const axis = weightedAxis(domain, end, power);
  const limit = power > 0 ? limitOf(source, domain, end, power) : zeros([1]);
  const onGrid = ([x]: readonly Float64Array[]): Estimate => {
    const [values, weights] = [source.onGrid([x]), axis.valuesAt(singleton(1, 1), 0, x, true)];
    const sizes = magnitudes(values);
    const blur = (i: number): number =>
      domain.isBounded ? (sizes[i] * Math.abs(end / (x[i] - end))) / 4 : 0;
    const errors = weights.re.map(
      (weight, i) => ((values.errors?.[i] ?? 0) + EPSILON * (largest(limit) + blur(i))) / weight,
    );
    return { ...apply(BINARY.div, apply(BINARY.add, values, scaled(limit, -1)), weights), errors };
  };
  const found = quietly(() => tryApproximate({ name: source.name, onGrid }, space, options));
  if (!found || "reason" in found) return undefined;
  // Towards a pole the factor's value at the end is all that counts, however large it is elsewhere.
  const size =
    power < 0 && domain.isBounded
      ? Math.min(bulkOf(found), 4 * largest(valuesOnGrid(found, [[end]])))
      : Math.max(bulkOf(found), options.scale ?? 0);
  if (noiseOf(found) > Math.max(NOISIEST, 8 * (options.tolerance ?? 0)) * size) return undefined;
  return plusConstant(relabel(trim(found), 0, axis), limit);
}

/** On a part too near its end to resolve, the constant and the multiple of the weight that match two samples. */
export function matchGerm(source: Source, space: Space, end: number, { power, doubt }: Germ): Expansion {
  const [{ domain }] = space.axes;
  const axis = weightedAxis(domain, end, power);
  const x = approaching(domain, end).slice(0, 3);
  const [values, weights] = [source.onGrid([x]), axis.valuesAt(singleton(1, 1), 0, x, true).re];
  const [first, second, third] = [0, 1, 2].map((k) => sliceAlong(values, 0, k, 1));
  const limit = power > 0 ? limitOf(source, domain, end, power) : undefined;
  const factor = limit
    ? scaled(addScaled(first, -1, limit), 1 / weights[0])
    : scaled(addScaled(first, -1, second), 1 / (weights[0] - weights[1]));
  // Most of the integral of d^p lies where log d is about -1/(p + 1), and an error in p is magnified by as much.
  const offset = limit ?? addScaled(first, -weights[0], factor);
  const miss = largest(addScaled(addScaled(third, -1, offset), -weights[2], factor)) / Math.abs(weights[2]);
  const noise = largest(factor) * Math.min(1, doubt / Math.min(1, Math.abs(power + 1)) || 0) + (miss || 0);
  return plusConstant(relabel({ space, coefficients: factor, noise }, 0, axis), offset);
}
