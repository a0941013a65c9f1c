/** Boundary-value problems: the public face of Newton's method. */
import { checkInteger, checkOptions, isRecord, refuse } from "../../core/checks.js";
import { type Problem, symbolsOf, type Unknowns } from "../../equations/problem.js";
import type { Fun, Scalar } from "../../fun/types.js";
import type { Coordinates } from "../../spaces/space.js";
import { checkAccuracy } from "../discrete/accuracy.js";
import type { Fields, StateLike } from "../discrete/values.js";
import { steadyProblem } from "../geometry.js";
import { solveBlackBox } from "./black-box.js";
import { steadyState } from "./refinement.js";

/** How far Newton's method goes. */
export interface IterationOptions {
  /** The relative accuracy wanted. By default, all that rounding and any corners allow. */
  readonly tolerance?: number;
  /** The most coefficients to try for each unknown. */
  readonly maxLength?: number;
  /** The most Newton steps, by default 50. */
  readonly maxIterations?: number;
}

/** The options of `solveBvp`. */
export interface BvpOptions<U extends Unknowns = Unknowns> extends IterationOptions {
  /** Where Newton's method starts. Unknowns that are left out start at zero. */
  readonly guess?: StateLike<U>;
  /** The number of modes along each axis. By default they grow until the solution is resolved. */
  readonly modes?: number | readonly number[];
}

export const ITERATION_OPTIONS = ["tolerance", "maxLength", "maxIterations"] as const;

export function checkIteration(options: IterationOptions): void {
  checkAccuracy(options);
  if (options.maxIterations !== undefined) checkInteger("maxIterations", options.maxIterations, 1, 10_000);
}

/**
 * Solves a boundary-value problem, linear or not. Derivatives in time are dropped, so a time-dependent problem
 * gives a steady state, stable or not.
 */
export function solveBvp<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options?: BvpOptions<NoInfer<U>>,
): Fields<U, C, P>;
/** Finds the Funs of one variable, and the numbers, at which every Fun and number that a function returns is zero. */
export function solveBvp<G extends Readonly<Record<string, Fun<Scalar> | Scalar>>>(
  residuals: (unknowns: G) => Fun<Scalar> | readonly (Fun<Scalar> | Scalar)[],
  options: IterationOptions & { readonly guess: G },
): G;
export function solveBvp(
  problem: Problem | ((unknowns: never) => unknown),
  options: BvpOptions = {},
): unknown {
  const isFunction = typeof problem === "function";
  checkOptions(
    "solveBvp",
    options,
    isFunction ? ["guess", ...ITERATION_OPTIONS] : ["guess", "modes", ...ITERATION_OPTIONS],
  );
  checkIteration(options);
  if (isFunction) return solveBlackBox(problem, options.guess, options);
  const steady = steadyProblem(problem, options);
  return steady.fields(steadyState(steady, options));
}

/**
 * For each equation of a problem, in order, the mean modulus of its residual at a solution, relative to the size of its
 * terms. Derivatives in time are dropped, as in `solveBvp`. A jump in a flux counts as the point source that it implies.
 */
export function residuals<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  solution: StateLike<NoInfer<U>>,
): number[] {
  const given: unknown = solution;
  const missing = symbolsOf(problem).fields.find(({ name }) => !isRecord(given) || given[name] === undefined);
  if (missing)
    refuse("The solution", `a record with a value for every unknown, such as ${missing.name}`, solution);
  return steadyProblem(problem, {}).residuals(solution);
}
