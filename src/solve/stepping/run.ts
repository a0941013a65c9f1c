/** The loop of a run: stopping, outputs, progress, and turns for the event loop. */
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { WarningHandler } from "../../core/warnings.js";
import type { Problem } from "../../equations/problem.js";
import { allAwait } from "../discrete/ranks.js";
import type { Observer } from "../tasks/observer.js";
import type { Capture } from "./capture.js";
import { toControl } from "./control.js";
import type { Evolution } from "./evolution.js";
import { Feed, joinFeeds } from "./feed.js";
import type { SavedFeed } from "./feed.js";
import { prepareFilter } from "./filter.js";
import type { Output, RunPlan } from "./output.js";
import { reporter } from "./progress.js";
import { resolutionCheck } from "./resolution.js";
import { planOf, slackAt } from "./run-options.js";
import type { RunOptions } from "./run-options.js";
import type { Moment } from "./schedule.js";

/** What a runner drives. */
export interface Subject {
  readonly problem: Problem;
  readonly evolution: Evolution;
  readonly observer: Observer;
  /** What a capture records of the simulation's options. */
  readonly options: Capture["header"]["options"];
  readonly warn: WarningHandler;
}

/** Seconds of stepping between turns of the event loop. */
const TURN = 0.05;
/** Steps between checks of the resolution, which is also checked at the end of each run. */
const INSPECTION = 200;

const isSpent = ({ start, iterations, wallTime }: RunPlan, now: Moment): boolean =>
  now.iteration - start.iteration >= iterations || now.wallTime - start.wallTime >= wallTime;

/** Runs one simulation, and remembers its outputs from one run to the next. */
export class Runner {
  readonly #subject: Subject;
  readonly #born: number;
  readonly #checkResolution: () => string[];
  readonly #attached = new WeakMap<Output, Feed>();
  /** The outputs of the checkpoint that this was resumed from, until they are attached again. */
  readonly #saved: Map<string, SavedFeed>;
  /** The latest feed with each id, in this run or an earlier one. */
  readonly #named = new Map<string, Feed>();
  /** Those of the run in progress, if there is one. */
  #feeds: Feed[] | undefined;
  #isStopping = false;

  /** `born` is the reading of `performance.now` at which the wall time was zero. */
  constructor(subject: Subject, born: number, resumed?: Capture) {
    this.#subject = subject;
    this.#born = born;
    this.#checkResolution = resolutionCheck(subject.evolution);
    this.#saved = new Map(
      resumed?.header.outputs.map((output) => [output.id, { ...output, arrays: resumed.arrays }]),
    );
  }

  #moment(): Moment {
    const { time, iteration, d } = this.#subject.evolution;
    // All processes read one clock, so that they write and stop at the same steps.
    const [wallTime] = d.ranks.max((performance.now() - this.#born) / 1000);
    return { time, iteration, wallTime };
  }

  capture(): Capture {
    const { position, arrays: states } = this.#subject.evolution.capture();
    const live = Array.from(this.#named, ([id, feed]) => feed.save(id));
    const { outputs, arrays } = joinFeeds([...this.#saved.values(), ...live]);
    const header = {
      options: this.#subject.options,
      ...position,
      wallTime: this.#moment().wallTime,
      outputs,
    };
    return { header, arrays: { ...states, ...arrays } };
  }

  async #attach(output: Output): Promise<Feed> {
    const { problem, observer } = this.#subject;
    const host = {
      problem,
      observer,
      capture: () => this.capture(),
      stop: () => void (this.#isStopping = true),
    };
    const recalled = this.#saved.size > 0 ? await output.recall?.([...this.#saved.values()]) : undefined;
    const saved = recalled ?? (output.id === undefined ? undefined : this.#saved.get(output.id));
    const feed = this.#attached.get(output) ?? (await Feed.attach(output, host, saved));
    this.#attached.set(output, feed);
    return feed;
  }

  /** Runs, and yields after each iteration in which `watched` has written. To answer `true` ends the run. */
  async *steps(options: RunOptions, watched?: Output): AsyncGenerator<void, void, boolean | undefined> {
    const plan = planOf(options, this.#moment());
    if (this.#feeds)
      fail(
        "invalid-argument",
        "This simulation is already running. Await its run, or leave its loop of snapshots, before the next.",
      );
    const { evolution, observer, warn } = this.#subject;
    const [controller, filter] = [
      toControl(options.dt).attach(evolution, observer),
      prepareFilter(evolution, options.filter),
    ];
    const { ranks } = evolution.d;
    const isSilent = ranks.rank > 0 && typeof options.progress !== "function";
    const progress = reporter(isSilent ? false : (options.progress ?? false), plan);
    const feeds: Feed[] = (this.#feeds = []);
    this.#isStopping = false;
    try {
      const outputs = [...new Set(options.outputs), ...(watched ? [watched] : [])];
      for (const output of outputs.sort((a, b) => Number(a.isCheckpoint ?? 0) - Number(b.isCheckpoint ?? 0)))
        feeds.push(await this.#attach(output));
      for (const feed of feeds) feed.start(plan);
      for (const feed of feeds) {
        feed.begin();
        if (feed.savedAs !== undefined) this.#saved.delete(feed.savedAs);
        if (feed.output.id !== undefined) this.#named.set(feed.output.id, feed);
      }

      const { start, until } = plan;
      for (let now = start, turned = start.wallTime; ; now = this.#moment()) {
        const proposed = controller.propose();
        const [remaining, slack] = [until - now.time, slackAt(now.time, proposed, until)];
        const size = remaining > slack && remaining < proposed - slack ? remaining : proposed;
        evolution.d.clock.step = size;
        let isWatched = false;
        for (const feed of feeds) {
          if (!feed.isDue(now)) continue;
          await allAwait(ranks, () => feed.write(now, size));
          isWatched ||= feed.output === watched;
        }
        if (isWatched && (yield)) this.#isStopping = true;
        if (now.wallTime - turned >= TURN) {
          await new Promise((resolve) => setTimeout(resolve));
          turned = this.#moment().wallTime;
        }
        if (evolution.iteration !== now.iteration)
          fail("invalid-argument", "The simulation was stepped in the middle of a run. End the run first.");
        const [stopped] = ranks.max(Number(options.signal?.aborted === true || this.#isStopping));
        const isLast = remaining <= slack || isSpent(plan, now) || stopped > 0;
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
          fail(
            "no-convergence",
            `At t = ${format(now.time, 10)} the step has shrunk to ${format(size, 3)}, too small to change the time. The solution is probably blowing up.`,
          );
        controller.step(proposed, size, remaining <= proposed + slack ? until : undefined);
        filter();
      }
    } finally {
      progress.release();
      await Promise.all(feeds.map(async (feed) => feed.pause())).finally(() => (this.#feeds = undefined));
    }
  }
}
