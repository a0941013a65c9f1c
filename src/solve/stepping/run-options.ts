/** What a user may ask of a run. */
import {
  checkFinite,
  checkInteger,
  checkOptions,
  checkPositive,
  isList,
  isRecord,
  refuse,
} from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { toControl } from "./control.js";
import type { StepControl } from "./control.js";
import type { ModeFilter } from "./filter.js";
import type { Output, RunPlan } from "./output.js";
import { checkProgress } from "./progress.js";
import type { ProgressOption } from "./progress.js";
import type { Moment } from "./schedule.js";

/** How to run. It stops at the first of its limits to be reached, and needs at least one. */
export interface RunOptions {
  /** The size of a step, or a rule for it: `Cfl({...})` or `ErrorControl({...})`. */
  readonly dt: number | StepControl;
  /** The time at which to stop. The last step is shortened to land on it. */
  readonly until?: number;
  /** The most steps to take in this run. */
  readonly iterations?: number;
  /** The most seconds to spend in this run. */
  readonly wallTime?: number;
  /** Ends the run after the current step, without an error. */
  readonly signal?: AbortSignal;
  readonly outputs?: readonly Output[];
  /** `true` shows progress on standard output, and a stream there. A function is called each second and at the end. */
  readonly progress?: ProgressOption;
  /** Scales or removes modes after each step: of all the unknowns, or of those named. */
  readonly filter?: ModeFilter | Readonly<Record<string, ModeFilter>>;
}

export const RUN_OPTIONS = [
  "dt",
  "until",
  "iterations",
  "wallTime",
  "signal",
  "outputs",
  "progress",
  "filter",
] as const;

/** A remainder within this fraction of the step is that step, and is spared a new factorisation. */
const ROUNDING = 1e-9;

/** Checks a run's options, and gives its extent. */
export function planOf(options: RunOptions, start: Moment): RunPlan {
  checkOptions("run", options, RUN_OPTIONS);
  const { dt, until, iterations, wallTime, signal, outputs = [], progress = false } = options;
  toControl(dt);
  const step = typeof dt === "number" ? dt : undefined;
  if ([until, iterations, wallTime, signal].every((limit) => limit === undefined))
    fail("invalid-argument", "A run needs a way to stop: give until, iterations, wallTime or signal.");
  if (until !== undefined && checkFinite("until", until) < start.time - slackAt(start.time, step ?? 0, until))
    refuse("until", `at least the present time, ${start.time}`, until);
  if (until !== undefined && step !== undefined && until + step === until)
    refuse("dt", `large enough to change a time near ${until}`, dt);
  if (signal !== undefined && !(isRecord(signal) && "aborted" in signal))
    refuse("signal", "an AbortSignal", signal);
  checkProgress(progress);
  if (
    !isList(outputs) ||
    !outputs.every((output) => isRecord(output) && typeof output.attach === "function" && "every" in output)
  )
    refuse("outputs", "an array of outputs such as FileOutput(...)", outputs);
  return {
    start,
    step,
    until: until ?? Infinity,
    iterations: iterations === undefined ? Infinity : checkInteger("iterations", iterations),
    wallTime: wallTime === undefined ? Infinity : checkPositive("wallTime", wallTime),
  };
}

/** How near a time must come to the end of a run to have reached it. */
export const slackAt = (time: number, step: number, until: number): number =>
  ROUNDING * Math.min(step, Math.abs(until)) + 4 * Number.EPSILON * Math.abs(time);
