/** Newton's method at one resolution after another. */
import { newton, type NewtonOptions, type Nonlinear } from "../linearised/newton.js";
import type { SteadyEquations, SteadyProblem } from "../linearised/steady-problem.js";
import { newtonFromGuesses } from "./guesses.js";

/** Iterates on some equations, and on finer ones for as long as their review asks for it. */
export function converge<P>(
  first: SteadyEquations<P>,
  options: NewtonOptions,
  iterate: (system: Nonlinear<P>, guess: readonly P[], options: NewtonOptions) => readonly P[] = newton,
): readonly P[] {
  for (let equations = first; ;) {
    const verdict = equations.review(iterate(equations, equations.start, options));
    if ("answer" in verdict) return verdict.answer;
    equations = verdict.finer;
  }
}

/** The solution that a problem's guess leads to. */
export const steadyState = <P>(problem: SteadyProblem<P>, options: NewtonOptions): readonly P[] =>
  problem.direct() ??
  converge(problem.equations(problem.guess()), options, (system, guess) =>
    newtonFromGuesses(system, guess, options, () => problem.otherGuesses()),
  );
