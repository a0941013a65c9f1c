/** The built-in local operators. Each may be given its space first; otherwise that is inferred where it is used. */
import { checkInteger, isList } from "../core/checks.js";
import { LIMITS } from "../core/limits.js";
import type { Widened } from "../fun/fun.js";
import type { Operand, Scalar } from "../fun/types.js";
import type { Coordinates } from "../spaces/space.js";
import { toAxis } from "../spaces/tensor.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { conversion, derivative } from "./action.js";
import type { Action } from "./action.js";
import { commonConstraints, UNCONSTRAINED, withSpace } from "./inference.js";
import type { SpaceConstraints } from "./inference.js";
import { kroneckerOf } from "./kronecker.js";
import { partialInverseOf } from "./matrices.js";
import { operatorRecipe, toOperator } from "./object.js";
import { inOneVariable, numberRecipe, operatorProduct } from "./recipe.js";
import type { UnboundOperator } from "./recipe.js";
import { termOf } from "./terms.js";
import type { Operator, OperatorMatrix } from "./types.js";

export const checkOrder = (order: unknown): number =>
  checkInteger("The order of a derivative", order, 0, LIMITS.order);

function derivativeRecipe(
  order: number,
  constraints: SpaceConstraints = UNCONSTRAINED,
): UnboundOperator<Action> {
  const recipe: UnboundOperator<Action> = inOneVariable({
    text: `Derivative(${order === 1 ? "" : order})`,
    constraints,
    on: (space) => derivative(space, order),
    adjoint: () => (order % 2 === 0 ? recipe : operatorProduct(numberRecipe(-1), recipe)),
  });
  return recipe;
}

/**
 * The derivative of some order, by default 1. In several variables give an order for each axis, as in
 * `Derivative([0, 1])`. A domain that is written as a list must therefore be followed by an order.
 */
export function Derivative(order?: number | readonly number[]): Operator;
export function Derivative(space: SpaceLike, order?: number | readonly number[]): Operator & OperatorMatrix;
export function Derivative(...args: readonly unknown[]): Operator {
  const [constraints, given = 1] = withSpace("Derivative", args, args.length > 1);
  if (!isList(given)) return toOperator(derivativeRecipe(checkOrder(given), constraints));
  const orders = Array.from(given, checkOrder);
  const partial = kroneckerOf(
    `Derivative([${orders.join(", ")}])`,
    orders.map((order) => (order === 0 ? numberRecipe(1) : derivativeRecipe(order))),
  );
  return toOperator({ ...partial, constraints: commonConstraints([partial.constraints, constraints]) });
}

/** The sum of the second derivatives along every axis. */
export function Laplacian(): Operator;
export function Laplacian(space: SpaceLike): Operator & OperatorMatrix;
export function Laplacian(space?: SpaceLike): Operator {
  const { on } = derivativeRecipe(2);
  const recipe: UnboundOperator<Action> = {
    text: "Laplacian()",
    constraints: UNCONSTRAINED,
    on,
    terms: ({ axes }) => [axes.map((_, axis) => termOf({ kind: "operator", axis, on }))],
    adjoint: () => recipe,
  };
  return space === undefined ? toOperator(recipe) : toOperator(recipe).on(space);
}

/** The banded change of basis from one space to another, as from Chebyshev to Ultraspherical(1). */
export function Conversion(from: AxisLike, to: AxisLike): Operator & OperatorMatrix {
  const target = toAxis("The target of Conversion", to);
  return toOperator(
    inOneVariable({
      text: `Conversion(to ${String(target)})`,
      constraints: UNCONSTRAINED,
      on: (space) => conversion(space, target),
      adjoint: () => numberRecipe(1),
    }),
  ).on(from);
}

/** Multiplication by a function. */
export function Multiplication<V extends Scalar>(f: Operand<V, Coordinates>): Operator<Widened<V> & Scalar>;
export function Multiplication<V extends Scalar>(
  f: Operand<V, Coordinates>,
  space: SpaceLike,
): Operator<Widened<V> & Scalar> & OperatorMatrix<Widened<V> & Scalar>;
export function Multiplication(f: unknown, space?: SpaceLike): Operator<Scalar> {
  const operator = toOperator<Scalar>(operatorRecipe(f));
  return space === undefined ? operator : operator.on(space);
}

/**
 * The inverse of an upper triangular operator, such as a Conversion. With a bandwidth it keeps only that many
 * superdiagonals, which makes it banded and so fit for `solve`.
 */
export function PartialInverse<V extends Scalar>(
  operator: Operator<V> & OperatorMatrix<V>,
  bandwidth?: number,
): Operator<V> & OperatorMatrix<V>;
export function PartialInverse<V extends Scalar>(operator: Operator<V>, bandwidth?: number): Operator<V>;
export function PartialInverse(operator: unknown, bandwidth?: number): Operator<Scalar> {
  if (bandwidth !== undefined) checkInteger("The bandwidth of PartialInverse", bandwidth);
  return toOperator(partialInverseOf(operatorRecipe(operator), bandwidth));
}
