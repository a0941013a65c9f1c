/** All the sets of an output as one sequence of writes. */
import { checkInteger } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { toPath } from "../files.js";
import { loadHdf5 } from "../hdf5/library.js";
import type { Hdf5 } from "../hdf5/library.js";
import type { Contents, Stamp } from "./contents.js";
import { SetReader } from "./set-reader.js";
import { filesAt } from "./sets.js";

export class Archive {
  readonly files: readonly string[];
  readonly writes: (Stamp & { readonly file: string; readonly row: number })[] = [];
  /** What each set holds. */
  readonly contents: Contents[] = [];
  /** One set is open at a time, since a long run may have more than the system allows. */
  #current: SetReader | undefined;
  #isClosed = false;

  constructor(
    readonly h5: Hdf5,
    readonly path: string,
  ) {
    this.files = filesAt(path);
    for (const file of this.files) {
      const { stamps, variables, attributes } = this.open(file);
      stamps.forEach((stamp, row) => this.writes.push({ ...stamp, file, row }));
      this.contents.push({ variables, attributes });
    }
  }

  open(file: string): SetReader {
    if (this.#isClosed) fail("io", `${this.path} has been closed. Open it again.`);
    if (this.#current?.path !== file) this.#release();
    return (this.#current ??= new SetReader(this.h5, file));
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
