/** Linear differential equations with conditions, solved by adaptive QR. */
import { checkOptions, isList, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import { counted } from "../core/wording.js";
import { toExpansion, toFun } from "../fun/object.js";
import type { Fun, Scalar } from "../fun/types.js";
import type { DenseRows } from "../linalg/dense-rows.js";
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
import { checkAccuracy, factorSystem } from "./coupled/factor.js";
import type { AccuracyOptions, CoupledFactors } from "./coupled/factor.js";

export type { AccuracyOptions };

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

function conditionValues(given: unknown, count: number, text: string): NdArray {
  const what = `The right-hand side of ${text}`;
  const values = toNdArray(what, isScalar(given) ? Array.from({ length: count }, () => given) : given);
  return values.shape.length === 1 && sizeOf(values.shape) === count
    ? values
    : refuse(what, counted(count, "number"), given);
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

  type Factored = { rows: DenseRows[]; factors: CoupledFactors };
  const cache = new Map<string, Factored>();
  const factorOn = (space: AxisSpace): Factored => {
    let factored = cache.get(String(space));
    if (factored === undefined) {
      const rows = conditions.map((condition) => condition.on(space));
      const factors = factorSystem({
        spaces: [space],
        equations: [{ blocks: [equation.on(space)] }],
        conditions: rows.map((block) => ({ count: block.count, blocks: [block] })),
      });
      cache.set(String(space), (factored = { rows, factors }));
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
      const { rows, factors } = factorOn(space);
      const values = rows.map(({ count }, k) => conditionValues(sides[k], count, conditions[k].text));
      return toFun(
        factors.solve(
          { conditions: values, equations: [toExpansion(sides.at(-1), space)] },
          { ...defaults, ...accuracy },
        ).functions[0],
      );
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
