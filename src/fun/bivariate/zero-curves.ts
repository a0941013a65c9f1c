/** The curves on which a function of two variables vanishes. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt, imaginaryPart, largest, realPart } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { between } from "../../domains/interval.js";
import { naturalAxis } from "../../spaces/tensor.js";
import { add, scale } from "../algebra.js";
import { polynomialPieces, scalarOperand } from "../approximation/operands.js";
import { interpolateData } from "../approximation/splines.js";
import { differentiate } from "../calculus.js";
import { approximate } from "../construct.js";
import { constant, fromComponents, sliceAt, trim, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { bulkOf, noiseOf, withNoise } from "../noise.js";
import { toFun } from "../object.js";
import { setDomain } from "../placement.js";
import type { Source } from "../probes.js";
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
/** Empirical: the accuracy of the first, smooth guess at a curve. */
const ROUGH = 1e-5;

/** A point on every curve: each one either reaches a side, or is closed and somewhere runs along the slant. */
function seedsOf(g: Expansion): Complex[] {
  const onLines = LINES.flatMap((at) =>
    [0, 1].flatMap((k) => {
      const slice = trim(sliceAt(g, k, at));
      const zeros = bulkOf(slice) > 16 * noiseOf(g) ? isolatedRoots(slice) : [];
      return zeros.map((t) => (k === 0 ? { re: at, im: t } : { re: t, im: at }));
    }),
  );
  const slope = add(differentiate(g, [1, 0]), scale(differentiate(g, [0, 1]), SLANT));
  const turns = largest(slope.coefficients) === 0 ? [] : commonZeros(toFun(g), toFun(slope));
  return [...onLines, ...turns.map(([re, im]) => ({ re, im }))];
}

/** A smooth parametrisation, nearly by arc length, of the curve through some points: a rough series, projected. */
function parametrised(set: ZeroSet, points: readonly Complex[], isClosed: boolean, noise: number): Expansion {
  const [space, [origin]] = [naturalAxis(between(-1, 1, { isPeriodic: isClosed })), points];
  const lengths = [0];
  points.slice(1).forEach((z, k) => lengths.push(lengths[k] + C.abs(C.sub(z, points[k]))));
  const knots = lengths.map((length) => (2 * length) / lengths[lengths.length - 1] - 1);
  const polygon = interpolateData(knots, points, { method: "linear" });
  const projected = (guess: (t: Float64Array) => NdArray, offset: Complex): Source => ({
    name: "A zero curve",
    onGrid([t]) {
      const near = guess(t);
      const found = Array.from(t, (_, i) => set.project(C.toComplex(entryAt(near, i))));
      const errors = Float64Array.from(found, (z) => noise / set.slopeAt(z));
      return {
        ...toNdArray(
          "A point",
          found.map((z) => C.sub(z, offset)),
        ),
        errors,
      };
    },
  });
  const rough = approximate(
    projected((t) => valuesOnGrid(polygon, [t]), origin),
    space,
    { tolerance: ROUGH },
  );
  // The guess is moved to meet both ends of an open curve, which lie on the sides.
  const misses = [0, 1].map((end) =>
    C.sub(points[end * (points.length - 1)], C.toComplex(entryAt(valuesOnGrid(rough, [[2 * end - 1]]), 0))),
  );
  const shift = toNdArray(
    "A point",
    isClosed
      ? [origin]
      : [C.scale(C.add(misses[1], misses[0]), 0.5), C.scale(C.sub(misses[1], misses[0]), 0.5)],
  );
  const guess = add(withNoise(rough, 0), { space, coefficients: shift });
  return approximate(
    projected((t) => valuesOnGrid(guess, [t]), C.ZERO),
    space,
  );
}

/** The curves of a series on the square, as complex functions. */
function curvesOn(g: Expansion): Expansion[] {
  const [set, traced] = [new ZeroSet(g), [] as Complex[][]];
  return seedsOf(g).flatMap((seed) => {
    if (set.slopeAt(seed) <= FLAT * bulkOf(g)) return [];
    if (traced.some((points) => points.slice(1).some((z, k) => set.isBetween(seed, points[k], z)))) return [];
    const heading = set.tangentAt(seed);
    const { points: onward, isClosed } = set.trace(seed, heading);
    const points = isClosed
      ? onward
      : [...set.trace(seed, C.scale(heading, -1)).points.toReversed(), ...onward.slice(1)];
    traced.push(points);
    return points.length > 1 ? [parametrised(set, points, isClosed, noiseOf(g) / 4)] : [];
  });
}

/**
 * The curves on which a real function on a rectangle changes sign, each as a Fun t ↦ [x, y] on [-1, 1]. A closed one
 * is periodic. Curves that cross run straight through one another, and an isolated zero is no curve.
 */
export function zeroCurves(fun: Fun<number, number[]> | LowRankFun): Fun<number[]>[] {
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
    return curvesOn(g).map(({ space, coefficients, noise }) => {
      const entries = [realPart(coefficients), imaginaryPart(coefficients)].map((part, k) => {
        const { domain } = piece.space.axes[k];
        return add(scale({ space, coefficients: part, noise }, domain.scale), constant(space, domain.shift));
      });
      return toFun<number[]>(fromComponents([2], entries));
    });
  });
}
