/** The built-in operators. Each may be given its space first; otherwise that is inferred where it is used. */
import { checkFinite, checkInteger } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import type { Operand, Scalar } from "../fun/types.js";
import type { Widened } from "../fun/fun.js";
import { toAxis } from "../spaces/tensor.js";
import type { AxisLike } from "../spaces/tensor.js";
import { conversion, derivative, evaluation } from "./action.js";
import { operatorRecipe, toFunctional, toOperator } from "./object.js";
import { NO_CLUES } from "./recipe.js";
import type { Clues } from "./recipe.js";
import type { Functional, Operator, OperatorMatrix } from "./types.js";

/** Splits an optional leading space from the other arguments. */
function withSpace(name: string, args: readonly unknown[]): [Clues, ...unknown[]] {
  if (typeof args[0] !== "object") return [NO_CLUES, ...args];
  return [{ ...NO_CLUES, space: toAxis(`The space of ${name}`, args[0]) }, ...args.slice(1)];
}

const checkOrder = (order: unknown): number =>
  checkInteger("The order of a derivative", order, 0, LIMITS.order);

/** The derivative of some order, by default 1. */
export function Derivative(order?: number): Operator;
export function Derivative(space: AxisLike, order?: number): Operator & OperatorMatrix;
export function Derivative(...args: readonly unknown[]): Operator {
  const [clues, given = 1] = withSpace("Derivative", args);
  const order = checkOrder(given);
  return toOperator({
    text: `Derivative(${order === 1 ? "" : order})`,
    clues,
    on: (space) => derivative(space, order),
  });
}

/** The banded change of basis from one space to another, as from Chebyshev to Ultraspherical(1). */
export function Conversion(from: AxisLike, to: AxisLike): Operator & OperatorMatrix {
  const target = toAxis("The target of Conversion", to);
  const text = `Conversion(to ${String(target)})`;
  return toOperator({ text, clues: NO_CLUES, on: (space) => conversion(space, target) }).on(from);
}

/** Multiplication by a function. */
export function Multiplication<V extends Scalar>(f: Operand<V>): Operator<Widened<V> & Scalar>;
export function Multiplication<V extends Scalar>(
  f: Operand<V>,
  space: AxisLike,
): Operator<Widened<V> & Scalar> & OperatorMatrix<Widened<V> & Scalar>;
export function Multiplication(f: unknown, space?: AxisLike): Operator<Scalar> {
  const operator = toOperator<Scalar>(operatorRecipe(f));
  return space === undefined ? operator : operator.on(space);
}

/** The value at a point of a function, or of its derivative of some order. */
export function Evaluation(x: number, order?: number): Functional<number, number>;
export function Evaluation(
  space: AxisLike,
  x: number,
  order?: number,
): Functional<number, number> & OperatorMatrix;
export function Evaluation(...args: readonly unknown[]): Functional<number, number> {
  const [clues, point, given = 0] = withSpace("Evaluation", args);
  const [x, order] = [checkFinite("The point of Evaluation", point), checkOrder(given)];
  const text = `Evaluation(${x}${order === 0 ? "" : `, ${order}`})`;
  return toFunctional({ text, clues, on: (space) => evaluation(space, [x], order) });
}

function atEnds(text: string, clues: Clues, order: number): Functional<number, number[]> {
  return toFunctional({
    text,
    clues: { ...clues, usesEnds: true },
    on(space) {
      const { boundary } = space.domain;
      if (boundary.length > 0) return evaluation(space, boundary, order);
      return fail(
        "incompatible",
        `${text} needs a boundary, and ${String(space)} is periodic. Leave the condition out.`,
      );
    },
  });
}

/** The values at the left and right end of a function, or of its derivative of some order. */
export function Dirichlet(order?: number): Functional<number, number[]>;
export function Dirichlet(space: AxisLike, order?: number): Functional<number, number[]> & OperatorMatrix;
export function Dirichlet(...args: readonly unknown[]): Functional<number, number[]> {
  const [clues, given = 0] = withSpace("Dirichlet", args);
  const order = checkOrder(given);
  return atEnds(`Dirichlet(${order === 0 ? "" : order})`, clues, order);
}

/** The derivative d/dx at the left and right end. It is not negated at the left. */
export function Neumann(): Functional<number, number[]>;
export function Neumann(space: AxisLike): Functional<number, number[]> & OperatorMatrix;
export function Neumann(space?: AxisLike): Functional<number, number[]> {
  const functional = atEnds("Neumann()", NO_CLUES, 1);
  return space === undefined ? functional : functional.on(space);
}
