/** A first state for Newton's method that meets a problem's conditions. */
import { ONE } from "../../core/complex.js";
import { baseOf, Linearisation } from "../linearised/linearisation.js";
import type { State, Term } from "../linearised/system.js";
import { numberOf, type Step } from "../linearised/values.js";
import { linearSolver } from "./linear.js";

/** A guess needs few digits, and would have a weak singularity at each corner of a box. */
const ROUGH = 1e-4;

/**
 * The functions whose highest derivatives add up to zero, as a straight line's or a harmonic function's do, and that
 * meet the conditions as they are linearised about 1. Unknown constants are 1.
 */
export function fittedGuess(
  linearisation: Linearisation,
  modes: readonly number[] | undefined,
  space = linearisation.space,
): State {
  const { components, residuals, model } = linearisation;
  const ones = baseOf(components.map(() => numberOf(1)));
  const { system, evaluatorAt } = linearisation.at(space, ones, modes);
  const conditions = [...residuals.keys()].filter((i) => residuals[i].node.axes !== model.graph.allAxes);
  const terms = residuals.flatMap((residual, i) => (conditions.includes(i) ? [] : residual.terms));
  const highest = (unknown: number): Term[] => {
    const derivatives = space.axes.flatMap((_, axis) => {
      const orders = terms.map((term) =>
        term.unknown === unknown
          ? term.steps.filter((step) => step.kind === "derivative" && step.axis === axis).length
          : 0,
      );
      const steps = Array.from({ length: Math.max(0, ...orders) }, (): Step => ({
        kind: "derivative",
        axis,
      }));
      return steps.length > 0 ? [steps] : [];
    });
    return (derivatives.length > 0 ? derivatives : [[]]).map((steps) => ({
      unknown,
      isRate: false,
      weight: ONE,
      steps,
    }));
  };
  // Each constant takes the place of one of the last conditions.
  const kept = conditions.slice(0, conditions.length - components.filter(({ axes }) => axes === 0).length);
  const equations = [
    ...components.map(({ axes }, j) => ({ terms: highest(j), axes })),
    ...kept.map((i) => system.equations[i]),
  ];
  const rights = [
    ...components.map(({ axes }) => numberOf(Number(axes === 0))),
    ...kept.map((i) => evaluatorAt(ones)(residuals[i].defect)),
  ];
  return linearSolver({ space, components, equations }, { modes, tolerance: ROUGH })(rights);
}
