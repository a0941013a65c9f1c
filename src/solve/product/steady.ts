/** A Problem's steady equations, as Newton's method takes them. */
import { fail } from "../../core/errors.js";
import { largest } from "../../core/ndarray.js";
import { locate } from "../../equations/source.js";
import type { Expansion } from "../../fun/expansion.js";
import { chartOf } from "../../spaces/mapped.js";
import type { Space } from "../../spaces/space.js";
import { deltasWith, type Right, sheetsWith } from "../linearised/deltas.js";
import { baseOf, type Linearisation } from "../linearised/linearisation.js";
import type { Linearised, Nonlinear } from "../linearised/newton.js";
import { naturalSizesAt } from "../linearised/residuals.js";
import { seriesStates } from "../linearised/states.js";
import type { LinearEquation, State } from "../linearised/system.js";
import type { PdeOptions } from "./box/solve.js";
import { linearSolver, type LinearSolver } from "./linear.js";
import { evaluationOf } from "./residuals.js";

/** A linear equation that a method adds to a problem's own, with its right side. */
export interface Constraint extends LinearEquation {
  readonly right: Expansion;
}

/** Steady equations whose derivative can also be inverted alone, as tangents need. */
export interface Steady extends Nonlinear<Expansion> {
  /** R′(base)⁻¹, with the constraints last among the equations. */
  readonly inverse: (base: State) => LinearSolver;
}

const isMapped = ({ axes }: Space): boolean =>
  axes.some(({ pieces }) => pieces.some((piece) => !piece.domain.isBounded && chartOf(piece)));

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
  ): Linearised<Expansion> & { solve: LinearSolver } => {
    const { system, evaluatorAt } = linearisation.at(space, baseOf(base), options.modes);
    if (!isLinear && isMapped(space) && !isMapped(system.space))
      fail(
        "unresolved",
        "A nonlinear problem whose coefficients grow towards infinity needs its conditions there, as in u(x='right') = 0. Write them, or use a bounded interval.",
      );
    const solve = linearSolver(
      { ...system, equations: [...system.equations, ...constraints] },
      { ...options, tolerance, isIterate: !isLinear },
    );
    function step(state: State): State {
      const evaluate = evaluatorAt(baseOf(state));
      const deltasOf = deltasWith(space, evaluate, linearisation.isFrozen);
      const sheetsOf = sheetsWith(space, evaluate, linearisation.isFrozen);
      const own = residuals.map(({ defect, span }) =>
        locate(span, (): Right => ({
          ...evaluate(defect),
          ...(space.axes.length === 1 ? { deltas: deltasOf(defect) } : { sheets: sheetsOf(defect) }),
        })),
      );
      return solve([...own, ...constraints.map(({ right }) => right)]);
    }
    return {
      solve,
      step,
      natural: (sizes) => naturalSizesAt(evaluationOf(linearisation, evaluatorAt(baseOf(base))))(sizes),
    };
  };
  return {
    ...seriesStates(space),
    isLinear,
    // Early iterates tend to be singular at corners, even if the solution is not.
    isCostly: space.axes.length > 1 && !options.modes,
    takesRough: !options.modes,
    inverse: (base) => factorAt(base).solve,
    linearise: factorAt,
    residual(state) {
      const evaluate = linearisation
        .evaluators(space, baseOf(state), options.modes)
        .evaluatorAt(baseOf(state));
      return Math.max(...residuals.map(({ node }) => largest(evaluate(node).coefficients)));
    },
  };
}
