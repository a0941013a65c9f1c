/** Inverses of monotone functions. */
import { checkOptions } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { tabulate } from "../../core/ndarray.js";
import type { Interval } from "../../domains/interval.js";
import { differentiate } from "../calculus.js";
import type { FunOptions } from "../construct.js";
import { lengthsOf } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { Fun } from "../fun.js";
import { roots } from "../roots.js";
import { magnitude, polynomialPieces, realValues, scalarOperand } from "./operands.js";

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

/** The values of a polynomial at its ends, and at every point between them where it may turn. */
function turningValues(p: Expansion): { at: number; value: number }[] {
  const { left, right } = p.space.axes[0].domain;
  const points = [left, ...(lengthsOf(p)[0] > 2 ? roots(differentiate(p, [1])) : []), right];
  return Array.from(realValues(p, points), (value, k) => ({ at: points[k], value }));
}

/** Where the slope vanishes the inverse is singular, and no series resolves it. */
function checkSlope(p: Expansion): void {
  const [at] = lengthsOf(p)[0] > 2 ? roots(differentiate(p, [1])) : [];
  if (at === undefined) return;
  fail(
    "ill-posed",
    `The Fun has slope 0 at x = ${format(at)}, so its inverse is singular there. Restrict it, or give the option length.`,
  );
}

/** How an inverse is approximated: see `Fun`. */
export type InverseOptions = Pick<FunOptions, "tolerance" | "maxLength" | "length">;

/** The inverse of a continuous, strictly monotone Fun, on its range. */
export function inverse(fun: Fun, options: InverseOptions = {}): Fun {
  checkOptions("inverse", options, ["tolerance", "maxLength", "length"]);
  const f = scalarOperand("inverse", fun, { variables: 1, isReal: true, isBounded: true });
  const pieces = polynomialPieces(f);
  const profiles = pieces.map(turningValues);
  const ends = [profiles[0][0].value, ...profiles.map((profile) => profile[profile.length - 1].value)];
  const direction = Math.sign(ends[ends.length - 1] - ends[0]);
  const noise = 100 * EPSILON * magnitude(f);
  const noInverse = (fault: string, at: number): never =>
    fail(
      "ill-posed",
      `The Fun has no inverse: it ${fault} x = ${format(at)}. Restrict it to where it is monotone.`,
    );
  profiles.forEach((profile, p) => {
    const turn = profile.find(
      ({ value }, k) => k + 1 < profile.length && (direction || 1) * (profile[k + 1].value - value) < -noise,
    );
    if (turn) noInverse("is not monotone near", turn.at);
    if (Math.abs(profile[0].value - ends[p]) > noise) noInverse("jumps at", profile[0].at);
    if (direction * (ends[p + 1] - ends[p]) <= noise) noInverse("is constant from", profile[0].at);
  });
  if (options.length === undefined) pieces.forEach(checkSlope);
  const solve = (y: number): number => {
    const p = pieces.findLast((_, k) => direction * (y - ends[k]) >= 0) ?? pieces[0];
    return preimages((x) => realValues(p, x), p.space.axes[0].domain, Float64Array.of(y), direction)[0];
  };
  return Fun(solve, direction > 0 ? ends : ends.toReversed(), options);
}
