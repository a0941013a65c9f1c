/** Boundary-value problems that turn out to be initial-value problems. */
import { isRecord } from "../../core/checks.js";
import { FunspaceError } from "../../core/errors.js";
import { descendants } from "../../equations/graph.js";
import { steady } from "../../equations/linearise.js";
import { type Model, withSides } from "../../equations/problem.js";
import type { SteadyOptions } from "../linearised/steady-problem.js";
import type { State } from "../linearised/system.js";
import { timeAsAxis } from "./first-order.js";
import { initialValueProblem } from "./problem.js";
import { MAX_STEPS, trajectoryOf } from "./trajectory.js";

const hasRates = ({ equations }: Model): boolean =>
  descendants(equations.flatMap(({ left, right }) => [left.node, right.node])).some(
    ({ kind }) => kind === "rate",
  );

/** An initial-value problem that is written in t, with t as its coordinate. Any other is left as it is. */
export function inItsOwnTime(model: Model): Model {
  const hasTime = model.equations.some(({ left, right }) => left.node.hasTime || right.node.hasTime);
  if (!hasTime || hasRates(model) || typeof initialValueProblem(model) === "string") return model;
  return withSides(model, timeAsAxis(model.graph));
}

/** A march that stalls within this share of the far end has met a singular end. */
const AT_END = 1e-9;
/** Past so many steps a linear problem is oscillatory, and one long series is cheaper. */
const MOST_LINEAR_STEPS = 20_000;

/** The solution of a steady problem by a march, unless it is of another kind, or better solved on the whole interval at once. */
export function marched(model: Model, { tolerance }: SteadyOptions, isLinear: boolean): State | undefined {
  const posed = initialValueProblem(withSides(model, (node) => steady(model.graph, node)));
  if (typeof posed === "string") return undefined;
  const { times } = posed.ode;
  try {
    return posed.unknownsOf(
      trajectoryOf(posed.ode, { tolerance, maxSteps: isLinear ? MOST_LINEAR_STEPS : MAX_STEPS }).components,
    );
  } catch (error) {
    if (!(error instanceof FunspaceError)) throw error;
    const reached = isRecord(error.cause) ? Number(error.cause.time) : NaN;
    const isAtEnd = [times[0], times[times.length - 1]].some(
      (end) => Math.abs(reached - end) <= AT_END * model.symbols.space.axes[0].domain.length,
    );
    if (isAtEnd || (isLinear && error.code === "limit")) return undefined;
    throw error;
  }
}
