/** A Problem's steady equations, as Newton's method takes them. */
import { largest } from "../../core/ndarray.js";
import { locate } from "../../equations/source.js";
import type { Expansion } from "../../fun/expansion.js";
import type { Space } from "../../spaces/space.js";
import { baseOf } from "../linearised/linearisation.js";
import type { Linearisation } from "../linearised/linearisation.js";
import type { Nonlinear } from "../linearised/newton.js";
import { seriesStates } from "../linearised/states.js";
import type { LinearEquation, State } from "../linearised/system.js";
import type { PdeOptions } from "./box/solve.js";
import { linearSolver } from "./linear.js";
import type { LinearSolver } from "./linear.js";

/** A linear equation that a method adds to a problem's own, with its right side. */
export interface Constraint extends LinearEquation {
  readonly right: Expansion;
}

/** Steady equations whose derivative can also be inverted alone, as tangents need. */
export interface Steady extends Nonlinear<Expansion> {
  /** R′(base)⁻¹, with the constraints last among the equations. */
  readonly inverse: (base: State) => LinearSolver;
}

/**
 * Each step solves R′(base) w = R′(base) u - R(u) for the new state w itself. A solve for the correction would end
 * with a right side of rounding errors, which no length resolves and which contradicts any gauge.
 */
export function steadyEquations(
  linearisation: Linearisation,
  space: Space,
  options: PdeOptions,
  constraints: readonly Constraint[] = [],
): Steady {
  const { residuals, isLinear } = linearisation;
  const factorAt = (
    base: State,
    tolerance = options.tolerance,
  ): { solve: LinearSolver; rights: (state: State) => State } => {
    const { system, evaluatorAt } = linearisation.at(space, baseOf(base), options.modes);
    return {
      solve: linearSolver(
        { ...system, equations: [...system.equations, ...constraints] },
        { ...options, tolerance },
      ),
      rights(state) {
        const evaluate = evaluatorAt(baseOf(state));
        const own = residuals.map(({ defect, span }) => locate(span, () => evaluate(defect)));
        return [...own, ...constraints.map(({ right }) => right)];
      },
    };
  };
  return {
    ...seriesStates(space),
    isLinear,
    // Early iterates tend to be singular at corners, even if the solution is not.
    isCostly: space.axes.length > 1 && !options.modes,
    inverse: (base) => factorAt(base).solve,
    linearise(base, rough) {
      const { solve, rights } = factorAt(base, rough);
      return { step: (state) => solve(rights(state)) };
    },
    residual(state) {
      const evaluate = linearisation.at(space, baseOf(state), options.modes).evaluatorAt(baseOf(state));
      return Math.max(...residuals.map(({ node }) => largest(evaluate(node).coefficients)));
    },
  };
}
