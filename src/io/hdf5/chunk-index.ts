/**
 * The index of a dataset's chunks: a version 1 B-tree (section III.A.1 of the HDF5 File Format Specification).
 *
 * Chunks arrive in order, so only the rightmost node of each level ever changes. A full node gets a new
 * sibling and is never split, and a child is written before the count that admits it. The tree is
 * therefore valid between any two writes, which HDF5's own splitting of nodes does not ensure.
 * A node is born with all its keys, so a search for an earlier row succeeds whichever later writes reach the disk.
 */
import type { Handle } from "../platform/types.js";
import { wordAt, words } from "./headers.js";

/** The children of a full node, which a version 0 superblock fixes. */
const CHILDREN = 64;
const HEADER_BYTES = 24;
const [LEVEL, COUNT, RIGHT_SIBLING] = [5, 6, 16];
const NOWHERE = -1;

/** How the index changes a file. */
export interface Changes {
  /** Puts bytes in new space at the end of the file, and gives their address. */
  readonly add: (bytes: Uint8Array) => number;
  /** Overwrites bytes that readers can reach. These changes follow all additions, in order. */
  readonly change: (position: number, bytes: Uint8Array) => void;
  /** Has the additions forced to disk before the changes are made. */
  readonly barrier: () => void;
}

export class ChunkIndex {
  /** The address of the rightmost node of each level, from the leaves up. */
  readonly #spine: number[] = [];
  #chunks = 0;

  /** `place` is where the dataset's header holds the address of the root. */
  constructor(
    readonly place: number,
    readonly rank: number,
    readonly rowsInChunk: number,
  ) {}

  /** Keys and children alternate. A key is a chunk's size, then its offset along each axis and within an element. */
  #keyPlace(entry: number): number {
    return HEADER_BYTES + 8 * entry * (this.rank + 3);
  }

  #childPlace(entry: number): number {
    return this.#keyPlace(entry + 1) - 8;
  }

  #newNode(changes: Changes, level: number, firstChunk: number, child: number, bytes: number): number {
    const node = new Uint8Array(this.#childPlace(CHILDREN));
    const left = this.#spine[level] ?? NOWHERE;
    node.set([...new TextEncoder().encode("TREE"), 1, level, 1, 0, ...words(left, NOWHERE)]);
    for (let entry = 0; entry <= CHILDREN; entry++) {
      const row = (firstChunk + entry * CHILDREN ** level) * this.rowsInChunk;
      node.set(words(entry === 0 ? bytes : 0, row), this.#keyPlace(entry));
    }
    node.set(words(child), this.#childPlace(0));
    this.#spine[level] = changes.add(node);
    if (left !== NOWHERE) changes.change(left + RIGHT_SIBLING, words(this.#spine[level]));
    return this.#spine[level];
  }

  /** Enters the next chunk. */
  append(changes: Changes, address: number, bytes: number): void {
    const chunk = this.#chunks++;
    const root = this.#spine.at(-1);
    let child = address;
    if (root === undefined) {
      // Large rows start with two levels, so that no root is replaced within the first 4096 rows.
      const levels = this.rowsInChunk < CHILDREN ? 2 : 1;
      for (let level = 0; level < levels; level++) child = this.#newNode(changes, level, 0, child, bytes);
      return changes.change(this.place, words(child));
    }
    if (chunk === CHILDREN ** this.#spine.length) {
      // The earlier rows will be found only through the new root.
      changes.barrier();
      changes.change(this.place, words(this.#newNode(changes, this.#spine.length, 0, root, 0)));
    }
    for (let level = 0; ; level++) {
      const [node, entry] = [this.#spine[level], Math.floor(chunk / CHILDREN ** level) % CHILDREN];
      if (entry > 0) {
        changes.change(node + this.#keyPlace(entry), words(bytes, chunk * this.rowsInChunk));
        changes.change(node + this.#childPlace(entry), words(child));
        return changes.change(node + COUNT, Uint8Array.of(entry + 1));
      }
      child = this.#newNode(changes, level, chunk, child, bytes);
    }
  }

  /**
   * Makes the index in a file end with the chunks of some rows, since it may name later ones that are lost.
   * It gives the length that the file needs to hold the last of its nodes and chunks.
   */
  endAt(file: Handle, rows: number): number {
    if (rows === 0) {
      file.write(words(NOWHERE), this.place);
      return 0;
    }
    const last = Math.ceil(rows / this.rowsInChunk) - 1;
    let [node, end] = [wordAt(file, this.place), 0];
    for (let [level] = file.read(1, node + LEVEL); level >= 0; level--) {
      const entry = Math.floor(last / CHILDREN ** level) % CHILDREN;
      file.write(Uint8Array.of(entry + 1), node + COUNT);
      file.write(words(NOWHERE), node + RIGHT_SIBLING);
      const [bytes, child] = [this.#keyPlace(entry), this.#childPlace(entry)].map((at) =>
        wordAt(file, node + at),
      );
      end = Math.max(end, node + this.#childPlace(CHILDREN), level === 0 ? child + bytes : 0);
      node = child;
    }
    return end;
  }
}
