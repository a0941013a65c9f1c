/** Remez's algorithm for rational functions, in barycentric form (Filip, Nakatsukasa, Trefethen and Beckermann 2018). */
import { stack } from "../../core/axes.js";
import { realPart, vector } from "../../core/ndarray.js";
import type { Interval } from "../../domains/interval.js";
import { eigen } from "../../linalg/dense/eigen.js";
import { columnsOf, multiply, multiplyAdjoint, scaleRows, transpose } from "../../linalg/dense/matrix.js";
import { qr } from "../../linalg/dense/qr.js";
import { realValues } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { polesOf, realBarycentric, realValuesOf } from "./rational.js";
import type { Barycentric, RationalType } from "./rational.js";
import { alternating, errorPeaks, exchange, firstReference } from "./remez.js";
import type { Best, Levelled } from "./remez.js";

interface LevelledRational extends Levelled {
  readonly r: Barycentric;
  readonly type: RationalType;
}

/** Some indices below a count, spread evenly. */
const spreadOver = (count: number, length: number): number[] =>
  Array.from({ length }, (_, k) => Math.floor(((k + 0.5) * count) / length));

/** log Π |x_i - x_j| over some points j other than i. Such products leave the range of doubles where points cluster. */
const logDistance = (x: readonly number[], i: number, others: readonly number[]): number =>
  others.reduce((sum, j) => (j === i ? sum : sum + Math.log(Math.abs(x[i] - x[j]))), 0);

function exponentials(logs: readonly number[]): Float64Array {
  const most = Math.max(...logs);
  return Float64Array.from(logs, (log) => Math.exp(log - most));
}

/**
 * The p/q with f - p/q = ±h in turn on a reference. With w the barycentric weights of the reference, (f ∓ h) q has
 * the degree m exactly if Σ w_i (f_i ∓ h) q_i s_i = 0 for all s of degree n. In a basis that is orthonormal for |w|
 * this is a symmetric eigenproblem for h, and at most one of its eigenvectors is a q without a change of sign.
 */
function levelled(f: Expansion, x: readonly number[], type: RationalType): LevelledRational | undefined {
  const [all, nodes] = [[...x.keys()], spreadOver(x.length, type[1] + 1)];
  if (all.some((i) => x[i] <= x[i - 1])) return undefined;
  const roots = all.map((i) => -logDistance(x, i, all) / 2);
  const lagrange = nodes.map((node) => {
    const others = nodes.filter((j) => j !== node);
    const sizes = exponentials(
      all.map((i) => (others.includes(i) ? -Infinity : roots[i] + logDistance(x, i, others))),
    );
    return vector(sizes.map((size, i) => size * (-1) ** others.filter((j) => j > i).length));
  });
  const [{ q }, y] = [qr(transpose(stack(lagrange))), realValues(f, x)];
  const { values: levels, right } = eigen(
    multiplyAdjoint(
      q,
      scaleRows(
        q,
        y.map((value, i) => (-1) ** i * value),
      ),
    ),
  );
  const denominators = columnsOf(multiply(q, realPart(right))).map(({ re }) => re);
  const k = denominators.findIndex((own) => own.every((value) => value / own[0] > 0));
  if (k < 0) return undefined;
  const support = spreadOver(x.length, Math.max(...type) + 1);
  const weights = exponentials(
    support.map((i) => Math.log(Math.abs(denominators[k][i])) - roots[i] - logDistance(x, i, support)),
  );
  const r = realBarycentric(
    support.map((i) => x[i]),
    support.map((i) => y[i] - (-1) ** i * levels[k].re),
    weights.map((weight, j) => (-1) ** j * weight),
  );
  return { r, type, values: (points) => realValuesOf(r, points), level: Math.abs(levels[k].re) };
}

/** A reference of another size, with its points distributed as those of a given one are. */
const stretched = (x: readonly number[], count: number): number[] =>
  Array.from({ length: count }, (_, k) => {
    const at = (k * (x.length - 1)) / (count - 1);
    const i = Math.min(x.length - 2, Math.floor(at));
    return Math.min(x[i + 1], x[i] + (at - i) * (x[i + 1] - x[i]));
  });

/** Empirical: peaks within this share of the highest count as level with it. */
const LEVEL = 1e-6;

/**
 * The best approximation of a type. The exchange converges only from a good start, so both degrees rise together, and
 * each reference comes from the one before. A lower type is best for this one too if its error alternates often enough.
 */
export function bestRational(
  f: Expansion,
  interval: Interval,
  [m, n]: RationalType,
): Best<LevelledRational> | undefined {
  const zero = realBarycentric([interval.left], [0], [1]);
  let best: Best<LevelledRational> = {
    approximation: { r: zero, type: [0, 0], values: (x) => x.map(() => 0), level: 0 },
    error: Infinity,
    reference: firstReference(interval, 2),
  };
  /** The points that prove the best so far to be best of all, given by how much both its degrees fall short. */
  const proof = (defect: number): Best<LevelledRational> | undefined => {
    const { peaks, noise } = errorPeaks(f, best.approximation.values, best.reference);
    const error = Math.max(0, ...peaks.map(({ value }) => Math.abs(value)));
    const highest = peaks.filter(({ value }) => Math.abs(value) >= (1 - LEVEL) * error - 2 * noise);
    const reference = alternating(highest, m + n + 2 - defect).map(({ at }) => at);
    return error <= 1.5 * noise || reference.length === m + n + 2 - defect
      ? { ...best, error, reference }
      : undefined;
  };
  let proven = proof(n);
  for (let defect = Math.min(m, n); defect >= 0 && !proven; defect--) {
    const [type, count] = [[m - defect, n - defect] as const, m + n + 2 - 2 * defect];
    /** An even or odd function has one peak more than its reference, and then the new one must not be symmetric. */
    const after = (known: Best<LevelledRational> | undefined): number[][] => {
      if (!known) return [];
      const peaks = errorPeaks(f, known.approximation.values, known.reference).peaks.map(({ at }) => at);
      return [
        stretched(known.reference, count),
        stretched(peaks, count + 1).slice(1),
        stretched(peaks, count),
      ];
    };
    function* starts(): Generator<readonly number[]> {
      yield* after(best);
      yield firstReference(interval, count);
      yield* after(exchange(f, firstReference(interval, count), (x) => levelled(f, x, [count - 2, 0])));
      if (defect === 0 && Math.abs(m - n) > 1)
        yield* after(bestRational(f, interval, m > n ? [m - 2, n] : [m, n - 2]));
    }
    for (const x of starts()) {
      const found =
        x.length === count && x.every(Number.isFinite)
          ? exchange(f, x, (points) => levelled(f, points, type))
          : undefined;
      if (!found || polesOf(found.approximation.r).some(({ re, im }) => im === 0 && interval.contains(re)))
        continue;
      best = found;
      proven = defect === 0 ? found : proof(defect);
      break;
    }
  }
  return proven;
}
