/**
 * Appends rows to the datasets of an HDF5 file so that it is whole between any two system calls.
 *
 * HDF5 flushes its metadata in no useful order, so a process killed during a flush can lose earlier rows.
 * Here h5wasm only lays the file out. An append then writes new data past the end, extends the file's
 * recorded length, links the data into the indexes, and last of all raises the lengths of the datasets.
 */
import { fail } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { attempt, sameState, stateOf, withHandle } from "../paths.js";
import { platform } from "../platform/node.js";
import type { FileState, Handle } from "../platform/types.js";
import { createGrowing } from "./arrays.js";
import type { ElementType } from "./arrays.js";
import { ChunkIndex } from "./chunk-index.js";
import type { Changes } from "./chunk-index.js";
import { addressOf, END_OF_FILE, placeOfAttribute, placesOf, words } from "./headers.js";
import { createHdf5, setAttributes } from "./library.js";
import type { Dataset, File, Group, Hdf5 } from "./library.js";
import { checksumOf, CHECKSUMS, COVERED, SEALED, SYNCED } from "./recovery.js";

/** Small rows share a chunk of about this size. They are never compressed, since a chunk is not rewritten. */
const CHUNK_BYTES = 2048;
/** The most that is appended between syncs, and so the most that a reader must verify. */
const UNSYNCED_BYTES = 2 ** 28;

/** Creates a dataset that the appender will grow. Rows are given in the order of these calls. */
export type Declare = (group: Group, name: string, type: ElementType, rowShape: readonly number[]) => Dataset;

export interface AppenderOptions {
  readonly isCompressed: boolean;
  /** Whether the root group remembers the order of its members, as NetCDF likes. */
  readonly isOrdered: boolean;
  /** An integer attribute of the root to keep equal to the number of complete rows. */
  readonly counter?: string;
  /** The dimension scale of the rows, if every dataset must have one. */
  readonly scale?: string;
}

interface Column {
  readonly lengthPlace: number;
  readonly index: ChunkIndex;
  readonly isCompressed: boolean;
  /** The address of the latest chunk. */
  chunk: number;
}

async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  const stream = new Blob([bytes.slice()]).stream().pipeThrough(new CompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** The files that are open for appending. */
const open = new Set<Appender>();

/** Returns once all rows appended so far would survive a loss of power. */
export function syncOpenFiles(): void {
  for (const file of open) file.sync();
}

export class Appender {
  /** The checksums come first, so that no row is ever without one. */
  readonly #columns: readonly Column[];
  readonly #counters: readonly number[];
  readonly #syncedPlace: number;
  #handle: Handle | undefined;
  /** The file as it was last closed. */
  #state: FileState | undefined;
  #end: number;
  #syncedEnd: number;
  #rows = 0;
  #hasFailed = false;

  /** Creates the file, which appears whole and with no rows. It never replaces another. */
  constructor(
    h5: Hdf5,
    readonly path: string,
    { isCompressed, isOrdered, counter, scale }: AppenderOptions,
    layOut: (file: File, declare: Declare) => void,
  ) {
    const declared: { path: string; header: number; chunk: number[]; isCompressed: boolean }[] = [];
    const declare: Declare = (group, name, type, rowShape) => {
      const rows = Math.ceil(CHUNK_BYTES / ((type === "complex" ? 16 : 8) * sizeOf(rowShape)));
      const own = { chunk: [rows, ...rowShape], isCompressed: isCompressed && rows === 1 };
      const dataset = createGrowing(group, name, type, rowShape, own.chunk, own.isCompressed);
      declared.push({ ...own, path: dataset.path, header: addressOf(dataset) });
      return dataset;
    };
    const root = createHdf5(h5, path, { warrant: { reason: "none" }, isOrdered }, (file) => {
      layOut(file, declare);
      const covered = JSON.stringify(declared.map((dataset) => dataset.path));
      const checksums = declare(file, CHECKSUMS, "real", []);
      declared.unshift(...declared.splice(-1));
      setAttributes(checksums, { [COVERED]: covered, [SYNCED]: 0n });
      if (scale !== undefined) checksums.attach_scale(0, scale);
      return addressOf(file);
    });
    this.#state = stateOf(path);
    this.#end = this.#syncedEnd = this.#state?.size ?? 0;
    [this.#counters, this.#syncedPlace, this.#columns] = attempt(`read ${path}`, () =>
      withHandle(path, "read", (file) => [
        counter === undefined ? [] : [placeOfAttribute(file, root, counter)],
        placeOfAttribute(file, declared[0].header, SYNCED),
        declared.map(({ header, chunk, isCompressed }) => {
          const { length, index } = placesOf(file, header);
          return {
            lengthPlace: length,
            index: new ChunkIndex(index, chunk.length, chunk[0]),
            isCompressed,
            chunk: 0,
          };
        }),
      ]),
    );
  }

  get rows(): number {
    return this.#rows;
  }

  /** The file's length. */
  get bytes(): number {
    return this.#end;
  }

  /** Whether nothing else has written to the file since it was closed. */
  get isUntouched(): boolean {
    return sameState(stateOf(this.path), this.#state);
  }

  /** A network file system may update the time of an open file at any moment, so that is not compared. */
  #isOurs(): boolean {
    const state = platform.stateOf(this.path);
    return state?.inode === this.#state?.inode && state?.size === this.#end;
  }

  #checkOurs(): void {
    if (this.#isOurs()) return;
    this.#hasFailed = true;
    fail(
      "io",
      `${this.path} was changed by something else during the run, so it takes no more. Run again to begin a new set.`,
    );
  }

  #open(): Handle {
    this.#checkOurs();
    if (this.#handle) return this.#handle;
    const handle = (this.#handle = platform.open(this.path, "change"));
    open.add(this);
    if (this.#rows > 0) {
      // The seal must be gone from the disk before any new row can reach it.
      handle.write(words(this.#rows), this.#syncedPlace);
      handle.sync();
    }
    return handle;
  }

  #write(handle: Handle, encoded: readonly Uint8Array[]): void {
    const pending: [position: number, bytes: Uint8Array][] = [];
    let needsBarrier = false;
    const changes: Changes = {
      add: (bytes) => {
        handle.write(bytes, this.#end);
        return (this.#end += bytes.length) - bytes.length;
      },
      change: (position, bytes) => pending.push([position, bytes]),
      barrier: () => (needsBarrier = true),
    };
    const endBefore = this.#end;
    this.#columns.forEach((column, k) => {
      const [bytes, { rowsInChunk }] = [encoded[k], column.index];
      const slot = this.#rows % rowsInChunk;
      if (slot > 0) return handle.write(bytes, column.chunk + slot * bytes.length);
      const chunk = rowsInChunk === 1 ? bytes : new Uint8Array(rowsInChunk * bytes.length);
      if (chunk !== bytes) chunk.set(bytes);
      column.chunk = changes.add(chunk);
      column.index.append(changes, column.chunk, chunk.length);
    });
    if (this.#end > endBefore) handle.write(words(this.#end), END_OF_FILE);
    if (needsBarrier) handle.sync();
    for (const [position, bytes] of pending) handle.write(bytes, position);
    const count = words(this.#rows + 1);
    for (const place of [...this.#columns.map((column) => column.lengthPlace), ...this.#counters])
      handle.write(count, place);
  }

  /** Adds one row to each dataset. After a failure the file is still whole, but takes no more rows. */
  async append(rows: readonly (Float64Array | BigInt64Array)[]): Promise<void> {
    if (this.#end - this.#syncedEnd > UNSYNCED_BYTES) this.sync();
    const checksum = Float64Array.of(rows.reduce((sum, row) => sum + checksumOf(row), 0));
    const encoded = await Promise.all(
      [checksum, ...rows].map(async (row, k) => {
        const bytes = new Uint8Array(row.buffer, row.byteOffset, row.byteLength);
        return this.#columns[k].isCompressed ? deflate(bytes) : bytes;
      }),
    );
    attempt(`write ${this.path}`, () => {
      this.#hasFailed = true;
      this.#write(this.#open(), encoded);
      this.#hasFailed = false;
      this.#rows++;
    });
  }

  /** Forces the rows to disk, and then records that they are there. */
  sync(mark = this.#rows): void {
    attempt(`write ${this.path}`, () => {
      this.#handle?.sync();
      this.#syncedEnd = this.#end;
      if (this.#hasFailed) return;
      this.#checkOurs();
      this.#handle?.write(words(mark), this.#syncedPlace);
    });
  }

  /** Syncs and seals the file, and closes it until the next append. */
  close(): void {
    const handle = this.#handle;
    if (handle === undefined) return;
    try {
      this.sync(SEALED);
    } finally {
      this.#handle = undefined;
      open.delete(this);
      attempt(`close ${this.path}`, () => handle.close());
    }
    this.#state = stateOf(this.path);
  }
}
