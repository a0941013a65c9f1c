/** Newton's method at one resolution after another. */
import { FunspaceError } from "../../core/errors.js";
import { attempt, newton, type NewtonOptions } from "../linearised/newton.js";
import type { Search, SearchEquations, SteadyProblem } from "../linearised/steady-problem.js";
import { newtonFromGuesses } from "./guesses.js";

/** Iterates on some equations, and on finer ones for as long as their review asks for it. */
export function converge<P>(
  first: SearchEquations<P>,
  options: NewtonOptions,
  iterate: (system: SearchEquations<P>, guess: readonly P[], options: NewtonOptions) => readonly P[] = newton,
): readonly P[] {
  for (let equations = first; ;) {
    const verdict = equations.review(iterate(equations, equations.start, options));
    if ("answer" in verdict) return verdict.answer;
    equations = verdict.finer;
  }
}

const follow = <P>(search: Search<P>, options: NewtonOptions): readonly P[] =>
  converge(search.equations, options, (system, guess) =>
    newtonFromGuesses(system, guess, options, () =>
      system === search.equations ? search.otherGuesses() : [],
    ),
  );

/** The solution that a problem's guess leads to. If every search fails, the first tells why. */
export function steadyState<P>(problem: SteadyProblem<P>, options: NewtonOptions): readonly P[] {
  const direct = problem.direct();
  if (direct) return direct;
  const failures: FunspaceError[] = [];
  for (const search of problem.searches()) {
    const found = attempt(() => follow(search(), options));
    if (!(found instanceof FunspaceError)) return found;
    failures.push(found);
  }
  throw failures[0];
}
