/**
 * How many rows of a growing file are whole.
 *
 * A killed process leaves every write that it made, but a loss of power leaves any subset of those since the
 * last sync. So the file has a checksum of each row, and records how many rows were synced. Later rows count
 * only as far as they match.
 */
import { fail } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { attempt, stateOf, withHandle } from "../paths.js";
import { readBox, withBytes } from "./arrays.js";
import { ChunkIndex } from "./chunk-index.js";
import {
  addressOf,
  END_OF_FILE,
  hasPlainSuperblock,
  placeOfAttribute,
  placesOf,
  wordAt,
  words,
} from "./headers.js";
import { findDataset, numericAttribute, openHdf5, textAttribute } from "./library.js";
import type { Dataset, File, Hdf5 } from "./library.js";

/** The dataset of checksums. Its attributes are the paths of the datasets that they cover, as JSON, and the rows synced. */
export const [CHECKSUMS, COVERED, SYNCED] = ["funspace_checksum", "datasets", "synced"];

/** The count of synced rows in a file that was closed in good order. Other programs may then change it as they like. */
export const SEALED = -1;

/** The bytes that are verified at a time. */
const BLOCK_BYTES = 2 ** 24;

/** One dataset's share of a row's checksum: from 1 to 2^32, so that a checksum that is itself lost matches nothing. */
export function checksumOf({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
  const data = new Int32Array(buffer, byteOffset, byteLength / 4);
  let hash = 1;
  for (let k = 0; k < data.length; k++)
    hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ data[k], 0x9e3779b1);
  return (hash >>> 0) + 1;
}

/** A file that rows are appended to, or any other, open for reading. */
export class GrowingFile {
  readonly file: File;
  /** Whether it is shorter than it records. */
  readonly #isShort: boolean = false;
  readonly #checksums: Dataset | undefined;
  readonly #covered: readonly Dataset[] = [];
  readonly #synced: number = SEALED;

  constructor(
    readonly h5: Hdf5,
    readonly path: string,
  ) {
    const file = (this.file = openHdf5(h5, path, true));
    try {
      const sums = findDataset(h5, file, CHECKSUMS);
      const names: string[] = JSON.parse((sums && textAttribute(sums, COVERED)) ?? "[]");
      const covered = names.flatMap((name) => findDataset(h5, file, name) ?? []);
      // The length is recorded after the bytes are written, so it must be read before the size.
      const end = withHandle(path, "read", (handle) =>
        hasPlainSuperblock(handle.read(END_OF_FILE + 8, 0)) ? wordAt(handle, END_OF_FILE) : undefined,
      );
      if (sums && end !== undefined && covered.length > 0 && covered.length === names.length) {
        [this.#checksums, this.#covered, this.#synced] = [sums, covered, numericAttribute(sums, SYNCED)[0]];
        this.#isShort = end > (stateOf(path)?.size ?? end);
        return;
      }
    } catch {
      // HDF5's own checks, below, say best what is wrong.
    }
    file.close();
    this.file = openHdf5(h5, path);
  }

  /** Whether its writer closed it, and it has lost nothing since. A file without checksums counts as such. */
  get isSealed(): boolean {
    return this.#synced === SEALED && !this.#isShort;
  }

  #matches(checksums: Dataset, first: number, count: number): boolean {
    try {
      const sums = readBox(this.h5, checksums, { start: [first], shape: [count] }).re;
      for (const dataset of this.#covered) {
        const shape = (dataset.shape ?? []).with(0, count);
        withBytes(
          this.h5,
          dataset,
          { start: shape.map((_, axis) => (axis === 0 ? first : 0)), shape },
          (bytes) => {
            const size = bytes.length / count;
            for (let k = 0; k < count; k++) sums[k] -= checksumOf(bytes.subarray(k * size, (k + 1) * size));
          },
        );
      }
      return sums.every((difference) => difference === 0);
    } catch {
      return false;
    }
  }

  /** The first row of a range that does not match its checksum, or else the end of the range. */
  #firstLost(checksums: Dataset, first: number, end: number, rowsInBlock: number): number {
    for (let row = first; row < end; row += rowsInBlock) {
      const count = Math.min(rowsInBlock, end - row);
      if (this.#matches(checksums, row, count)) continue;
      return count === 1 ? row : this.#firstLost(checksums, row, row + count, Math.ceil(count / 2));
    }
    return end;
  }

  /**
   * How far the rows are whole, of those from `first` up to `end`. Those that were synced are taken on trust,
   * unless they come after the first `trusted`.
   */
  wholeRows(end: number, { first = 0, trusted = Infinity } = {}): number {
    const checksums = this.#checksums;
    if (checksums === undefined) return end;
    const summed = Math.min(end, checksums.shape?.[0] ?? 0);
    const synced = this.#isShort ? 0 : this.#synced === SEALED ? Infinity : this.#synced;
    const rowBytes = this.#covered.reduce(
      (sum, { shape, metadata }) => sum + metadata.size * sizeOf(shape ?? [], 1),
      8,
    );
    const start = Math.max(first, Math.min(synced, trusted));
    const whole = this.#firstLost(checksums, start, summed, Math.ceil(BLOCK_BYTES / rowBytes));
    // In a sealed file, rows without checksums are another program's.
    return whole === summed && this.isSealed ? end : whole;
  }

  /**
   * Finishes a file whose writer was stopped, so that every program reads it as having these whole rows. It changes
   * only counts and links. `counter` names any attribute of the root that holds the number of rows.
   */
  seal(rows: number, counter?: string): void {
    const checksums = this.#checksums;
    if (checksums === undefined) return;
    attempt(`repair ${this.path}`, () =>
      withHandle(this.path, "change", (handle) => {
        const datasets = [checksums, ...this.#covered].map((dataset) => {
          const { length, index } = placesOf(handle, addressOf(dataset));
          const chunk = dataset.metadata.chunks ?? fail("io", `${dataset.path} has no chunks.`);
          return { length, index: new ChunkIndex(index, chunk.length, chunk[0]) };
        });
        const synced = placeOfAttribute(handle, addressOf(checksums), SYNCED);
        if (counter) handle.write(words(rows), placeOfAttribute(handle, addressOf(this.file), counter));
        const ends = datasets.toReversed().map(({ length, index }) => {
          handle.write(words(rows), length);
          return index.endAt(handle, rows);
        });
        // The file may stop short of zeros that a whole row's chunk ends in, and its recorded length may be wrong either way.
        const size = stateOf(this.path)?.size ?? 0;
        const end = Math.max(size, ...ends);
        if (end > size) handle.write(Uint8Array.of(0), end - 1);
        handle.write(words(end), END_OF_FILE);
        handle.sync();
        handle.write(words(SEALED), synced);
      }),
    );
  }
}
