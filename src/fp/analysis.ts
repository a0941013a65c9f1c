/** Steady states of a Problem and the analysis of their stability, data-last. */
import type { ExpressionLike } from "../equations/expression.js";
import type { Problem, Unknowns } from "../equations/problem.js";
import type { Fields, StateLike } from "../solve/discrete/values.js";
import * as Ivp from "../solve/initial-values.js";
import * as Resolvents from "../solve/stability/resolvent.js";
import type { Swept } from "../solve/stability/resolvent.js";
import * as Modes from "../solve/stability/stability.js";
import * as Transient from "../solve/stability/transient.js";
import * as Continuation from "../solve/steady/continuation.js";
import * as Bvp from "../solve/steady/solve.js";
import type { Coordinates } from "../spaces/space.js";
import { attempt, type Result } from "./attempt.js";

// The options come before the problem, so the names of fields in them are checked only when the step runs.

/** Problem ↦ its solution. */
export const solveBvp =
  (options?: Bvp.BvpOptions) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    problem: Problem<U, C, P>,
  ): Result<Fields<U, C, P>> =>
    attempt(() => Bvp.solveBvp(problem, options as Bvp.BvpOptions<U> | undefined));

/** Problem ↦ its solution from its initial values, with the times of any events. */
export const solveIvp =
  <const E extends Readonly<Record<string, ExpressionLike>> = Record<never, never>>(
    options?: Ivp.IvpOptions<E>,
  ) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    problem: Problem<U, C, P>,
  ): Result<Ivp.IvpResult<Fields<U, C, P>, E>> =>
    attempt(() => Ivp.solveIvp(problem, options));

/** Problem ↦ the relative residual of each of its equations at a solution. */
export const residuals =
  (solution: StateLike) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    problem: Problem<U, C, P>,
  ): Result<number[]> =>
    attempt(() => Bvp.residuals(problem, solution as StateLike<U>));

/** Problem ↦ a branch of its solutions as a parameter varies. */
export const continuation =
  (options: Continuation.ContinuationOptions) =>
  <U extends Unknowns, P extends Coordinates>(
    problem: Problem<U, false, P>,
  ): Result<Continuation.Branch<Fields<U, false, P>>> =>
    attempt(() => Continuation.continuation(problem, options as Continuation.ContinuationOptions<U>));

/** Problem ↦ the growth rates and modes of its perturbations. */
export const stability =
  (options?: Modes.StabilityOptions) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    problem: Problem<U, C, P>,
  ): Result<Modes.Stability<U>> =>
    attempt(() => Modes.stability(problem, options as Modes.StabilityOptions<U> | undefined));

/** Problem ↦ its greatest gains under harmonic forcing. */
export const resolvent =
  <W extends number | ArrayLike<number>>(options: Resolvents.ResolventOptions<Unknowns, W>) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    problem: Problem<U, C, P>,
  ): Result<Swept<W, Resolvents.Resolvent<U>>> =>
    attempt(() => Resolvents.resolvent(problem, options as Resolvents.ResolventOptions<U, W>));

/** Problem ↦ the greatest growth of a perturbation in a time. */
export const transientGrowth =
  <T extends number | ArrayLike<number>>(options: Transient.TransientGrowthOptions<Unknowns, T>) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    problem: Problem<U, C, P>,
  ): Result<Swept<T, Transient.TransientGrowth<U>>> =>
    attempt(() => Transient.transientGrowth(problem, options as Transient.TransientGrowthOptions<U, T>));
