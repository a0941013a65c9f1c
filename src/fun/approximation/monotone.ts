/** Inverses of monotone functions. */
import { checkOptions } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { tabulate, vector } from "../../core/ndarray.js";
import { cutsOf } from "../../domains/cuts.js";
import { between, joined, reachOf } from "../../domains/interval.js";
import type { Interval } from "../../domains/interval.js";
import { aperiodicAxis } from "../../spaces/tensor.js";
import { checkFunOptions, fromSource } from "../building.js";
import { differentiate } from "../calculus.js";
import { approximate } from "../construct.js";
import type { FunOptions } from "../construct.js";
import { realValues, trim } from "../expansion.js";
import { Fun } from "../fun.js";
import { turningPoints } from "../local-extrema.js";
import { accuracyOf, withNoise } from "../noise.js";
import { toFun } from "../object.js";
import { piecesOf } from "../parts.js";
import type { Estimate } from "../probes.js";
import { isolatedRoots } from "../roots.js";
import { approximateInPieces } from "../splitting.js";
import { isSingular } from "../weights.js";
import { magnitude, scalarOperand } from "./operands.js";

/** Bisection halves an interval this often, which leaves less than the spacing of doubles at its ends. */
const HALVINGS = 56;

/** The points at which a monotone function takes some values, by bisection on all of them at once. */
export function preimages(
  f: (x: Float64Array) => Float64Array,
  { left, right }: Pick<Interval, "left" | "right">,
  targets: Float64Array,
  direction = 1,
): Float64Array {
  const [low, high] = [left, right].map((end) => targets.map(() => end));
  const middles = (): Float64Array => tabulate(targets.length, (k) => low[k] / 2 + high[k] / 2);
  for (let step = 0; step < HALVINGS; step++) {
    const x = middles();
    const y = f(x);
    for (let k = 0; k < x.length; k++) (direction * (y[k] - targets[k]) < 0 ? low : high)[k] = x[k];
  }
  return middles();
}

/** How an inverse is approximated: see `Fun`. */
export type InverseOptions = Pick<FunOptions, "tolerance" | "maxLength" | "length">;

/** The inverse of a continuous, strictly monotone Fun, on its range. */
export function inverse(fun: Fun, options: InverseOptions = {}): Fun {
  checkOptions("inverse", options, ["tolerance", "maxLength", "length"]);
  const f = scalarOperand("inverse", fun, { variables: 1, isReal: true, isBounded: true });
  const { domain } = f.space.axes[0];
  const noise = Math.max(100 * EPSILON * magnitude(f), 4 * accuracyOf(f).noise);
  const ends = piecesOf(f).map((piece) =>
    realValues(piece, [piece.space.axes[0].domain.left, piece.space.axes[0].domain.right]),
  );
  const [first, last] = [ends[0][0], ends[ends.length - 1][1]];
  const direction = Math.sign(last - first) || 1;
  const noInverse = (fault: string, at: number): never =>
    fail(
      "ill-posed",
      `The Fun has no inverse: it ${fault} x = ${format(at)}. Restrict it to where it is monotone.`,
    );
  const knots = turningPoints(withNoise(f, f.noise));
  const turn = knots.find(
    ({ value }, k) => direction * (knots[k + 1]?.value - value) < -noise && knots[k + 1].at > knots[k].at,
  );
  if (turn) noInverse("is not monotone near", turn.at);
  ends.forEach(([start, end], p) => {
    const { left, length } = domain.pieces[p];
    if (!Number.isFinite(end - start)) noInverse("is unbounded on the piece from", left);
    if (Math.abs(start - (ends[p - 1]?.[1] ?? start)) > noise) noInverse("jumps at", left);
    if (direction * (end - start) <= noise && length > 1e-5 * domain.length)
      noInverse("is constant from", left);
  });
  // Where the slope vanishes the inverse is singular, and the noise of a value moves its preimage furthest.
  const onGrid = ([y]: readonly Float64Array[]): Estimate => {
    const solve = (shift: number): Float64Array =>
      preimages(
        (x) => realValues(f, x),
        domain,
        y.map((value) => value + shift),
        direction,
      );
    const [x, low, high] = [0, -noise / 100, noise / 100].map(solve);
    return {
      ...vector(x),
      errors: x.map((_, i) => Math.abs(high[i] - low[i]) / 2 + EPSILON * reachOf(domain)),
    };
  };
  const range = between(Math.min(first, last), Math.max(first, last));
  const flat = options.length === undefined ? isolatedRoots(differentiate(f, [1])) : [];
  const isRegular = flat.length === 0 && !f.space.axes[0].pieces.some(isSingular);
  const cuts = [...realValues(f, [...domain.breakpoints, ...flat])].toSorted((a, b) => a - b);
  const [source, space] = [{ name: "The inverse", onGrid }, aperiodicAxis(joined(cutsOf(range, cuts)))];
  checkFunOptions(options);
  if (options.length !== undefined) return toFun(fromSource(source, space, true, options));
  return toFun(trim((isRegular ? approximate : approximateInPieces)(source, space, options)));
}
