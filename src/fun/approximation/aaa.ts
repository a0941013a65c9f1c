/**
 * Rational approximation by the AAA algorithm (Nakatsukasa, Sète and Trefethen 2018): interpolate at one more
 * point, where the error is worst, and choose the weights by linearised least squares on the other samples.
 */
import { sliceAlong } from "../../core/axes.js";
import { checkInteger, checkOptions, checkTolerance, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, zeros } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { toInterval } from "../../domains/interval.js";
import type { IntervalLike } from "../../domains/interval.js";
import { clearColumn } from "../../linalg/dense/householder.js";
import { column, norm, scaleColumns } from "../../linalg/dense/matrix.js";
import { svd } from "../../linalg/dense/svd.js";
import type { EntryOf, Numbers, Widened } from "../fun.js";
import { expansionOf } from "../object.js";
import { isFunction } from "../sampling.js";
import type { UserFunction } from "../sampling.js";
import type { Promote, Scalar } from "../types.js";
import { evaluator, polesOf, residueAt, toRational } from "./rational.js";
import type { Barycentric, Rational } from "./rational.js";

export type { Rational };

/** When a rational approximation is good enough. */
export interface AaaOptions {
  /** The accuracy wanted, relative to the largest sample. By default 1e-13, or up to 1e-11 if rounding allows no better. */
  readonly tolerance?: number;
  /** Stop at this degree, whatever the error is then. */
  readonly degree?: number;
}

interface Sample {
  readonly z: Complex;
  readonly value: Complex;
}

/** The samples to fit, given the support so far: the same object for the same point. A higher density checks a fit. */
type Sampler = (support: readonly Complex[], density: number) => readonly Sample[];

interface Fit {
  readonly chosen: readonly Sample[];
  readonly r: Barycentric;
  readonly error: number;
  /** The sample that is furthest off, of those not yet chosen. */
  readonly worst: Sample | undefined;
}

/** By default a fit aims at the first, and may stall in the function's own rounding errors below the second. */
const TOLERANCE = { aim: 1e-13, floor: 1e-11 };
const MOST_DEGREE = 150;
/** A fit that has had some digits, and gains none in this many steps, has reached the noise. */
const PATIENCE = 25;
const DENSITY = { fit: 3, check: 19 };
/** Samples that stay on an interval, so that a feature far from every support point is seen. */
const BACKGROUND = 256;

/** The weights that make the Loewner matrix (f_i - f_k)/(z_i - z_k) smallest: its last right singular vector. */
function barycentric(chosen: readonly Sample[], others: readonly Sample[]): Barycentric {
  const n = chosen.length;
  if (others.length === 0)
    return withWeights(
      chosen,
      chosen.map((_, k) => C.toComplex((-1) ** k)),
    );
  const isComplex = [chosen, others].some((list) =>
    list.some(({ z, value }) => z.im !== 0 || value.im !== 0),
  );
  const loewner = zeros([Math.max(others.length, n), n], isComplex);
  others.forEach(({ z, value }, i) =>
    chosen.forEach((point, k) => {
      const { re, im } = C.div(C.sub(value, point.value), C.sub(z, point.z));
      loewner.re[i * n + k] = re;
      if (loewner.im) loewner.im[i * n + k] = im;
    }),
  );
  // Columns differ hugely in size where points cluster, and scaling them keeps the small weights accurate.
  const units = chosen.map((_, k) => 1 / (norm(column(loewner, k)) || 1));
  const triangle = scaleColumns(loewner, units);
  for (let k = 0; k < n; k++) clearColumn(triangle, k, k);
  const last = column(svd(sliceAlong(triangle, 0, 0, n)).v, n - 1);
  const most = Math.max(...units);
  return withWeights(
    chosen,
    units.map((unit, k) => C.scale(C.toComplex(entryAt(last, k)), unit / most)),
  );
}

function withWeights(chosen: readonly Sample[], weights: readonly Complex[]): Barycentric {
  const used = chosen.filter((_, k) => !C.isZero(weights[k]));
  return {
    support: used.map(({ z }) => z),
    values: used.map(({ value }) => value),
    weights: weights.filter((w) => !C.isZero(w)),
  };
}

function judge(chosen: readonly Sample[], r: Barycentric, samples: readonly Sample[]): Fit {
  const at = evaluator(r);
  let [error, worst] = [0, { distance: -1, sample: undefined as Sample | undefined }];
  for (const sample of samples) {
    const miss = C.sub(at(sample.z), sample.value);
    const distance = C.isFinite(miss) ? C.abs(miss) : Infinity;
    error = Math.max(error, distance);
    if (distance > worst.distance && !chosen.includes(sample)) worst = { distance, sample };
  }
  return { chosen, r, error, worst: worst.sample };
}

/** The fit with a given support. One that meets the goal is judged on more samples. */
function fitOn(chosen: readonly Sample[], sampler: Sampler, goal: number): Fit {
  const support = chosen.map(({ z }) => z);
  const samples = sampler(support, DENSITY.fit);
  const others = samples.filter((sample) => !chosen.includes(sample));
  const fit = judge(chosen, barycentric(chosen, others), samples);
  return fit.error > goal ? fit : judge(chosen, fit.r, sampler(support, DENSITY.check));
}

/** Drops the support point beside each pole that a zero cancels, if the goal is still met without them. */
function withoutDoublets(fit: Fit, sampler: Sampler, goal: number): Fit {
  const spurious = polesOf(fit.r).flatMap((pole) => {
    const gaps = fit.chosen.map(({ z }) => C.abs(C.sub(z, pole)));
    const least = Math.min(...gaps);
    return C.abs(residueAt(fit.r, pole)) > goal * least ? [] : [gaps.indexOf(least)];
  });
  if (spurious.length === 0) return fit;
  const cleaned = fitOn(
    fit.chosen.filter((_, k) => !spurious.includes(k)),
    sampler,
    goal,
  );
  return cleaned.error <= goal ? cleaned : fit;
}

function approximate(sampler: Sampler, { tolerance, degree }: AaaOptions): Fit {
  const start = sampler([], DENSITY.fit);
  const size = start.reduce((most, { value }) => Math.max(most, C.abs(value)), 0);
  const goal = checkTolerance(tolerance ?? TOLERANCE.aim) * size;
  const most = degree === undefined ? MOST_DEGREE : checkInteger("degree", degree, 0, MOST_DEGREE);
  const mean = start.reduce((sum, { value }) => C.add(sum, C.scale(value, 1 / start.length)), C.ZERO);
  let fit = judge([], { support: [start[0].z], values: [mean], weights: [C.ONE] }, start);
  let best = fit;
  while (fit.chosen.length <= most) {
    const { chosen, worst } = fit;
    if (!worst) break;
    fit = fitOn([...chosen, worst], sampler, goal);
    if (fit.error <= goal) return withoutDoublets(fit, sampler, goal);
    if (fit.error < best.error || chosen.length === 0) best = fit;
    if (best.error < 1e-3 * size && chosen.length > best.chosen.length + PATIENCE) break;
  }
  best = fitOn(best.chosen, sampler, Infinity);
  if (degree !== undefined || (tolerance === undefined && best.error <= TOLERANCE.floor * size)) return best;
  return fail(
    "no-convergence",
    `aaa reached a relative error of ${(best.error / size).toExponential(1)} at degree ${best.chosen.length - 1}, and no better. ` +
      "The function may be noisy or have a jump. Give a larger tolerance, or a degree.",
  );
}

/** Samples that crowd wherever the support does, so that a singularity is followed down to any scale. */
function intervalSampler(f: UserFunction, where: unknown): Sampler {
  const interval = toInterval(where ?? expansionOf(f)?.space.domain ?? [-1, 1]);
  if (!interval.isBounded || interval.contour)
    refuse("The domain of aaa", "a bounded interval; on other sets, give values and points", where);
  const known = new Map<number, Sample>();
  const sampleAt = (x: number): Sample => {
    if (!known.has(x)) {
      const value = f(x);
      const what = `The value of the function at ${x}`;
      known.set(x, {
        z: C.toComplex(x),
        value: toList(what, [C.isScalar(value) ? value : refuse(what, "a number", value)])[0],
      });
    }
    return known.get(x) as Sample;
  };
  return (support, density) =>
    interval.pieces.flatMap(({ left, right }) => {
      const inside = support.map(({ re }) => re).filter((x) => x > left && x < right);
      const ends = [left, ...inside.sort((a, b) => a - b), right];
      const spread = (a: number, b: number, count: number): number[] =>
        Array.from({ length: count }, (_, k) => a + ((b - a) * k) / count);
      const between = ends.slice(1).flatMap((end, k) => spread(ends[k], end, density + 1));
      const background = spread(0, Math.PI, (BACKGROUND * (density + 1)) / 4).map(
        (angle) => left + (right - left) * Math.sin(angle / 2) ** 2,
      );
      return Array.from(new Set([...between, ...background, right]), sampleAt);
    });
}

function toList(what: string, numbers: unknown): Complex[] {
  const array = toNdArray(what, numbers);
  if (array.shape.length !== 1) refuse(what, "an array of numbers", numbers);
  return Array.from(array.re, (_, k) => C.toComplex(entryAt(array, k)));
}

function dataSampler(values: unknown, points: unknown): Sampler {
  const [fs, zs] = [toList("The values of aaa", values), toList("The points of aaa", points)];
  if (fs.length !== zs.length) refuse("The points of aaa", `as many as the ${fs.length} values`, points);
  if (new Set(zs.map(({ re, im }) => `${re} ${im}`)).size < zs.length)
    refuse("The points of aaa", "distinct", points);
  const samples = zs.map((z, k) => ({ z, value: fs[k] }));
  return () => samples;
}

/** A rational approximation to a function on an interval: by default a Fun's own, or else [-1, 1]. */
export function aaa<V extends Scalar>(
  f: (x: number) => V,
  domain?: IntervalLike,
  options?: AaaOptions,
): Rational<Widened<V> & Scalar>;
/** A rational approximation to values at real or complex points. */
export function aaa<A extends Numbers, B extends Numbers>(
  values: A,
  points: B,
  options?: AaaOptions,
): Rational<Promote<EntryOf<A>, EntryOf<B>> & Scalar>;
export function aaa(f: unknown, where?: unknown, options: AaaOptions = {}): unknown {
  checkOptions("aaa", options, ["tolerance", "degree"]);
  const sampler = isFunction(f) ? intervalSampler(f, where) : dataSampler(f, where);
  const { r, error } = approximate(sampler, options);
  const isReal = isFunction(f)
    ? typeof f(r.support[0].re) === "number"
    : [f, where].every((list) => !toNdArray("Data", list).im);
  return toRational(r, error, isReal);
}
