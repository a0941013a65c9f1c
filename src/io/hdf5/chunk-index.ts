/**
 * The index of a dataset's chunks: a version 1 B-tree (section III.A.1 of the HDF5 File Format Specification).
 *
 * Chunks arrive in order, so only the rightmost node of each level ever changes. A full node gets a new
 * sibling and is never split, and an entry is written before the count that admits it. The tree is
 * therefore valid between any two writes, which HDF5's own splitting of nodes does not ensure.
 */

/** The children of a full node, which a version 0 superblock fixes. */
const CHILDREN = 64;
const HEADER_BYTES = 24;
const [COUNT, RIGHT_SIBLING] = [6, 16];
const NOWHERE = -1;

/** How the index changes a file. */
export interface Changes {
  /** Puts bytes in new space at the end of the file, and gives their address. */
  readonly add: (bytes: Uint8Array) => number;
  /** Overwrites bytes that readers can reach. These changes follow all additions, in order. */
  readonly change: (position: number, bytes: Uint8Array) => void;
}

/** A chunk, or a node whose first chunk is described so. */
interface Child {
  readonly address: number;
  readonly row: number;
  readonly bytes: number;
}

export const words = (...values: readonly number[]): Uint8Array =>
  new Uint8Array(BigInt64Array.from(values, BigInt).buffer);

export class ChunkIndex {
  /** The rightmost node of each level, from the leaves up. */
  readonly #spine: (Child & { count: number })[] = [];

  /** `place` is where the dataset's header holds the address of the root. */
  constructor(
    readonly place: number,
    readonly rank: number,
    readonly rowsInChunk: number,
  ) {}

  /** A chunk's size with an empty filter mask, then its offset along each axis and within an element. */
  #key({ row, bytes }: Pick<Child, "row" | "bytes">): number[] {
    return [bytes, row, ...Array.from({ length: this.rank }, () => 0)];
  }

  /** Keys and children alternate. The last key bounds them all, so it is past any row there will be. */
  #entries(children: readonly Child[]): Uint8Array {
    const end = this.#key({ row: this.rowsInChunk * 2 ** 40, bytes: 0 });
    return words(...children.flatMap((child) => [...this.#key(child), child.address]), ...end);
  }

  #offsetOf(entry: number): number {
    return HEADER_BYTES + 8 * entry * (this.rank + 3);
  }

  #startNode(changes: Changes, level: number, children: readonly Child[], left: number): Child {
    const node = new Uint8Array(this.#offsetOf(CHILDREN + 1) - 8);
    node.set([...new TextEncoder().encode("TREE"), 1, level, children.length, 0, ...words(left, NOWHERE)]);
    node.set(this.#entries(children), HEADER_BYTES);
    this.#spine[level] = { ...children[0], address: changes.add(node), count: children.length };
    return this.#spine[level];
  }

  append(changes: Changes, child: Child, level = 0): void {
    const node = this.#spine[level];
    if (node === undefined) {
      changes.change(this.place, words(this.#startNode(changes, level, [child], NOWHERE).address));
    } else if (node.count < CHILDREN) {
      changes.change(node.address + this.#offsetOf(node.count), this.#entries([child]));
      changes.change(node.address + COUNT, Uint8Array.of(++node.count));
    } else {
      const sibling = this.#startNode(changes, level, [child], node.address);
      if (level + 1 < this.#spine.length) this.append(changes, sibling, level + 1);
      else
        changes.change(
          this.place,
          words(this.#startNode(changes, level + 1, [node, sibling], NOWHERE).address),
        );
      changes.change(node.address + this.#offsetOf(CHILDREN), words(...this.#key(child)));
      changes.change(node.address + RIGHT_SIBLING, words(sibling.address));
    }
  }
}
