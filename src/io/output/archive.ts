/** All the sets of an output as one sequence of writes. */
import { checkInteger } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { warningHandler } from "../../core/warnings.js";
import { counted } from "../../core/wording.js";
import { loadHdf5 } from "../hdf5/library.js";
import type { Hdf5 } from "../hdf5/library.js";
import { stateOf, toPath } from "../paths.js";
import type { FileState } from "../platform/types.js";
import type { Contents, Stamp } from "./contents.js";
import { SetReader } from "./set-reader.js";
import { filesAt } from "./sets.js";

export class Archive {
  readonly files: readonly string[];
  /** Each set just before it was first read. */
  readonly states: ReadonlyMap<string, FileState | undefined>;
  readonly writes: (Stamp & { readonly file: string; readonly row: number })[] = [];
  /** What each set holds. */
  readonly contents: Contents[] = [];
  /** The last write of each set, by which to know it again. */
  readonly #lasts = new Map<string, Archive["writes"][number]>();
  /** One set is open at a time, since a long run may have more than the system allows. */
  #current: SetReader | undefined;
  #isClosed = false;

  constructor(
    readonly h5: Hdf5,
    readonly path: string,
  ) {
    this.files = filesAt(path);
    this.states = new Map(this.files.map((file) => [file, stateOf(file)]));
    for (const file of this.files) {
      const { stamps, variables, attributes, lost } = this.open(file);
      stamps.forEach((stamp, row) => this.writes.push({ ...stamp, file, row }));
      if (stamps.length > 0) this.#lasts.set(file, this.writes[this.writes.length - 1]);
      this.contents.push({ variables, attributes });
      if (lost === 0) continue;
      const loss = `${file} has lost its last ${counted(lost, "write")}, as after a loss of power or an unfinished copy`;
      if (file === this.files.at(-1)) warningHandler(undefined)(`${loss}. Those before are whole.`);
      else {
        this.close();
        fail("io", `${loss}, so the sets have a gap. Open them one file at a time.`);
      }
    }
  }

  open(file: string): SetReader {
    if (this.#isClosed) fail("io", `${this.path} has been closed. Open it again.`);
    if (this.#current?.path === file) return this.#current;
    this.#release();
    const [set, last] = [(this.#current = new SetReader(this.h5, file)), this.#lasts.get(file)];
    if (last === undefined || Object.is(set.stamps[last.row]?.wall_time, last.wall_time)) return set;
    this.#release();
    return fail("io", `${file} has been overwritten since it was opened. Open it again.`);
  }

  /** A write, counted from 0, or from -1 at the end. */
  at(write: unknown): Archive["writes"][number] {
    const count = this.writes.length;
    if (count === 0) fail("io", `${this.path} holds no completed write.`);
    const index = checkInteger("The index of a write", write, -count, count - 1);
    return this.writes[index < 0 ? index + count : index];
  }

  /** The open set that holds a write, and its row there. */
  find(write: unknown): { set: SetReader; row: number } {
    const { file, row } = this.at(write);
    return { set: this.open(file), row };
  }

  #release(): void {
    const set = this.#current;
    this.#current = undefined;
    set?.close();
  }

  close(): void {
    this.#isClosed = true;
    this.#release();
  }
}

export const openArchive = async (path: unknown): Promise<Archive> =>
  new Archive(await loadHdf5(), toPath(path));
