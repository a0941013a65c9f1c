/** Problems and simulations, data-last. */
import type { Value } from "../core/values.js";
import { Problem } from "../equations/problem.js";
import type { ProblemDefinition, Unknowns } from "../equations/problem.js";
import type { FunOn } from "../fun/curved/types.js";
import type { PointOf } from "../fun/fun.js";
import type { Fun } from "../fun/types.js";
import type { FieldValue } from "../solve/discrete/values.js";
import { Simulation } from "../solve/simulation.js";
import type { SimulationOptions } from "../solve/simulation.js";
import type { RunOptions } from "../solve/stepping/run-options.js";
import type { Coordinates } from "../spaces/space.js";
import type { SpaceLike } from "../spaces/tensor.js";
import { attempt, attemptAsync } from "./attempt.js";
import type { AsyncResult, Result } from "./attempt.js";

/** Parses and checks a set of equations, as `Problem` does. */
export const problem = <const U extends Unknowns, S extends SpaceLike, const C extends boolean = false>(
  definition: ProblemDefinition<U, C, S>,
): Result<Problem<U, C, PointOf<S>>> => attempt(() => Problem(definition));

/** Problem ↦ a new simulation of it. */
export const simulation =
  (options: SimulationOptions) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    given: Problem<U, C, P>,
  ): Result<Simulation<U, C, P>> =>
    attempt(() => Simulation<U, C, P>(given, options));

/** Simulation ↦ the same simulation, one step on. */
export const step =
  (dt: number) =>
  <S extends Pick<Simulation, "step">>(sim: S): Result<S> =>
    attempt(() => {
      sim.step(dt);
      return sim;
    });

/** Simulation ↦ a task that runs it, outputs included, and yields it. */
export const run =
  (options: RunOptions) =>
  <S extends Pick<Simulation, "run">>(sim: S): AsyncResult<S> =>
    attemptAsync(() => sim.run(options).then(() => sim));

/** Simulation ↦ one of its unknowns. */
export const field =
  <Name extends string>(name: Name) =>
  <U extends Unknowns, C extends boolean, P extends Coordinates>(
    sim: Simulation<U, C, P>,
  ): Result<FunOn<FieldValue<U[Name], C>, P>> =>
    attempt(() => sim.field(name));

/** Simulation ↦ the value of an expression, as its `evaluate` gives. */
export const measure =
  <R extends Value | Fun<Value, Coordinates> = number>(expression: string) =>
  (sim: Pick<Simulation, "evaluate">): Result<R> =>
    attempt(() => sim.evaluate<R>(expression));
