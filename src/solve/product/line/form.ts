/** A linear system in one variable, in the form that adaptive QR and the banded pencils take. */
import { narrow } from "../../../core/complex.js";
import { entryAt, reshape } from "../../../core/ndarray.js";
import type { Expansion } from "../../../fun/expansion.js";
import { addRows, type DenseRows, scaleRows } from "../../../linalg/dense-rows.js";
import * as Actions from "../../../operators/action.js";
import type { Action } from "../../../operators/action.js";
import type { Space } from "../../../spaces/space.js";
import type { Right } from "../../linearised/deltas.js";
import { applyTerms, type LinearSystem, type State, type Term } from "../../linearised/system.js";
import { applyStep, joined, numberOf, spread } from "../../linearised/values.js";
import type { CoupledSides } from "./factor.js";
import type { Condition, CoupledSolution, CoupledSystem, Equation } from "./system.js";

/** A term is an operator, until a restriction or an integral makes it a functional times a known function. */
export function lowerOnLine(
  space: Space,
  { weight, steps }: Pick<Term, "weight" | "steps">,
): Action | { row: DenseRows; times: Expansion } {
  let action = Actions.scaling(space.axes[0], narrow(weight));
  for (const [k, step] of steps.entries()) {
    const { range } = action;
    if (step.kind === "multiplication")
      action = Actions.after(Actions.multiplication(range, step.by), action);
    else if (step.kind === "derivative") action = Actions.after(Actions.derivative(range, 1), action);
    else {
      const last =
        step.kind === "restriction" ? Actions.evaluation(range, [step.at], 0) : Actions.integral(range);
      const times = steps.slice(k + 1).reduce((f, later) => applyStep(space, f, later), numberOf(1));
      return { row: Actions.rowsAfter(last, action), times };
    }
  }
  return action;
}

const indicesWhere = (list: readonly { axes: number }[], varies: boolean): number[] =>
  list.flatMap(({ axes }, k) => ((axes !== 0) === varies ? [k] : []));

/** Sorts the unknowns into functions and constants, and the equations into those for all points and conditions. */
export class CoupledForm {
  readonly #system: LinearSystem;
  readonly #functions: number[];
  readonly #constants: number[];

  constructor(system: LinearSystem) {
    this.#system = system;
    this.#functions = indicesWhere(system.components, true);
    this.#constants = indicesWhere(system.components, false);
  }

  /** The terms with derivatives in time, or those without. */
  part(isRate: boolean): CoupledSystem {
    const { space, components, equations } = this.#system;
    const [axis] = space.axes;
    const ones = components.map(() => numberOf(1));
    const split = (i: number): { blocks: ReturnType<typeof lowerOnLine>[][]; constants: Expansion[] } => {
      const on = (j: number): Term[] =>
        equations[i].terms.filter((term) => term.unknown === j && term.isRate === isRate);
      return {
        blocks: this.#functions.map((j) => on(j).map((term) => lowerOnLine(space, term))),
        constants: this.#constants.map((j) => applyTerms(space, on(j), ones)),
      };
    };
    const total = <T>(terms: readonly T[], plus: (a: T, b: T) => T): T | undefined =>
      terms.length === 0 ? undefined : terms.reduce((a, b) => plus(a, b));

    const equation = (i: number): Equation => {
      const { blocks, constants } = split(i);
      const actions = blocks.map((terms) =>
        terms.map((term) =>
          "row" in term ? Actions.outer(axis, spread(term.times, space), term.row) : term,
        ),
      );
      return {
        blocks: actions.map((terms) => total(terms, Actions.sum)),
        constants: constants.map((f) => spread(f, space)),
      };
    };
    const condition = (i: number): Condition => {
      const { blocks, constants } = split(i);
      const rows = blocks.map((terms) =>
        terms.flatMap((term) =>
          "row" in term ? [scaleRows(term.row, entryAt(term.times.coefficients, 0))] : [],
        ),
      );
      const factors = joined(constants);
      return {
        count: 1,
        blocks: rows.map((terms) => total(terms, addRows)),
        constants: reshape(factors, [1, constants.length]),
      };
    };
    return {
      spaces: this.#functions.map(() => axis),
      constants: this.#constants.length,
      equations: indicesWhere(equations, true).map(equation),
      conditions: indicesWhere(equations, false).map(condition),
    };
  }

  sides(rights: readonly Right[]): CoupledSides {
    const { space, equations } = this.#system;
    return {
      equations: indicesWhere(equations, true).map((i) => spread(rights[i], space)),
      deltas: indicesWhere(equations, true).map((i) => rights[i].deltas ?? []),
      conditions: indicesWhere(equations, false).map((i) => joined([rights[i]])),
    };
  }

  solutionOf(state: State): CoupledSolution {
    const { space } = this.#system;
    return {
      functions: this.#functions.map((j) => spread(state[j], space)),
      constants: joined(this.#constants.map((j) => state[j])),
    };
  }

  stateOf({ functions, constants }: CoupledSolution): State {
    const { space, components } = this.#system;
    return components.map(({ axes }, j) =>
      axes === 0
        ? numberOf(entryAt(constants, this.#constants.indexOf(j)))
        : { space, coefficients: functions[this.#functions.indexOf(j)].coefficients },
    );
  }
}
