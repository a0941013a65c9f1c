/** Linear differential equations with conditions, solved by adaptive QR. */
import { concatenate, sliceAlong } from "../core/axes.js";
import { checkInteger, checkOptions, checkTolerance, isList, refuse } from "../core/checks.js";
import { abs, isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { counted } from "../core/wording.js";
import { convert } from "../fun/conversion.js";
import { trim } from "../fun/expansion.js";
import { toExpansion, toFun } from "../fun/object.js";
import type { Fun, Scalar } from "../fun/types.js";
import { adaptiveQr } from "../linalg/adaptive-qr.js";
import type { AdaptiveQr } from "../linalg/adaptive-qr.js";
import { widthOf } from "../linalg/banded.js";
import { stackRows } from "../linalg/dense-rows.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { Action } from "../operators/action.js";
import {
  cluesOf,
  DEFAULT_SPACE,
  functionalRecipe,
  isFunctional,
  operatorRecipe,
} from "../operators/object.js";
import { inferSpace, pooled } from "../operators/recipe.js";
import type { Functional, Operator } from "../operators/types.js";
import type { AxisSpace } from "../spaces/space.js";
import { toAxis } from "../spaces/tensor.js";
import type { AxisLike } from "../spaces/tensor.js";

/** How far an adaptive solve goes. */
export interface AccuracyOptions {
  /** The residual to reach, relative to the right-hand side. By default, machine precision. */
  readonly tolerance?: number;
  /** The most coefficients to try. */
  readonly maxLength?: number;
}

export interface SolveOptions extends AccuracyOptions {
  /** The space of the solution. By default it is inferred from the Funs involved, or is Chebyshev on [-1, 1]. */
  readonly space?: AxisLike;
}

/** Conditions first and the equation last; or an equation alone. */
export type System =
  Operator<Scalar> | readonly (Functional<Scalar> | Operator<Scalar> | Fun<Scalar> | Scalar)[];

/** One right-hand side for each part of a system. A number serves for every value of a condition. */
export type RightHandSides = Fun<Scalar> | Scalar | readonly (Fun<Scalar> | Scalar | ArrayLike<Scalar>)[];

/** Complex if anything in T is, and otherwise number. */
export type ScalarIn<T> = [ComplexIn<T>] extends [never] ? number : Complex;

type ComplexIn<T> = T extends Complex
  ? Complex
  : T extends (...point: number[]) => infer V
    ? Extract<V, Complex>
    : T extends readonly (infer E)[]
      ? ComplexIn<E>
      : T extends Operator<infer V> | Functional<infer V>
        ? Extract<V, Complex>
        : never;

/** The QR factors of a system, which grow as far as each solve needs and are kept for the next. */
export interface Factorisation<S extends System = System> {
  solve<const B extends RightHandSides>(rightHandSides: B, options?: AccuracyOptions): Fun<ScalarIn<S | B>>;
}

const MAX_LENGTH = 2 ** 22;
/** The default maxLength is lowered for wide bands to keep within this many operations: a few seconds' work. */
const MAX_WORK = 4e9;
/** A solve that amplifies rounding errors more than this has hardly a digit to trust. */
const MAX_AMPLIFICATION = 1e12;
/** Columns in which to look for a solution of the homogeneous problem, however short the solution sought. */
const LEAST_PROBE = 64;
/** The relative residual up to which a gauge's surplus equation counts as satisfied. */
const CONSISTENT = 1e-12;

const isSingular = (factors: AdaptiveQr, length: number): boolean =>
  !(factors.amplification(length) <= MAX_AMPLIFICATION);

function checkRegular(factors: AdaptiveQr, length: number): void {
  if (!isSingular(factors, length)) return;
  fail(
    "ill-posed",
    "The problem is singular to working precision: it has a nonzero solution with zero right-hand sides, so its own " +
      "is missing or not unique. Add or change a condition.",
  );
}

const conditionsNeeded = ({ domain: space, order }: Action): number => (space.domain.isPeriodic ? 0 : order);

/** Whether the leading coefficient vanishes at an end, where regularity can stand in for a condition. */
function hasSingularEnd({ domain: space, leading }: Action): boolean {
  const size = Math.max(...space.points(8).map((x) => abs(leading(x))));
  return space.domain.boundary.some((x) => abs(leading(x)) <= 100 * EPSILON * size);
}

/** An equation of order m needs m conditions. More may follow only as gauges, to fix what the first leave free. */
function checkConditionCount(action: Action, conditions: DenseRows): void {
  const { order, domain: space, matrix } = action;
  const needed = conditionsNeeded(action);
  if (conditions.count === needed || (conditions.count < needed && hasSingularEnd(action))) return;
  if (conditions.count > needed) {
    const count = conditions.count - 1;
    const allButLast = {
      ...conditions,
      count,
      columns: (n: number) => sliceAlong(conditions.columns(n), 0, 0, count),
    };
    if (isSingular(adaptiveQr(allButLast, matrix), 4 * LEAST_PROBE)) return;
  }
  fail(
    "ill-posed",
    `An equation of order ${order} on ${String(space)} needs ${counted(needed, "condition")}, but has ${conditions.count}. ` +
      `${conditions.count < needed ? "Add" : "Remove"} ${Math.abs(needed - conditions.count)}.`,
  );
}

function conditionValues(given: unknown, count: number, text: string): NdArray {
  const what = `The right-hand side of ${text}`;
  const values = toNdArray(what, isScalar(given) ? Array.from({ length: count }, () => given) : given);
  return values.shape.length === 1 && sizeOf(values.shape) === count
    ? values
    : refuse(what, counted(count, "number"), given);
}

function checkAccuracy({ tolerance, maxLength }: AccuracyOptions): void {
  if (tolerance !== undefined) checkTolerance(tolerance);
  if (maxLength !== undefined) checkInteger("maxLength", maxLength, 1);
}

/** Factors a system once, to solve it for many right-hand sides. */
export function qr<const S extends System>(system: S, options: SolveOptions = {}): Factorisation<S> {
  checkOptions("solve", options, ["space", "tolerance", "maxLength"]);
  checkAccuracy(options);
  const defaults = { tolerance: options.tolerance, maxLength: options.maxLength };
  const parts: readonly unknown[] = isList(system) ? Array.from(system) : [system];
  if (parts.length === 0 || isFunctional(parts.at(-1))) {
    fail(
      "invalid-argument",
      "A system lists its conditions first and its equation last, as in [Dirichlet(), L].",
    );
  }
  const [conditions, equation] = [parts.slice(0, -1).map(functionalRecipe), operatorRecipe(parts.at(-1))];
  const found = pooled([...conditions, equation].map((recipe) => recipe.clues));
  const clues =
    options.space === undefined ? found : { ...found, space: toAxis("The space of a solve", options.space) };

  type Factored = { action: Action; rows: DenseRows[]; factors: AdaptiveQr };
  const cache = new Map<string, Factored>();
  const factorOn = (space: AxisSpace): Factored => {
    let factored = cache.get(String(space));
    if (factored === undefined) {
      const [action, rows] = [equation.on(space), conditions.map((condition) => condition.on(space))];
      checkConditionCount(action, stackRows(rows));
      factored = { action, rows, factors: adaptiveQr(stackRows(rows), action.matrix) };
      checkRegular(factored.factors, LEAST_PROBE);
      cache.set(String(space), factored);
    }
    return factored;
  };
  if (clues.space) factorOn(clues.space);

  return Object.freeze({
    solve<V extends Scalar>(given: RightHandSides, accuracy: AccuracyOptions = {}): Fun<V> {
      checkOptions("solve", accuracy, ["tolerance", "maxLength"]);
      checkAccuracy(accuracy);
      const sides: readonly unknown[] = isList(given) ? Array.from(given) : [given];
      if (sides.length !== parts.length) {
        fail(
          "invalid-argument",
          `The system has ${counted(parts.length, "part")} but ${counted(sides.length, "right-hand side")}. Give one for each.`,
        );
      }
      const space =
        inferSpace({ ...pooled([clues, cluesOf(sides.at(-1))]), space: clues.space }) ?? DEFAULT_SPACE;
      const { action, rows, factors } = factorOn(space);
      const b = concatenate([
        ...rows.map(({ count }, k) => conditionValues(sides[k], count, conditions[k].text)),
        convert(toExpansion(sides.at(-1), action.range), action.range).coefficients,
      ]);
      const tolerance = accuracy.tolerance ?? defaults.tolerance ?? EPSILON;
      const affordable = Math.max(2 * b.re.length, Math.ceil(MAX_WORK / widthOf(action.matrix) ** 2));
      const maxLength = accuracy.maxLength ?? defaults.maxLength ?? Math.min(MAX_LENGTH, affordable);
      const hasSurplus = stackRows(rows).count > conditionsNeeded(action);
      const { x, residual } = factors.solve(b, { tolerance, maxLength, hasSurplus });
      if (x.re.length > LEAST_PROBE) checkRegular(factors, x.re.length);
      if (!(residual <= Math.max(tolerance, hasSurplus ? CONSISTENT : 0))) {
        if (x.re.length < maxLength) {
          fail(
            "ill-posed",
            "No function satisfies both the equation and all its conditions. Check the right-hand sides.",
          );
        }
        fail(
          "unresolved",
          `The solution is not resolved by ${maxLength} coefficients: the relative residual is ${residual.toExponential(1)}. ` +
            "It may be singular. Try the options maxLength and tolerance.",
        );
      }
      return toFun(trim({ space, coefficients: x }));
    },
  });
}

/** Solves a linear differential equation with its conditions, choosing the number of coefficients itself. */
export function solve<const S extends System, const B extends RightHandSides>(
  system: S,
  rightHandSides: B,
  options: SolveOptions = {},
): Fun<ScalarIn<S | B>> {
  return qr(system, options).solve(rightHandSides);
}
