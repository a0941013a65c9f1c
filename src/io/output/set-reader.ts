/** Reads one set: ours in either format, or Dedalus's. */
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { readBox, readDataset } from "../hdf5/arrays.js";
import { datasetIn, numericAttribute, textAttribute } from "../hdf5/library.js";
import type { Dataset, File, Hdf5 } from "../hdf5/library.js";
import { GrowingFile } from "../hdf5/recovery.js";
import { attempt } from "../paths.js";
import { RUN_ATTRIBUTES, shapeOf, TIME_SCALES } from "./contents.js";
import type { Contents, Stamp, Variable } from "./contents.js";
import { netcdfScale } from "./netcdf-layout.js";
import { piecesOf, readPieces, withPiece } from "./pieces.js";
import { storedTasks } from "./stored-tasks.js";
import type { StoredTask } from "./stored-tasks.js";

export class SetReader implements Contents {
  readonly file: File;
  readonly tasks: readonly StoredTask[];
  readonly variables: readonly Variable[];
  readonly attributes: Readonly<Record<string, string>> = {};
  readonly timeScales: readonly Dataset[];
  /** The writes that are whole. */
  readonly stamps: readonly Stamp[];
  /** The number of later writes that were completed, but never reached the disk. */
  readonly lost: number;
  readonly #growing: GrowingFile;
  readonly #isNetcdf: boolean;

  /** Writes whose numbers are past `vouched` are verified, even in a file that was closed. */
  constructor(
    readonly h5: Hdf5,
    readonly path: string,
    vouched = Infinity,
  ) {
    const { file } = (this.#growing = new GrowingFile(h5, path));
    this.file = file;
    try {
      this.#isNetcdf = this.#attempt(() => file.keys().includes("t") && "funspace_format" in file.attrs);
      this.timeScales = this.#attempt(() =>
        TIME_SCALES.map((name) => datasetIn(h5, file, this.#isNetcdf ? netcdfScale(name) : `scales/${name}`)),
      );
      this.tasks = this.#attempt(() => storedTasks(h5, file, this.#isNetcdf));
      this.variables = this.tasks.map(({ variable }) => variable);
      const count = this.#attempt(() => this.#countWrites());
      this.stamps = this.#attempt(() => this.#readStamps(this.#wholeWrites(count, vouched)));
      this.lost = count - this.stamps.length;
      for (const name of RUN_ATTRIBUTES) {
        const text = this.#attempt(() => textAttribute(file, name));
        if (text !== undefined) this.attributes = { ...this.attributes, [name]: text };
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #attempt<T>(work: () => T): T {
    return attempt(`read ${this.path}`, work);
  }

  #countWrites(): number {
    const lengths = this.timeScales.map(({ shape }) => sizeOf(shape ?? [0]));
    // A stamp takes about as much memory as sixteen numbers.
    for (const length of lengths) checkLength(16 * length);
    const count = Math.min(...lengths, ...numericAttribute(this.file, "writes"));
    // Dedalus counts a write before it stores the tasks.
    const isUnfinished = ({ shape, metadata }: Dataset): boolean =>
      shape?.[0] === count - 1 && !metadata.virtual_sources;
    const isOurs = "funspace_format" in this.file.attrs;
    return !isOurs && this.tasks.some(({ datasets }) => datasets.some(isUnfinished)) ? count - 1 : count;
  }

  #wholeWrites(count: number, vouched: number): number {
    const own = this.#growing.wholeRows(count);
    if (own === 0 || (vouched === Infinity && this.#growing.isSealed)) return own;
    const trusted = Math.max(0, vouched - this.#readStamps(1)[0].write_number + 1);
    return this.pieces().reduce(
      (rows, path) => withPiece(this.h5, path, (piece) => piece.wholeRows(rows, { trusted })),
      trusted < own ? this.#growing.wholeRows(own, { first: trusted, trusted }) : own,
    );
  }

  #readStamps(count: number): Stamp[] {
    const [times, steps, walls, iterations, numbers] = this.timeScales.map(
      (dataset) => readBox(this.h5, dataset, { start: [0], shape: [count] }).re,
    );
    return Array.from({ length: count }, (_, k) => ({
      sim_time: times[k],
      timestep: steps[k],
      wall_time: walls[k],
      iteration: iterations[k],
      write_number: numbers[k],
    }));
  }

  #task(name: string): StoredTask {
    return (
      this.tasks.find(({ variable }) => variable.name === name) ??
      fail("io", `${this.path} has no task ${name}, though other sets do.`)
    );
  }

  variable(name: string): Variable {
    return this.#task(name).variable;
  }

  /** The files of a parallel run's processes that this set draws on. */
  pieces(): string[] {
    const datasets = this.tasks.flatMap((task) => task.datasets);
    return this.#attempt(() => [...new Set(datasets.flatMap((dataset) => piecesOf(this.path, dataset)))]);
  }

  read(name: string, row: number): NdArray {
    const { variable, datasets } = this.#task(name);
    const [first, second] = this.#attempt(() =>
      datasets.map((dataset) => {
        const files = piecesOf(this.path, dataset);
        return files.length > 0
          ? readPieces(this.h5, files, dataset, row)
          : readDataset(this.h5, dataset, [row]);
      }),
    );
    const shape = shapeOf(variable);
    if (sizeOf(shape) !== first.re.length)
      fail("io", `${this.path} holds ${name} in another shape than it describes.`);
    return { shape, re: first.re, im: second?.re ?? first.im };
  }

  /** Makes a set whose writer was stopped end, for every program, with its last whole write. It needs the folder's lock. */
  repair(): void {
    if (this.#growing.isSealed && this.lost === 0) return;
    const rows = this.stamps.length;
    this.#growing.seal(rows, this.#isNetcdf ? undefined : "writes");
    for (const path of this.pieces()) withPiece(this.h5, path, (piece) => piece.seal(rows));
  }

  close(): void {
    this.#attempt(() => this.file.close());
  }
}

export function withSet<T>(set: SetReader, use: (set: SetReader) => T): T {
  try {
    return use(set);
  } finally {
    set.close();
  }
}
