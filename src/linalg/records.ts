/** Sparse products and banded solves as lists of records, which the kernel `addRecords` plays on many vectors at once. */
import { div } from "../core/complex.js";
import type { NdArray } from "../core/ndarray.js";
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";
import { addRun, read, sizeAt, swapRuns } from "./dense/runs.js";
import type { BandedTriangle } from "./finite/triangle.js";
import type { Triplets } from "./sparse/triplets.js";

/** A place in doubles for each index. */
type Places = (index: number) => number;

/** Does out += A x, for the interleaved complex vectors at two addresses. */
export type Playback = (out: Address, x: Address) => void;

export class Records {
  #numbers = new Float64Array(48);
  #words = new Uint32Array(this.#numbers.buffer);
  #length = 0;

  get bytes(): number {
    return 24 * this.#length;
  }

  /** Records out[target] += (re + i im) x[source]. */
  add(target: number, source: number, re: number, im: number): void {
    if (re === 0 && im === 0) return;
    if (3 * this.#length === this.#numbers.length) {
      const larger = new Float64Array(2 * this.#numbers.length);
      larger.set(this.#numbers);
      [this.#numbers, this.#words] = [larger, new Uint32Array(larger.buffer)];
    }
    const at = 3 * this.#length++;
    this.#words[2 * at] = target;
    this.#words[2 * at + 1] = source;
    this.#numbers[at + 1] = re;
    this.#numbers[at + 2] = im;
  }

  addMatrix(a: Triplets, rowAt: Places, columnAt: Places): this {
    for (const { row, column, re, im } of a) this.add(rowAt(row), columnAt(column), re, im);
    return this;
  }

  /** Puts the records in an arena, to act on `count` vectors. */
  store(arena: Arena, count: number, address = arena.allocate(this.bytes)): Playback {
    const length = this.#length;
    arena.words.set(this.#words.subarray(0, 6 * length), address / 4);
    return (out, x) => arena.kernels.addRecords(address, length, out, x, count);
  }
}

/**
 * Records Gaussian elimination with partial pivoting, for a square matrix whose rows have been divided by `sizes`.
 * The right side is used up, and the solution and a running sum for each dense row must start at zero.
 */
export function recordSolve(
  out: Records,
  u: BandedTriangle,
  sizes: Float64Array,
  at: { readonly row: Places; readonly column: Places; readonly sum: Places },
): void {
  const { columns: n, window, weights, tails, reach } = u;
  const count = weights.shape[1];
  const order = Int32Array.from(sizes.keys());
  const subtract = (target: number, source: number, { re, im }: NdArray, k: number, factor: number): void =>
    out.add(target, source, -factor * re[k], im ? -factor * im[k] : 0);
  u.reduce((j) => {
    const rows = u.below(j);
    let best = j;
    for (let i = j + rows; i > j; i--)
      if (sizeAt(window, u.place(i, j)) > sizeAt(window, u.place(best, j))) best = i;
    [order[j], order[best]] = [order[best], order[j]];
    swapRuns(u.beyond(j) + 1, window, u.place(j, j), u.place(best, j));
    swapRuns(count, weights, j * count, best * count);
    for (let i = j + 1, pivot = read(window, u.place(j, j)); i <= j + rows; i++) {
      if (sizeAt(window, u.place(i, j)) === 0) continue;
      const [{ re, im }, ratio] = [
        div(read(window, u.place(i, j)), pivot),
        sizes[order[i]] / sizes[order[j]],
      ];
      out.add(at.row(order[i]), at.row(order[j]), -ratio * re, -ratio * im);
      addRun(u.beyond(j), -re, -im, window, u.place(j, j + 1), window, u.place(i, j + 1));
      addRun(count, -re, -im, weights, j * count, weights, i * count);
    }
  });
  for (let j = n - 1; j >= 0; j--) {
    const [row, size, edge] = [at.row(order[j]), sizes[order[j]], j + reach + 1];
    for (let k = 0; k < count && edge < n; k++) {
      subtract(at.sum(k), at.column(edge), tails, edge * count + k, 1);
      subtract(row, at.sum(k), weights, j * count + k, size);
    }
    for (let k = u.beyond(j); k > 0; k--) subtract(row, at.column(j + k), window, u.place(j, j + k), size);
    const { re, im } = div({ re: 1 / size, im: 0 }, read(window, u.place(j, j)));
    out.add(at.column(j), row, re, im);
  }
}
