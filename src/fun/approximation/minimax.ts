/** Best approximation in the maximum norm, by polynomials and by rational functions. */
import { stack } from "../../core/axes.js";
import { checkInteger, checkSurplus, isList } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { vector } from "../../core/ndarray.js";
import { Interval, toCanonical } from "../../domains/interval.js";
import { lu } from "../../linalg/dense/lu.js";
import { aperiodicAxis, withAxes } from "../../spaces/tensor.js";
import { realValues } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import { toFun } from "../object.js";
import type { Fun } from "../types.js";
import { bestRational } from "./best-rational.js";
import { scalarOperand } from "./operands.js";
import { checkType, toRational } from "./rational.js";
import type { Rational } from "./rational.js";
import { exchange, firstReference, MOST_EXCHANGES } from "./remez.js";
import type { Levelled } from "./remez.js";

/** A best approximation, and the evidence that it is one. */
export interface Minimax {
  readonly polynomial: Fun;
  /** The greatest distance between the function and the polynomial. */
  readonly error: number;
  /** The degree + 2 points at which that distance is reached with alternating signs, unless it is only rounding. */
  readonly reference: readonly number[];
}

/** A best rational approximation, and the evidence that it is one. */
export interface RationalMinimax {
  readonly rational: Rational;
  /** The greatest distance between the function and the rational function. */
  readonly error: number;
  /** The points at which that distance is reached with alternating signs: m + n + 2, less any defect in both degrees. */
  readonly reference: readonly number[];
}

const MOST_DEGREE = 1000;

/** The polynomial p with f - p = ±h in turn at the points of a reference, and |h|. */
function levelled(
  f: Expansion,
  interval: Interval,
  reference: readonly number[],
): Levelled & { p: Expansion } {
  const [axis, n] = [aperiodicAxis(interval), reference.length];
  const rows = Array.from(toCanonical(interval, reference), (s, i) =>
    vector(axis.basisAt(s, n).re.with(n - 1, (-1) ** i)),
  );
  const { re } = lu(stack(rows)).solve(vector(realValues(f, reference)));
  const p = { space: withAxes(f.space, [axis]), coefficients: vector(re.slice(0, -1)) };
  return { p, values: (x) => realValues(p, x), level: Math.abs(re[n - 1]) };
}

const unsettled = (): never =>
  fail(
    "no-convergence",
    `minimax did not settle in ${MOST_EXCHANGES} exchanges. The Fun may have a jump; or try another degree.`,
  );

/** The polynomial of at most a given degree whose greatest distance from a real, continuous Fun is least. */
export function minimax(fun: Fun, degree: number): Minimax;
/** The same among rational functions whose numerator and denominator have at most the degrees [m, n]. */
export function minimax(fun: Fun, type: readonly [number, number]): RationalMinimax;
export function minimax(fun: Fun, degree: unknown, ...surplus: unknown[]): Minimax | RationalMinimax {
  checkSurplus("minimax", [fun, degree, ...surplus], 2);
  const f = scalarOperand("minimax", fun, { variables: 1, isReal: true, isBounded: true });
  const { left, right, boundary } = f.space.axes[0].domain;
  if (boundary.length > 2) fail("invalid-argument", "minimax needs a Fun on an interval without gaps.");
  const interval = Interval(left, right);
  if (isList(degree)) {
    const { approximation, error, reference } = bestRational(f, interval, checkType(degree)) ?? unsettled();
    const rational = toRational<number>(approximation.r, error, true, approximation.type);
    return Object.freeze({ rational, error, reference: Object.freeze(reference) });
  }
  const start = firstReference(interval, checkInteger("The degree", degree, 0, MOST_DEGREE) + 2);
  const { approximation, error, reference } =
    exchange(f, start, (points) => levelled(f, interval, points)) ?? unsettled();
  return Object.freeze({ polynomial: toFun(approximation.p), error, reference: Object.freeze(reference) });
}
