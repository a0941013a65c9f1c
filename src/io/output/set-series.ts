/** The writer of a folder's sets, which knows how far they have got. Of several processes, only the first has one. */
import { fail } from "../../core/errors.js";
import { formatBytes } from "../../core/limits.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Moment } from "../../solve/stepping/schedule.js";
import type { Hdf5 } from "../hdf5/library.js";
import { lock } from "../lock.js";
import { platform } from "../platform/node.js";
import type { Contents, Stamp } from "./contents.js";
import { SetReader } from "./set-reader.js";
import { createSet } from "./set-writer.js";
import type { SetOptions, SetWriter } from "./set-writer.js";
import { lockPath, ownSets, removeSet, setPath } from "./sets.js";
import { footprintOf } from "./storage-limit.js";
import type { Footprint } from "./storage-limit.js";

export interface SeriesOptions extends SetOptions {
  readonly mode: "append" | "overwrite" | undefined;
  readonly isResumed: boolean;
  readonly maxWrites: number;
  /** The most bytes in all sets. */
  readonly limit: number;
}

/** The last completed write in a folder. A run killed just after it began a set leaves that set empty. */
function lastWrite(h5: Hdf5, folder: string): Stamp | undefined {
  for (const { path } of ownSets(folder).reverse()) {
    const reader = new SetReader(h5, path);
    reader.close();
    if (reader.stamps.length > 0) return reader.stamps.at(-1);
  }
  return undefined;
}

export class SetSeries {
  last: Stamp | undefined;
  readonly #footprint: Footprint;
  #mode: SeriesOptions["mode"];
  #release: (() => void) | undefined;
  #writer: SetWriter | undefined;
  /** The number of the latest set, and the bytes in all of them. */
  #set = 0;
  #used = 0;

  constructor(
    readonly h5: Hdf5,
    readonly folder: string,
    readonly contents: Contents,
    readonly options: SeriesOptions,
  ) {
    this.#mode = options.isResumed ? "append" : options.mode;
    this.#footprint = footprintOf(contents, options.maxWrites);
  }

  /** Locks the folder, and gives the bytes of the sets that will be kept. It changes none of them. */
  claim(): number {
    const { folder } = this;
    platform.makeFolder(folder);
    this.#release = lock(lockPath(folder));
    const existing = ownSets(folder);
    if (existing.length > 0 && this.#mode === undefined)
      fail(
        "io",
        `${folder} already holds output. Choose another folder, or give mode: "append" or "overwrite".`,
      );
    const kept = this.#mode === "overwrite" ? [] : existing;
    return (this.#used = kept.reduce((sum, { path }) => sum + platform.sizeOf(path), 0));
  }

  /** Makes the folder ready for the writes of a run. */
  begin(): void {
    if (this.#mode === "overwrite") for (const { path } of ownSets(this.folder).reverse()) removeSet(path);
    this.#mode = "append";
    const latest = ownSets(this.folder).at(-1)?.set ?? 0;
    if (this.#writer === undefined || latest !== this.#set)
      [this.#writer, this.#set, this.last] = [undefined, latest, lastWrite(this.h5, this.folder)];
  }

  get #open(): SetWriter | undefined {
    return this.#writer?.file.rows === this.options.maxWrites ? undefined : this.#writer;
  }

  /**
   * The set that a moment's write will go to, or 0 if it is stored already. A resumed run retraces the writes made
   * after its checkpoint, and a continued one starts at its last.
   */
  destination({ time, iteration }: Moment): number {
    const { last } = this;
    const isStored =
      last !== undefined &&
      (this.options.isResumed
        ? time <= last.sim_time
        : iteration > 0 && iteration === last.iteration && time === last.sim_time);
    return isStored ? 0 : this.#set + (this.#open ? 0 : 1);
  }

  /** Leaves the latest set as it is, so that the next write begins another. */
  abandon(): void {
    const writer = this.#writer;
    this.#writer = undefined;
    writer?.file.close();
  }

  async write(
    { time, iteration, wallTime }: Moment,
    step: number,
    values: readonly NdArray[],
  ): Promise<void> {
    const [{ folder, options }, footprint] = [this, this.#footprint];
    let current = this.#open;
    if (this.#used + footprint.write + (current ? 0 : footprint.set) > options.limit) {
      fail(
        "limit",
        `${folder} has reached its storageLimit of ${formatBytes(options.limit)}. Its writes so far are complete.`,
      );
    }
    const before = current?.file.bytes ?? 0;
    if (current === undefined) {
      this.abandon();
      const attributes = { ...this.contents.attributes, set_number: BigInt(this.#set + 1) };
      const path = setPath(folder, this.#set + 1, options.format);
      current = this.#writer = await createSet(this.h5, path, { ...this.contents, attributes }, options);
      this.#set++;
    }
    const write_number = (this.last?.write_number ?? 0) + 1;
    const stamp = { sim_time: time, timestep: step, wall_time: wallTime, iteration, write_number };
    await current.write(stamp, values).catch((error: unknown) => {
      // A set in which a write has failed takes no more.
      this.abandon();
      throw error;
    });
    [this.last, this.#used] = [stamp, this.#used + current.file.bytes - before];
  }

  pause(): void {
    try {
      this.#writer?.file.close();
    } finally {
      this.#release?.();
      this.#release = undefined;
    }
  }
}
