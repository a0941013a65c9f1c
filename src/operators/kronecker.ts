/** Operators and functionals in several variables that are products of one for each axis. */
import { checkInteger } from "../core/checks.js";
import { fail } from "../core/errors.js";
import type { Scalar } from "../fun/types.js";
import type { Space } from "../spaces/space.js";
import { spaceOf, TensorSpace, toAxis } from "../spaces/tensor.js";
import type { Action } from "./action.js";
import { chooseSpace, inferSpace } from "./inference.js";
import { functionalRecipe, isFunctional, operatorRecipe, toFunctional, toOperator } from "./object.js";
import { adjointOf, brief } from "./recipe.js";
import type { UnboundOperator } from "./recipe.js";
import { termsAfter } from "./terms.js";
import type { Step, Term } from "./terms.js";
import type { Functional, Operator, OperatorLike, ScalarIn } from "./types.js";

/** The terms of a factor along axis k of a space. */
function termsAlong(factor: UnboundOperator<unknown>, { axes, names }: Space, k: number): Term[][] {
  const moved = (step: Step): Step => (step.kind === "multiplication" ? step : { ...step, axis: k });
  return factor
    .terms(spaceOf([axes[k]], [names[k]]))
    .map((terms) => terms.map(({ weight, steps }) => ({ weight, steps: steps.map(moved) })));
}

function productOf(text: string, factors: readonly UnboundOperator<unknown>[]): UnboundOperator<never> {
  checkInteger(`The number of axes of ${text}`, factors.length, 2, 3);
  const all = factors.map(({ constraints }) => constraints);
  const whole = TensorSpace(
    ...all.map((constraints) => toAxis(`The space of a factor of ${text}`, chooseSpace(constraints))),
  );
  const mismatch = (space: Space): never =>
    fail(
      "incompatible",
      `${text} acts in ${factors.length} variables, and ${String(space)} has ${space.axes.length}.`,
    );
  return {
    text,
    constraints: {
      space: all.every((constraints) => constraints.space) ? whole : undefined,
      near: all.every((constraints) => inferSpace(constraints)) ? [whole] : [],
      usesEnds: false,
      fallback: whole,
    },
    on: mismatch,
    terms(space) {
      if (space.axes.length !== factors.length) mismatch(space);
      return factors
        .map((factor, k) => termsAlong(factor, space, k))
        .reduce((sofar, results) => sofar.flatMap((first) => results.map((next) => termsAfter(next, first))));
    },
  };
}

const textOf = (recipes: readonly UnboundOperator<unknown>[]): string =>
  brief(`Kronecker(${recipes.map(({ text }) => text).join(", ")})`);

export const kroneckerOf = (
  text: string,
  factors: readonly UnboundOperator<Action>[],
): UnboundOperator<Action> => ({
  ...productOf(text, factors),
  adjoint() {
    const adjoints = factors.map(adjointOf);
    return kroneckerOf(textOf(adjoints), adjoints);
  },
});

/**
 * The product of one factor for each axis, of two or three. With a functional among them it is a condition:
 * `Kronecker(Evaluation(0), 1)` gives the values on the line x = 0.
 */
export function Kronecker<const F extends readonly OperatorLike<Scalar>[]>(
  ...factors: F
): Operator<ScalarIn<F>>;
export function Kronecker<const F extends readonly (OperatorLike<Scalar> | Functional<Scalar>)[]>(
  ...factors: F
): Functional<ScalarIn<F>>;
export function Kronecker(...given: readonly unknown[]): Operator<Scalar> | Functional<Scalar> {
  if (!given.some(isFunctional)) {
    const recipes = given.map(operatorRecipe);
    return toOperator(kroneckerOf(textOf(recipes), recipes));
  }
  const factors = given.map((value) => (isFunctional(value) ? functionalRecipe : operatorRecipe)(value));
  return toFunctional(productOf(textOf(factors), factors));
}
