/** Preconditioners: the same system with coefficients of low degree, whose band is narrow. */
import { mapLines } from "../../../core/axes.js";
import { alongAxes, lengthsOf } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { coefficientOn, kroneckerTerms } from "./kronecker.js";
import type { Structure } from "./structure.js";
import type { PdeStep, PdeSystem } from "./system.js";

/** Fejér's mean of a series, which unlike a partial sum keeps a positive function positive. */
function fejerMean({ space, coefficients }: Expansion, degree: number): Expansion {
  const damped = alongAxes(space, coefficients, (c, { domain, pieces }, axis) => {
    const length = ((domain.isPeriodic ? 2 * degree : degree) + 1) * pieces.length;
    if (c.shape[axis] <= length) return c;
    return mapLines(c, axis, length, (line, out) =>
      out.forEach(
        (_, k) =>
          (out[k] =
            line[k] *
            (1 - (domain.isPeriodic ? (k + 1) >> 1 : Math.floor(k / pieces.length)) / (degree + 1))),
      ),
    );
  });
  return { space, coefficients: damped };
}

/** Whether any coefficient varies. */
export const canSmooth = ({ equations }: PdeSystem): boolean =>
  equations
    .flat()
    .some(({ steps }) =>
      steps.some((step) => step.kind === "multiplication" && lengthsOf(step.by).some((n) => n > 1)),
    );

/** A structure with the same rows and unknowns, whose interior equations have coefficients of at most some degree. */
export function smoothed(structure: Structure, degree: number): Structure {
  const { space, equations } = structure.system;
  const smooth = (step: PdeStep): PdeStep =>
    step.kind === "multiplication" ? { ...step, by: fejerMean(coefficientOn(space, step.by), degree) } : step;
  return {
    ...structure,
    equations: structure.equations.map((equation, k) => {
      if (equation.role !== "interior") return equation;
      const terms = equations[k].flatMap((term) =>
        kroneckerTerms(structure.system, { ...term, steps: term.steps.map(smooth) }),
      );
      return { ...equation, terms };
    }),
  };
}
