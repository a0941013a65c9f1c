/** The curves on which a function of two variables vanishes. */
import { checkSurplus } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, imaginaryPart, largest, realPart } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { between, fromCanonical } from "../../domains/interval.js";
import { naturalAxis } from "../../spaces/tensor.js";
import { add, scale } from "../algebra.js";
import { polynomialPieces, scalarOperand } from "../approximation/operands.js";
import { interpolateData } from "../approximation/splines.js";
import { differentiate } from "../calculus.js";
import { interpolate, tryApproximate } from "../construct.js";
import { constant, fromComponents, lengthsOf, sliceAt, trim, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { maximum } from "../extrema.js";
import { bulkOf, noiseOf } from "../noise.js";
import { toFun } from "../object.js";
import { setDomain } from "../placement.js";
import { quietly } from "../probes.js";
import type { Source } from "../probes.js";
import { restrict } from "../restriction.js";
import { isolatedRoots } from "../roots.js";
import type { Fun } from "../types.js";
import { commonZeros } from "./common-zeros.js";
import { lowRankExpansion } from "./low-rank.js";
import type { LowRankFun } from "./low-rank.js";
import { ZeroSet } from "./tracing.js";

/** The sides of the square, and lines just inside them, in case a side is itself a zero curve. */
const LINES = [-1, -0.9726, 0.9726, 1];
/** A direction that no straight zero curve is likely to have. */
const SLANT = 0.6180339887498949;
/** Empirical: a slope below this share of a function's size marks a crossing or an isolated zero, and starts no curve. */
const FLAT = 1e-7;
/** Empirical: a first, smooth guess at a curve need come no nearer than this share of its length. */
const NEAR = 1e-5;
const LONGEST = 4096;

/** Whether a function is zero all along the line on which coordinate k is fixed. */
const vanishesAlong = (g: Expansion, k: number, at: number): boolean =>
  bulkOf(sliceAt(g, k, at)) <= 16 * noiseOf(g);

const pointOn = (k: number, at: number, along: number): Complex =>
  k === 0 ? { re: at, im: along } : { re: along, im: at };

/**
 * A point on every curve: each one either reaches a side, or is closed and somewhere runs along the slant.
 * Where such points cannot be isolated, lines as dense as the series resolves are searched instead.
 */
function seedsOf(g: Expansion): Complex[] {
  const onLines = (lines: readonly number[]): Complex[] =>
    lines.flatMap((at) =>
      [0, 1].flatMap((k) =>
        vanishesAlong(g, k, at) ? [] : isolatedRoots(trim(sliceAt(g, k, at))).map((t) => pointOn(k, at, t)),
      ),
    );
  const slope = add(differentiate(g, [1, 0]), scale(differentiate(g, [0, 1]), SLANT));
  const turns = quietly(() => commonZeros(toFun(g), toFun(slope)))?.map(([re, im]) => ({ re, im }));
  return [
    ...onLines(LINES),
    ...(turns ?? onLines([...g.space.axes[0].points(4 * Math.max(...lengthsOf(g)) + 64)])),
  ];
}

/** A smooth parametrisation, nearly by arc length, of the curve through some points: a rough series, projected. */
function parametrised(set: ZeroSet, points: readonly Complex[], isClosed: boolean, noise: number): Expansion {
  const space = naturalAxis(between(-1, 1, { isPeriodic: isClosed }));
  const lengths = [0];
  points.slice(1).forEach((z, k) => lengths.push(lengths[k] + C.abs(C.sub(z, points[k]))));
  const knots = lengths.map((length) => (2 * length) / lengths[lengths.length - 1] - 1);
  const polygon = interpolateData(knots, points, { method: "linear" });
  const projected = (guess: Expansion): Source => ({
    name: "A zero curve",
    onGrid([t]) {
      const near = valuesOnGrid(guess, [t]);
      const found = Array.from(t, (_, i) => set.project(C.toComplex(entryAt(near, i))));
      const errors = Float64Array.from(found, (z) => noise / set.slopeAt(z));
      return {
        ...toNdArray("A point", found),
        errors,
      };
    },
  });
  /** The interpolant of some length, moved to meet both ends of an open curve, which lie on the sides. */
  const guessOf = (from: Expansion, length: number): Expansion => {
    const rough = interpolate(projected(from), space, [length]);
    const [first, last] = missesOf(rough, [0, points.length - 1]);
    const shift = isClosed ? [C.ZERO] : [C.add(last, first), C.sub(last, first)].map((z) => C.scale(z, 0.5));
    return add(rough, { space, coefficients: toNdArray("A point", shift) });
  };
  const missesOf = (f: Expansion, indices: readonly number[]): Complex[] => {
    const values = valuesOnGrid(f, [indices.map((k) => knots[k])]);
    return indices.map((k, i) => C.sub(points[k], C.toComplex(entryAt(values, i))));
  };
  // The steps of the trace show how near the guess must come, so as not to be projected onto another curve.
  const isNear = (miss: Complex, k: number): boolean =>
    C.abs(miss) <
    Math.max(0.1 * (lengths[k + 1] - lengths[k]) || Infinity, NEAR * lengths[lengths.length - 1]);
  let guess = guessOf(polygon, 9);
  for (
    let length = 17;
    length < LONGEST && !missesOf(guess, [...points.keys()]).every(isNear);
    length = 2 * length - 1
  )
    guess = guessOf(polygon, length);
  // Near a crossing the projection is smooth only to the square of the guess's error, so the guess is improved in turn.
  for (let length = 2 * lengthsOf(guess)[0] + 15; ; length = 2 * length - 1) {
    const found = tryApproximate(projected(guess), space, { maxLength: 4 * length });
    if ("coefficients" in found) return found;
    guess = length < LONGEST ? guessOf(guess, length) : fail("unresolved", found.reason());
  }
}

/** Empirical: the half width of the square on which a flat zero is examined. */
const AROUND = 0.01;

/** Whether a function is clear of its noise all round a point, which makes a zero there an isolated one. */
function isIsolated(g: Expansion, { re, im }: Complex): boolean {
  const sides = [re, im].map((at) => between(Math.max(-1, at - AROUND), Math.min(1, at + AROUND)));
  return sides.every(({ boundary }, k) =>
    boundary
      .filter((at) => Math.abs(at) < 1)
      .every((at) => {
        const line = restrict(sliceAt(g, k, at), 0, sides[1 - k]);
        return [1, -1].some((sign) => maximum(scale(line, sign)).value < -noiseOf(g));
      }),
  );
}

/** The curves of a series on the square, as complex functions. It reports any point at which it cannot see them. */
function curvesOn(g: Expansion, undecided: (z: Complex) => never): Expansion[] {
  const [set, traced] = [new ZeroSet(g), [] as Complex[][]];
  const sides = [0, 1].flatMap((k) =>
    [-1, 1].filter((at) => vanishesAlong(g, k, at)).map((at) => ({ k, at })),
  );
  const straight = sides.map(({ k, at }) => ({
    space: g.space.axes[0],
    coefficients: toNdArray("A side", [pointOn(k, at, 0), pointOn(k, 0, 1)]),
  }));
  for (const { k, at } of sides) if (vanishesAlong(g, k, at * LINES[2])) undecided(pointOn(k, at, 0));
  const flat: Complex[] = [];
  const inside = seedsOf(g).flatMap((seed) => {
    if (sides.some(({ k, at }) => Math.abs([seed.re, seed.im][k] - at) < 1e-6)) return [];
    if (set.slopeAt(seed) <= FLAT * bulkOf(g)) {
      flat.push(seed);
      return [];
    }
    if (traced.some((points) => points.slice(1).some((z, k) => set.isBetween(seed, points[k], z)))) return [];
    const heading = set.tangentAt(seed);
    const { points: onward, isClosed } = set.trace(seed, heading);
    const points = isClosed
      ? onward
      : [...set.trace(seed, C.scale(heading, -1)).points.toReversed(), ...onward.slice(1)];
    traced.push(points);
    return points.length > 1 ? [parametrised(set, points, isClosed, noiseOf(g) / 4)] : [];
  });
  // A flat zero is harmless where curves cross, or if it stands alone.
  const isCrossing = (z: Complex): boolean =>
    traced.some((points) => points.some((point) => C.abs(C.sub(point, z)) < 3 * AROUND));
  for (const z of flat) if (!isCrossing(z) && !isIsolated(g, z)) undecided(z);
  return [...straight, ...inside];
}

/**
 * The curves on which a real function on a rectangle is zero, each as a Fun t ↦ [x, y] on [-1, 1]. A closed one
 * is periodic. Curves that cross run straight through one another, and an isolated zero is no curve.
 */
export function zeroCurves(fun: Fun<number, number[]> | LowRankFun): Fun<number[]>[];
export function zeroCurves(fun: unknown, ...surplus: unknown[]): Fun<number[]>[] {
  checkSurplus("zeroCurves", [fun, ...surplus], 1);
  const lowRank = lowRankExpansion(fun);
  const f = scalarOperand("zeroCurves", lowRank ? toFun(lowRank) : fun, {
    variables: 2,
    isReal: true,
    isBounded: true,
  });
  if (largest(f.coefficients) === 0)
    fail("ill-posed", "The Fun is zero everywhere, so its zeros form no curves.");
  return polynomialPieces(f).flatMap((piece) => {
    const g = setDomain(scale(piece, 1 / largest(f.coefficients)), [between(-1, 1), between(-1, 1)]);
    const undecided = ({ re, im }: Complex): never => {
      const place = [re, im].map((s, k) => C.format(fromCanonical(piece.space.axes[k].domain, s)));
      return fail(
        "unresolved",
        `Near (${place.join(", ")}) the Fun is too flat for its zeros to be followed. Restrict it to a rectangle away from there, or divide out a repeated or a decaying factor.`,
      );
    };
    return curvesOn(g, undecided).map(({ space, coefficients, noise }) => {
      const entries = [realPart(coefficients), imaginaryPart(coefficients)].map((part, k) => {
        const { domain } = piece.space.axes[k];
        return add(scale({ space, coefficients: part, noise }, domain.scale), constant(space, domain.shift));
      });
      return toFun<number[]>(fromComponents([2], entries));
    });
  });
}
