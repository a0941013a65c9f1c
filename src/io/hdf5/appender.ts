/**
 * Appends rows to the datasets of an HDF5 file so that it is whole between any two system calls.
 *
 * HDF5 flushes its metadata in no useful order, so a process killed during a flush can lose earlier rows.
 * Here h5wasm only lays the file out. An append then writes new data past the end, extends the file's
 * recorded length, links the data into the indexes, and last of all raises the lengths of the datasets.
 */
import { fail } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { attempt } from "../files.js";
import { platform } from "../platform/node.js";
import type { Handle } from "../platform/types.js";
import { createGrowing } from "./arrays.js";
import type { ElementType } from "./arrays.js";
import { ChunkIndex, words } from "./chunk-index.js";
import type { Changes } from "./chunk-index.js";
import { addressOf, END_OF_FILE, placeOfAttribute, placesOf } from "./headers.js";
import { createHdf5 } from "./library.js";
import type { Dataset, File, Group, Hdf5 } from "./library.js";

/** Small rows share a chunk of about this size. They are never compressed, since a chunk is not rewritten. */
const CHUNK_BYTES = 2048;

/** Creates a dataset that the appender will grow. Rows are given in the order of these calls. */
export type Declare = (group: Group, name: string, type: ElementType, rowShape: readonly number[]) => Dataset;

export interface AppenderOptions {
  readonly isCompressed: boolean;
  /** Whether the root group remembers the order of its members, as NetCDF likes. */
  readonly isOrdered: boolean;
  /** An integer attribute of the root to keep equal to the number of complete rows. */
  readonly counter?: string;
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
const open = new Map<Handle, string>();

/** Returns once all rows appended so far would survive a loss of power. */
export function syncOpenFiles(): void {
  for (const [handle, path] of open) attempt(`write ${path}`, () => handle.sync());
}

export class Appender {
  readonly #columns: readonly Column[];
  readonly #counters: readonly number[];
  #handle: Handle | undefined;
  #end: number;
  #rows = 0;

  /** Creates the file, which appears whole and with no rows. */
  constructor(
    h5: Hdf5,
    readonly path: string,
    { isCompressed, isOrdered, counter }: AppenderOptions,
    layOut: (file: File, declare: Declare) => void,
  ) {
    const declared: { header: number; rank: number; rowsInChunk: number; isCompressed: boolean }[] = [];
    const root = createHdf5(h5, path, isOrdered, (file) => {
      layOut(file, (group, name, type, rowShape) => {
        const rowsInChunk = Math.ceil(CHUNK_BYTES / ((type === "complex" ? 16 : 8) * sizeOf(rowShape)));
        const own = {
          rank: rowShape.length + 1,
          rowsInChunk,
          isCompressed: isCompressed && rowsInChunk === 1,
        };
        const dataset = createGrowing(
          group,
          name,
          type,
          rowShape,
          [rowsInChunk, ...rowShape],
          own.isCompressed,
        );
        declared.push({ ...own, header: addressOf(dataset) });
        return dataset;
      });
      return addressOf(file);
    });
    const bytes = attempt(`read ${path}`, () => platform.read(path));
    this.#end = bytes.length;
    this.#counters = counter === undefined ? [] : [placeOfAttribute(bytes, root, counter)];
    this.#columns = declared.map(({ header, rank, rowsInChunk, isCompressed }) => {
      const { length, index } = placesOf(bytes, header);
      return { lengthPlace: length, index: new ChunkIndex(index, rank, rowsInChunk), isCompressed, chunk: 0 };
    });
  }

  get rows(): number {
    return this.#rows;
  }

  /** The file's length. */
  get bytes(): number {
    return this.#end;
  }

  #open(): Handle {
    if (this.#handle === undefined && platform.sizeOf(this.path) !== this.#end) {
      fail("io", `${this.path} was changed by something else since it was last written. Start a new output.`);
    }
    this.#handle ??= platform.open(this.path, "change");
    open.set(this.#handle, this.path);
    return this.#handle;
  }

  /** Adds one row to each dataset. After a failure the file is still whole, but takes no more rows. */
  async append(rows: readonly (Float64Array | BigInt64Array)[]): Promise<void> {
    const encoded = await Promise.all(
      rows.map(async (row, k) => {
        const bytes = new Uint8Array(row.buffer, row.byteOffset, row.byteLength);
        return this.#columns[k].isCompressed ? deflate(bytes) : bytes;
      }),
    );
    attempt(`write ${this.path}`, () => {
      const handle = this.#open();
      const pending: [position: number, bytes: Uint8Array][] = [];
      const changes: Changes = {
        add: (bytes) => {
          handle.write(bytes, this.#end);
          return (this.#end += bytes.length) - bytes.length;
        },
        change: (position, bytes) => pending.push([position, bytes]),
      };
      const endBefore = this.#end;
      this.#columns.forEach((column, k) => {
        const [bytes, { rowsInChunk }] = [encoded[k], column.index];
        const slot = this.#rows % rowsInChunk;
        if (slot > 0) return handle.write(bytes, column.chunk + slot * bytes.length);
        const chunk = rowsInChunk === 1 ? bytes : new Uint8Array(rowsInChunk * bytes.length);
        if (chunk !== bytes) chunk.set(bytes);
        column.chunk = changes.add(chunk);
        column.index.append(changes, { address: column.chunk, row: this.#rows, bytes: chunk.length });
      });
      if (this.#end > endBefore) handle.write(words(this.#end), END_OF_FILE);
      for (const [position, bytes] of pending) handle.write(bytes, position);
      const count = words(this.#rows + 1);
      for (const place of [...this.#columns.map((column) => column.lengthPlace), ...this.#counters])
        handle.write(count, place);
      this.#rows++;
    });
  }

  /** Syncs the file, and closes it until the next append. */
  close(): void {
    const handle = this.#handle;
    if (handle === undefined) return;
    this.#handle = undefined;
    open.delete(handle);
    attempt(`close ${this.path}`, () => {
      try {
        handle.sync();
      } finally {
        handle.close();
      }
    });
  }
}
