/** The loop of a run: stopping, outputs, progress, and turns for the event loop. */
import { checkFinite, checkInteger, checkOptions, checkPositive, isList, isRecord, refuse } from "../../core/checks.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { WarningHandler } from "../../core/warnings.js";
import type { Problem } from "../../equations/problem.js";
import type { Observer } from "../tasks/observer.js";
import type { Capture } from "./capture.js";
import { toControl } from "./control.js";
import type { StepControl } from "./control.js";
import type { Evolution } from "./evolution.js";
import { Feed, joinFeeds } from "./feed.js";
import type { SavedFeed } from "./feed.js";
import { prepareFilter } from "./filter.js";
import type { ModeFilter } from "./filter.js";
import type { Output, RunPlan } from "./output.js";
import { checkProgress, reporter } from "./progress.js";
import type { ProgressOption } from "./progress.js";
import { resolutionCheck } from "./resolution.js";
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

export const RUN_OPTIONS = ["dt", "until", "iterations", "wallTime", "signal", "outputs", "progress", "filter"] as const;

/** Seconds of stepping between turns of the event loop. */
const TURN = 0.05;
/** A remainder within this fraction of the step is that step, and is spared a new factorisation. */
const ROUNDING = 1e-9;

function planOf(options: RunOptions, start: Moment): RunPlan {
  checkOptions("run", options, RUN_OPTIONS);
  const { dt, until, iterations, wallTime, signal, outputs = [], progress = false } = options;
  toControl(dt);
  const step = typeof dt === "number" ? dt : undefined;
  if ([until, iterations, wallTime, signal].every((limit) => limit === undefined))
    fail("invalid-argument", "A run needs a way to stop: give until, iterations, wallTime or signal.");
  if (until !== undefined && checkFinite("until", until) < start.time - slackAt(start.time, step ?? 0))
    refuse("until", `at least the present time, ${start.time}`, until);
  if (until !== undefined && step !== undefined && until + step === until)
    refuse("dt", `large enough to change a time near ${until}`, dt);
  if (signal !== undefined && !(isRecord(signal) && "aborted" in signal)) refuse("signal", "an AbortSignal", signal);
  checkProgress(progress);
  if (!isList(outputs) || !outputs.every((output) => isRecord(output) && typeof output.attach === "function" && "every" in output))
    refuse("outputs", "an array of outputs such as FileOutput(...)", outputs);
  return {
    start,
    step,
    until: until ?? Infinity,
    iterations: iterations === undefined ? Infinity : checkInteger("iterations", iterations),
    wallTime: wallTime === undefined ? Infinity : checkPositive("wallTime", wallTime),
  };
}

const slackAt = (time: number, step: number): number => ROUNDING * step + 4 * Number.EPSILON * Math.abs(time);

/** What a runner drives. */
export interface Subject {
  readonly problem: Problem;
  readonly evolution: Evolution;
  readonly observer: Observer;
  /** What a capture records of the simulation's options. */
  readonly options: Capture["header"]["options"];
  readonly warn: WarningHandler;
}

/** Steps between checks of the resolution, which is also checked at the end of each run. */
const INSPECTION = 200;

/** Runs one simulation, and remembers its outputs from one run to the next. */
export class Runner {
  readonly #subject: Subject;
  readonly #born: number;
  readonly #checkResolution: () => string[];
  readonly #attached = new WeakMap<Output, Feed>();
  /** The outputs of the checkpoint that this was resumed from, until they are attached again. */
  readonly #saved: Map<string, SavedFeed>;
  /** Those of the run in progress, if there is one. */
  #feeds: Feed[] | undefined;
  #isStopping = false;

  /** `born` is the reading of `performance.now` at which the wall time was zero. */
  constructor(subject: Subject, born: number, resumed?: Capture) {
    this.#subject = subject;
    this.#born = born;
    this.#checkResolution = resolutionCheck(subject.evolution);
    this.#saved = new Map(resumed?.header.outputs.map((output) => [output.id, { ...output, arrays: resumed.arrays }]));
  }

  #moment(): Moment {
    const { time, iteration } = this.#subject.evolution;
    return { time, iteration, wallTime: (performance.now() - this.#born) / 1000 };
  }

  capture(): Capture {
    const { position, arrays: states } = this.#subject.evolution.capture();
    const live = (this.#feeds ?? []).flatMap((feed) => (feed.output.id === undefined ? [] : [feed.save(feed.output.id)]));
    const { outputs, arrays } = joinFeeds([...this.#saved.values(), ...live]);
    const header = { options: this.#subject.options, ...position, wallTime: this.#moment().wallTime, outputs };
    return { header, arrays: { ...states, ...arrays } };
  }

  async #attach(output: Output): Promise<Feed> {
    const { problem, observer } = this.#subject;
    const host = { problem, observer, capture: () => this.capture(), stop: () => void (this.#isStopping = true) };
    const saved = output.id === undefined ? undefined : this.#saved.get(output.id);
    const feed = this.#attached.get(output) ?? (await Feed.attach(output, host, saved));
    this.#attached.set(output, feed);
    return feed;
  }

  /** Runs, and yields after each iteration in which `watched` has written. To stop iterating ends the run. */
  async *steps(options: RunOptions, watched?: Output): AsyncGenerator<void, void> {
    const plan = planOf(options, this.#moment());
    if (this.#feeds) fail("invalid-argument", "This simulation is already running. Await one run before the next.");
    const { evolution, observer, warn } = this.#subject;
    const [controller, filter] = [toControl(options.dt).attach(evolution, observer), prepareFilter(evolution, options.filter)];
    const progress = reporter(options.progress ?? false, plan);
    const feeds: Feed[] = (this.#feeds = []);
    this.#isStopping = false;
    try {
      const outputs = [...new Set(options.outputs), ...(watched ? [watched] : [])];
      for (const output of outputs.sort((a, b) => Number(a.isCheckpoint ?? 0) - Number(b.isCheckpoint ?? 0)))
        feeds.push(await this.#attach(output));
      for (const { id } of outputs) if (id !== undefined) this.#saved.delete(id);
      for (const feed of feeds) feed.start(plan);

      const { start, until } = plan;
      for (let now = start, turned = start.wallTime; ; now = this.#moment()) {
        const proposed = controller.propose();
        const [remaining, slack] = [until - now.time, slackAt(now.time, proposed)];
        const size = remaining > slack && remaining < proposed - slack ? remaining : proposed;
        evolution.d.clock.step = size;
        let isWatched = false;
        for (const feed of feeds) {
          if (!feed.isDue(now)) continue;
          await feed.write(now, size);
          isWatched ||= feed.output === watched;
        }
        if (isWatched) {
          yield;
          if (evolution.iteration !== now.iteration)
            fail("invalid-argument", "The simulation was stepped between two of its snapshots. Leave the loop first.");
        }
        if (now.wallTime - turned >= TURN) {
          await new Promise((resolve) => setTimeout(resolve));
          turned = this.#moment().wallTime;
        }
        const isLast =
          remaining <= slack ||
          now.iteration - start.iteration >= plan.iterations ||
          now.wallTime - start.wallTime >= plan.wallTime ||
          options.signal?.aborted === true ||
          this.#isStopping;
        progress.update(now, size, isLast);
        if (isLast) for (const feed of feeds) await feed.finish(now, size);
        if (now !== start && (isLast || now.iteration % INSPECTION === 0)) {
for (const message of this.#checkResolution()) {
progress.release();
warn(message);
}
}
        if (isLast) return;
        if (now.time + size === now.time)
          fail("no-convergence", `At t = ${format(now.time, 10)} the step has shrunk to ${format(size, 3)}, too small to change the time. The solution is probably blowing up.`);
        controller.step(proposed, size, remaining <= proposed + slack ? until : undefined);
        filter();
      }
    } finally {
      progress.release();
      await Promise.all(feeds.map(async (feed) => feed.pause())).finally(() => (this.#feeds = undefined));
    }
  }
}
