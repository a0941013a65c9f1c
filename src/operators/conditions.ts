/** The built-in functionals. Each may be given its space first; otherwise that is inferred where it is used. */
import { checkFinite } from "../core/checks.js";
import { complex, format, isComplex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { coordinateOf } from "../fun/evaluation.js";
import type { Scalar } from "../fun/types.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { Space } from "../spaces/space.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { derivative, evaluation, integral } from "./action.js";
import { UNCONSTRAINED, withSpace } from "./inference.js";
import type { SpaceConstraints } from "./inference.js";
import { checkOrder } from "./library.js";
import { toFunctional } from "./object.js";
import { checkOneVariable } from "./recipe.js";
import type { UnboundOperator } from "./recipe.js";
import { termOf } from "./terms.js";
import type { Step, Term } from "./terms.js";
import type { Functional, OperatorMatrix } from "./types.js";

/** The values of a derivative along an axis, where that coordinate is fixed. */
function traceOn(axis: number, at: number, order: number): Term[] {
  const across: Step[] =
    order === 0 ? [] : [{ kind: "operator", axis, on: (space) => derivative(space, order) }];
  return [termOf(...across, { kind: "restriction", axis, at })];
}

/** A finite number, real or complex, or an infinite end. */
function checkPoint(point: unknown): Scalar {
  if (point === Infinity || point === -Infinity) return point;
  return isComplex(point) ? complex(point.re, point.im) : checkFinite("The point of Evaluation", point);
}

/** The value at a point of a function, or of its derivative of some order. On a contour the point is a complex number. */
export function Evaluation(x: Scalar, order?: number): Functional<number, number>;
export function Evaluation(
  space: AxisLike,
  x: Scalar,
  order?: number,
): Functional<number, number> & OperatorMatrix;
export function Evaluation(...args: readonly unknown[]): Functional<number, number> {
  const [constraints, point, given = 0] = withSpace("Evaluation", args);
  const [x, order] = [checkPoint(point), checkOrder(given)];
  const text = `Evaluation(${typeof x === "number" ? x : format(x)}${order === 0 ? "" : `, ${order}`})`;
  return toFunctional({
    text,
    constraints,
    on: (space) => evaluation(space, [coordinateOf(space, x)], order),
    terms(space) {
      checkOneVariable(text, space);
      return [traceOn(0, coordinateOf(space.axes[0], x), order)];
    },
  });
}

function onBoundary(
  text: string,
  constraints: SpaceConstraints,
  order: number,
): Functional<number, number[]> {
  const faces = (space: Space): { axis: number; at: number }[] => {
    const all = space.axes.flatMap(({ domain }, axis) => domain.boundary.map((at) => ({ axis, at })));
    if (all.length > 0) return all;
    const reason = space.axes[0].domain.isPeriodic ? "is periodic" : "has none";
    return fail(
      "incompatible",
      `${text} needs a boundary, and ${String(space)} ${reason}. Leave the condition out.`,
    );
  };
  return toFunctional({
    text,
    constraints: { ...constraints, usesEnds: true },
    on: (space) =>
      evaluation(
        space,
        faces(space).map(({ at }) => at),
        order,
      ),
    terms: (space) => faces(space).map(({ axis, at }) => traceOn(axis, at, order)),
  });
}

/**
 * The values of a function, or of its derivative of some order, at the left and right end. In several variables
 * there is one for each face: the left and right along the first axis that has ends, then along the next.
 */
export function Dirichlet(order?: number): Functional<number, number[]>;
export function Dirichlet(space: SpaceLike, order?: number): Functional<number, number[]> & OperatorMatrix;
export function Dirichlet(...args: readonly unknown[]): Functional<number, number[]> {
  const [constraints, given = 0] = withSpace("Dirichlet", args);
  const order = checkOrder(given);
  return onBoundary(`Dirichlet(${order === 0 ? "" : order})`, constraints, order);
}

/** The derivative across each end or face, in the order of `Dirichlet`. It is not negated at the left. */
export function Neumann(): Functional<number, number[]>;
export function Neumann(space: SpaceLike): Functional<number, number[]> & OperatorMatrix;
export function Neumann(space?: SpaceLike): Functional<number, number[]> {
  const functional = onBoundary("Neumann()", UNCONSTRAINED, 1);
  return space === undefined ? functional : functional.on(space);
}

const DEFINITE_INTEGRAL: UnboundOperator<DenseRows> = {
  text: "DefiniteIntegral()",
  constraints: UNCONSTRAINED,
  on: integral,
  terms: ({ axes }) => [[termOf(...axes.map((_, axis) => ({ kind: "integral", axis }) as const))]],
};

/** The integral over the whole domain. For one with a weight w, use `DefiniteIntegral().mul(w)`. */
export function DefiniteIntegral(): Functional<number, number>;
export function DefiniteIntegral(space: SpaceLike): Functional<number, number> & OperatorMatrix;
export function DefiniteIntegral(space?: SpaceLike): Functional<number, number> {
  const functional = toFunctional<number>(DEFINITE_INTEGRAL);
  return space === undefined ? functional : functional.on(space);
}
