/** The writer of a folder's sets, which knows how far they have got. Of several processes, only the first has one. */
import { fail } from "../../core/errors.js";
import { formatBytes } from "../../core/limits.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Moment } from "../../solve/stepping/schedule.js";
import type { Hdf5 } from "../hdf5/library.js";
import { lock } from "../lock.js";
import { stateOf } from "../paths.js";
import { platform } from "../platform/node.js";
import { findWrite } from "./bookmark.js";
import type { Bookmark } from "./bookmark.js";
import type { Contents, Stamp } from "./contents.js";
import { SetReader, withSet } from "./set-reader.js";
import { createSet } from "./set-writer.js";
import type { SetOptions, SetWriter } from "./set-writer.js";
import { latestSet, lockPath, overwriteSets, setPath, setsAt } from "./sets.js";
import type { Location } from "./sets.js";
import { footprintOf } from "./storage-limit.js";
import type { Footprint } from "./storage-limit.js";

export interface SeriesOptions extends SetOptions {
  readonly mode: "append" | "overwrite" | undefined;
  /** Where the output had got to at the checkpoint from which the simulation was resumed, if it was. */
  readonly resumed: Bookmark | undefined;
  readonly maxWrites: number;
  /** The most bytes in all sets. */
  readonly limit: number;
}

/** Two times within this fraction of a step are one, reached with different rounding. */
const ROUNDING = 1e-6;

const PROBLEM = ["funspace_space", "funspace_equations", "funspace_parameters"];

export class SetSeries {
  /** The last write in the folder, or before its sets were taken away. */
  #last: Bookmark | undefined;
  /** The last write that this simulation has made or retraced. */
  #reached: Bookmark | undefined;
  /** Whether a resumed run has yet to pass the writes that were made after its checkpoint. */
  #isRetracing: boolean;
  readonly #footprint: Footprint;
  #mode: SeriesOptions["mode"];
  #release: (() => void) | undefined;
  #writer: SetWriter | undefined;
  /** The number of the latest set, and the bytes in all of them. */
  #set = 0;
  #used = 0;

  constructor(
    readonly h5: Hdf5,
    readonly location: Location,
    readonly contents: Contents,
    readonly options: SeriesOptions,
  ) {
    this.#reached = options.resumed;
    this.#isRetracing = options.resumed !== undefined;
    this.#mode = this.#isRetracing ? "append" : options.mode;
    this.#footprint = footprintOf(contents, options.maxWrites);
  }

  get bookmark(): Bookmark {
    return { write_number: 0, ...this.#reached, folder: platform.realPath(this.location.folder) };
  }

  /** Locks the folder, and gives the bytes of the sets that will be kept. It changes none of them. */
  claim(): number {
    const { folder } = this.location;
    platform.makeFolder(folder);
    this.#release = lock(lockPath(folder));
    const existing = setsAt(this.location);
    if (existing.length > 0 && this.#mode === undefined)
      fail(
        "io",
        `${folder} already holds output. Choose another folder, or give mode: "append" or "overwrite".`,
      );
    if (this.#isRetracing && existing.length > 0) this.#checkBookmark(existing);
    const kept = this.#mode === "overwrite" ? [] : existing;
    return (this.#used = kept.reduce((sum, path) => sum + (stateOf(path)?.size ?? 0), 0));
  }

  /** Going on from a checkpoint would leave a gap if its last write were lost, and mix two runs if it were another's. */
  #checkBookmark(sets: readonly string[]): void {
    const { write_number: number, sim_time: time } = this.bookmark;
    if (number === 0) {
      // With no write to go by, only the same problem's sets can hold this run's.
      const { attributes } = withSet(new SetReader(this.h5, sets[sets.length - 1]), (set) => set);
      this.#isRetracing = PROBLEM.every((name) => attributes[name] === this.contents.attributes[name]);
      return;
    }
    const stored = findWrite(this.h5, sets, number);
    const isOther = stored && time !== undefined && stored.sim_time !== time;
    const isShort = !stored && (this.#lastWrite(sets, Infinity, false)?.write_number ?? Infinity) < number;
    if (isOther || isShort)
      fail(
        "io",
        `${this.location.folder} ${isShort ? "ends before" : "holds another run's"} write ${number}, which the checkpoint follows. Restore its sets, or choose another folder.`,
      );
  }

  /** The last whole write in some sets. A run killed just after it began a set leaves that set empty. */
  #lastWrite(sets: readonly string[], vouched: number, mayRepair: boolean): Stamp | undefined {
    for (const path of sets.toReversed()) {
      const last = withSet(new SetReader(this.h5, path, vouched), (set) => {
        if (mayRepair) set.repair();
        return set.stamps.at(-1);
      });
      if (last) return last;
    }
    return undefined;
  }

  /** Makes the folder ready for the writes of a run that nothing has refused. */
  begin(): void {
    if (this.#mode === "overwrite") overwriteSets(this.location);
    this.#mode = "append";
    const latest = latestSet(this.location);
    // A set that another program has touched may be laid out anew, so it takes no more.
    if (this.#writer?.file.isUntouched && latest === this.#set) return;
    const vouched = this.#isRetracing ? this.bookmark.write_number : Infinity;
    [this.#writer, this.#set] = [undefined, latest];
    this.#last = this.#lastWrite(setsAt(this.location), vouched, true) ?? this.#reached;
  }

  get #open(): SetWriter | undefined {
    return this.#writer?.file.rows === this.options.maxWrites ? undefined : this.#writer;
  }

  /**
   * The set that a moment's write will go to, or 0 if it is stored already. A resumed run retraces the writes made
   * after its checkpoint, and a continued one starts at its last.
   */
  destination({ time, iteration }: Moment, step: number): number {
    const last = this.#last;
    const ahead = time - (last?.sim_time ?? -Infinity);
    if (this.#isRetracing && ahead <= ROUNDING * step) return 0;
    if (iteration > 0 && iteration === last?.iteration && ahead === 0) {
      this.#reached = last;
      return 0;
    }
    this.#isRetracing = false;
    return this.#set + (this.#open ? 0 : 1);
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
    const [{ location, options }, footprint] = [this, this.#footprint];
    let current = this.#open;
    if (this.#used + footprint.write + (current ? 0 : footprint.set) > options.limit) {
      fail(
        "limit",
        `${location.folder} has reached its storageLimit of ${formatBytes(options.limit)}. Its writes so far are complete.`,
      );
    }
    const before = current?.file.bytes ?? 0;
    if (current === undefined) {
      this.abandon();
      const attributes = { ...this.contents.attributes, set_number: BigInt(this.#set + 1) };
      const path = setPath(location, this.#set + 1, options.format);
      current = this.#writer = await createSet(this.h5, path, { ...this.contents, attributes }, options);
      this.#set++;
    }
    const write_number = (this.#last?.write_number ?? 0) + 1;
    const stamp = { sim_time: time, timestep: step, wall_time: wallTime, iteration, write_number };
    await current.write(stamp, values).catch((error: unknown) => {
      // A set in which a write has failed takes no more.
      this.abandon();
      throw error;
    });
    this.#last = this.#reached = stamp;
    this.#used += current.file.bytes - before;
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
