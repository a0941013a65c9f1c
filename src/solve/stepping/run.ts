/** The loop of a run: stopping, outputs, progress, and turns for the event loop. */
import {
  checkFinite,
  checkInteger,
  checkOptions,
  checkPositive,
  isList,
  isRecord,
  refuse,
} from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { Output, OutputSource, Recorder } from "./output.js";
import { trigger } from "./schedule.js";
import type { Moment } from "./schedule.js";

/** How to run. It stops at the first of its limits to be reached, and needs at least one. */
export interface RunOptions {
  /** The size of a step. */
  readonly dt: number;
  /** The time at which to stop. The last step is shortened to land on it. */
  readonly until?: number;
  /** The most steps to take in this run. */
  readonly iterations?: number;
  /** The most seconds to spend in this run. */
  readonly wallTime?: number;
  /** Ends the run after the current step, without an error. */
  readonly signal?: AbortSignal;
  readonly outputs?: readonly Output[];
  /** Called about once a second and at the end. `true` logs a line instead. */
  readonly progress?: boolean | ((moment: Moment) => void);
}

/** What the loop drives. */
export interface Steppable extends OutputSource {
  readonly moment: () => Moment;
  /** Takes a step, after which the time is exactly `landing` if that is given. */
  readonly step: (size: number, landing?: number) => void;
}

/** An output attached to a simulation. It is asked once for each iteration, even where two runs meet. */
interface Attached {
  readonly recorder: Recorder;
  readonly isDue: (moment: Moment) => boolean;
  asked: number;
}

/** Seconds of stepping between turns of the event loop, and between reports of progress. */
const [TURN, REPORT] = [0.05, 1];
/** A remainder within this fraction of the step is that step, and is spared a new factorisation. */
const ROUNDING = 1e-9;

function checkRun(options: RunOptions, time: number): void {
  checkOptions("run", options, ["dt", "until", "iterations", "wallTime", "signal", "outputs", "progress"]);
  const { dt, until, iterations, wallTime, signal, outputs = [], progress = false } = options;
  checkPositive("dt", dt);
  if ([until, iterations, wallTime, signal].every((limit) => limit === undefined)) {
    fail("invalid-argument", "A run needs a way to stop: give until, iterations, wallTime or signal.");
  }
  if (until !== undefined && checkFinite("until", until) < time - ROUNDING * dt)
    refuse("until", `at least the present time, ${time}`, until);
  if (until !== undefined && until + dt === until)
    refuse("dt", `large enough to change a time near ${until}`, dt);
  if (iterations !== undefined) checkInteger("iterations", iterations);
  if (wallTime !== undefined) checkPositive("wallTime", wallTime);
  if (signal !== undefined && !(isRecord(signal) && "aborted" in signal))
    refuse("signal", "an AbortSignal", signal);
  if (typeof progress !== "boolean" && typeof progress !== "function")
    refuse("progress", "a boolean or a function", progress);
  if (
    !isList(outputs) ||
    !outputs.every((output) => isRecord(output) && typeof output.attach === "function")
  ) {
    refuse("outputs", "an array of outputs such as FileOutput(...)", outputs);
  }
}

const logProgress = ({ time, iteration, wallTime }: Moment): void =>
  console.log(`t = ${format(time)}, iteration ${iteration}, ${wallTime.toFixed(1)} s`);

/** Makes the `run` of one simulation, which remembers its outputs from one call to the next. */
export function runner(sim: Steppable): (options: RunOptions) => Promise<void> {
  const attached = new WeakMap<Output, Attached>();
  let isRunning = false;

  async function loop(options: RunOptions, outputs: readonly Attached[]): Promise<void> {
    const { dt, until = Infinity, iterations = Infinity, wallTime = Infinity, signal, progress } = options;
    const report = progress === true ? logProgress : progress || undefined;
    const start = sim.moment();
    let [turned, reported] = [start.wallTime, start.wallTime];
    for (let now = start; ; now = sim.moment()) {
      const remaining = until - now.time;
      const slack = ROUNDING * dt + 4 * Number.EPSILON * Math.abs(now.time);
      const isOver =
        remaining <= slack ||
        now.iteration - start.iteration >= iterations ||
        now.wallTime - start.wallTime >= wallTime;
      const size = !isOver && remaining < dt - slack ? remaining : dt;
      for (const output of outputs) {
        if (output.asked === now.iteration) continue;
        output.asked = now.iteration;
        if (output.isDue(now)) await output.recorder.write(now, size);
      }
      if (now.wallTime - turned >= TURN) {
        await new Promise((resolve) => setTimeout(resolve));
        turned = sim.moment().wallTime;
      }
      if (isOver || signal?.aborted) return report?.(now);
      if (now.wallTime - reported >= REPORT) {
        reported = now.wallTime;
        report?.(now);
      }
      sim.step(size, remaining <= dt + slack ? until : undefined);
    }
  }

  return async (options) => {
    checkRun(options, sim.moment().time);
    if (isRunning)
      fail("invalid-argument", "This simulation is already running. Await one run before the next.");
    isRunning = true;
    const outputs: Attached[] = [];
    try {
      for (const output of new Set(options.outputs)) {
        const entry = attached.get(output) ?? {
          isDue: trigger(output.every),
          recorder: await output.attach(sim),
          asked: -1,
        };
        attached.set(output, entry);
        outputs.push(entry);
      }
      await loop(options, outputs);
    } finally {
      isRunning = false;
      await Promise.all(outputs.map(async ({ recorder }) => recorder.pause()));
    }
  };
}
