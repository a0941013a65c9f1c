/** A march as functions, with the times of its events. */
import { zeroBetween } from "../../core/bracket.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { vector } from "../../core/ndarray.js";
import { between } from "../../domains/interval.js";
import type { Expansion } from "../../fun/expansion.js";
import { chebyshevOn } from "../../spaces/chebyshev.js";
import { piecewiseOf } from "../../spaces/piecewise.js";
import { spaceOf } from "../../spaces/tensor.js";
import { march } from "./march.js";
import type { Ode, StateFunction } from "./ode.js";
import { STAGES, tableau } from "./radau.js";
import { shortenedStep, stateDuring, type Step } from "./step.js";

/** Functions of the time and the state whose zeros are wanted. */
export interface Events {
  readonly values: StateFunction;
  /** For each, whether its first zero ends the march. */
  readonly isTerminal: readonly boolean[];
}

export interface Trajectory {
  /** The wanted components, in pieces. */
  readonly components: Expansion[];
  /** For each event, its times in the order in which they were met. */
  readonly events: number[][];
  readonly end: number;
}

export interface MarchOptions {
  readonly tolerance?: number;
  readonly maxSteps: number;
  readonly events?: Events;
}

/** Makes the function that gives the zeros in each step in turn, as shares of it: where a sign changes between two stages. */
function zeroFinder(
  { values, isTerminal }: Events,
  { initial, differential }: Ode,
): (step: Step) => { event: number; share: number }[] {
  let previous: Float64Array | undefined;
  return (step) => {
    const valuesAt = (share: number, y = stateDuring(step, share)): Float64Array => {
      const [time, out] = [step.t + share * step.h, new Float64Array(isTerminal.length)];
      values(time, y, out);
      return out.every(Number.isFinite)
        ? out
        : fail("non-finite", `An event has no finite value at ${format(time, 10)}.`);
    };
    // The initial values are exact, so an event that is zero at the start has no sign yet.
    previous ??= valuesAt(
      0,
      stateDuring(step, 0).map((value, i) => (i < differential ? initial[i] : value)),
    );
    const zeros: { event: number; share: number }[] = [];
    let from = 0;
    for (const to of tableau().nodes) {
      const [before, now]: Float64Array[] = [previous, valuesAt(to)];
      now.forEach((value, event) => {
        if (before[event] === 0 || Math.sign(value) === Math.sign(before[event])) return;
        const share = zeroBetween(
          (at) => valuesAt(at)[event],
          { at: from, value: before[event] },
          { at: to, value },
          EPSILON,
        );
        zeros.push({ event, share });
      });
      [from, previous] = [to, now];
    }
    return zeros.sort((a, b) => a.share - b.share);
  };
}

/** A step shorter than this share of its time would have ends that count as one point, and is left to its neighbour. */
const NARROWEST = 64 * EPSILON;

function componentsAlong(
  { wanted, axis, times: [start] }: Ode,
  all: readonly Step[],
  end: number,
): Expansion[] {
  const wide = all.filter(({ t, h }) => Math.abs(h) > NARROWEST * Math.abs(t));
  const steps = wide.length > 0 ? wide : all;
  const ends = [start, ...steps.slice(1).map(({ t }) => t), end];
  const isBackward = end < start;
  const pieces = steps.map((_, p) =>
    chebyshevOn(between(Math.min(ends[p], ends[p + 1]), Math.max(ends[p], ends[p + 1]))),
  );
  const space = spaceOf([piecewiseOf(isBackward ? pieces.toReversed() : pieces)], [axis]);
  const [count, n] = [steps.length, steps[0].coefficients.length / (STAGES + 1)];
  return Array.from({ length: wanted }, (_, i) => {
    const [coefficients, noise] = [new Float64Array((STAGES + 1) * count), steps.map(() => 0)];
    steps.forEach(({ coefficients: own }, k) => {
      const p = isBackward ? count - 1 - k : k;
      for (let degree = 0; degree <= STAGES; degree++)
        coefficients[degree * count + p] =
          isBackward && degree % 2 === 1 ? -own[degree * n + i] : own[degree * n + i];
      noise[p] = Math.abs(own[STAGES * n + i]) + Math.abs(own[(STAGES - 1) * n + i]);
    });
    return { space, coefficients: vector(coefficients), noise: count === 1 ? noise[0] : noise };
  });
}

export function trajectoryOf(ode: Ode, { tolerance, maxSteps, events }: MarchOptions): Trajectory {
  const [steps, zerosIn] = [[] as Step[], events && zeroFinder(events, ode)];
  const times = (events?.isTerminal ?? []).map((): number[] => []);
  const finish = (end: number): Trajectory => ({
    components: componentsAlong(ode, steps, end),
    events: times,
    end,
  });
  for (const step of march(ode, tolerance)) {
    for (const { event, share } of zerosIn?.(step) ?? []) {
      const time = step.t + share * step.h;
      times[event].push(time);
      if (!events?.isTerminal[event]) continue;
      steps.push(shortenedStep(step, share));
      return finish(time);
    }
    if (steps.push(step) > maxSteps)
      fail(
        "limit",
        `The solution needs more than ${maxSteps} steps to pass ${ode.name} = ${format(step.t, 10)}. Use a shorter interval, or a looser tolerance.`,
      );
  }
  return finish(ode.times[ode.times.length - 1]);
}

export const MAX_STEPS = 100_000;
