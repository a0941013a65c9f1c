/** An output attached to a simulation: its place in its schedule, and what its tasks remember. */
import { prepareTask } from "../tasks/library.js";
import type { Observer } from "../tasks/observer.js";
import type { Memory } from "../tasks/task.js";
import { arrayIn } from "./capture.js";
import type { Capture, CapturedArray, CapturedOutput } from "./capture.js";
import type { Output, OutputSource, Recorder, RunPlan } from "./output.js";
import { trigger } from "./schedule.js";
import type { Moment, Trigger } from "./schedule.js";

/** What a checkpoint holds of an output, with the arrays that it names. */
export type SavedFeed = CapturedOutput & Pick<Capture, "arrays">;

/** What all the feeds of a simulation share. */
export type Host = Pick<OutputSource, "problem" | "capture" | "stop"> & { readonly observer: Observer };

export class Feed {
  readonly #memories: { readonly task: string; readonly memory: Memory }[] = [];
  #recorder: Recorder | undefined;
  #isDue: Trigger;
  /** It is asked once for each iteration, even where two runs meet. */
  #asked: Moment | null = null;
  #written = -1;
  #wantsLastWrite = false;

  private constructor(
    readonly output: Output,
    /** Its id in the checkpoint that it goes on from. */
    readonly savedAs: string | undefined,
  ) {
    this.#isDue = trigger(output.every);
  }

  static async attach(output: Output, host: Host, saved: SavedFeed | undefined): Promise<Feed> {
    const [feed, { observer }] = [new Feed(output, saved?.id), host];
    const unclaimed = [...(saved?.memories ?? [])];
    feed.#asked = saved?.asked ?? null;
    feed.#recorder = await output.attach({
      problem: host.problem,
      space: observer.space,
      modes: observer.modes,
      ranks: observer.ranks,
      saved: saved?.saved ?? undefined,
      prepare(task) {
        const prepared = prepareTask(task, observer);
        for (const memory of prepared.memories ?? []) {
          const at = unclaimed.findIndex((entry) => entry.task === prepared.text);
          if (saved && at >= 0)
            memory.numbers.set(
              arrayIn(saved.arrays, unclaimed.splice(at, 1)[0].array, [memory.numbers.length]),
            );
          feed.#memories.push({ task: prepared.text, memory });
        }
        return prepared;
      },
      capture: host.capture,
      stop() {
        feed.#wantsLastWrite = true;
        host.stop();
      },
    });
    return feed;
  }

  start(plan: RunPlan): void {
    this.#wantsLastWrite = this.output.isCheckpoint ?? false;
    this.#isDue = trigger(this.#recorder?.start?.(plan) ?? this.output.every);
  }

  begin(): void {
    this.#recorder?.begin?.();
  }

  /** Brings the memories up to date, and tells whether a write is due. */
  isDue(now: Moment): boolean {
    for (const { memory } of this.#memories) memory.update(now.time);
    if (this.#asked?.iteration === now.iteration) return false;
    const isDue = this.#isDue(now, this.#asked);
    if (!isDue) this.#asked = now;
    return isDue;
  }

  /** A write that fails is due again when the next run starts. A checkpoint records itself as written. */
  async write(now: Moment, step: number): Promise<void> {
    const before = this.#asked;
    this.#asked = now;
    try {
      await this.#recorder?.write(now, step);
      this.#written = now.iteration;
    } catch (error) {
      this.#asked = before;
      throw error;
    }
  }

  async finish(now: Moment, step: number): Promise<void> {
    if (this.#wantsLastWrite && this.#written !== now.iteration) await this.write(now, step);
  }

  async pause(): Promise<void> {
    await this.#recorder?.pause?.();
  }

  save(id: string): SavedFeed {
    const arrays = this.#memories.map(({ memory: { numbers } }, k): [string, CapturedArray] => [
      `${k}`,
      { shape: [numbers.length], data: numbers.slice() },
    ]);
    return {
      id,
      asked: this.#asked,
      saved: this.#recorder?.save?.() ?? null,
      memories: this.#memories.map(({ task }, k) => ({ task, array: `${k}` })),
      arrays: Object.fromEntries(arrays),
    };
  }
}

/** Several saved feeds as parts of one capture, in which their arrays' names differ. */
export function joinFeeds(feeds: readonly SavedFeed[]): {
  outputs: CapturedOutput[];
  arrays: Capture["arrays"];
} {
  const arrays: Record<string, CapturedArray> = {};
  const outputs = feeds.map(({ id, asked, saved, memories, arrays: own }, k) => ({
    id,
    asked,
    saved,
    memories: memories.map(({ task, array }, j) => {
      arrays[`output${k}_memory${j}`] = own[array];
      return { task, array: `output${k}_memory${j}` };
    }),
  }));
  return { outputs, arrays };
}
