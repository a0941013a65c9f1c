/**
 * Batches of subproblems in an arena, and matrices that act on each. A subproblem is a contiguous line of
 * complex numbers with interleaved parts, so that one number fills the two SIMD lanes.
 */
import type { NdArray } from "../../core/ndarray.js";
import { PAIR } from "../../kernels/arena.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import { interleave } from "../realify.js";
import type { Sparse } from "../sparse/matrix.js";

/** The address of the first subproblem, and the bytes from each to the next. */
export interface Subproblems {
  readonly address: Address;
  readonly stride: number;
}

/** Stores one complex factor for each subproblem. */
export const storeFactors = (arena: Arena, factors: NdArray): Address => arena.store(interleave(factors));

/** Stores pairs of a value and an index, as the kernels read them. */
export function storeEntries<T extends { readonly value: number }>(
  arena: Arena,
  entries: readonly T[],
  index: (entry: T) => number,
): Address {
  const address = arena.allocate(16 * entries.length);
  entries.forEach((entry, k) => {
    arena.doubles[address / 8 + 2 * k] = entry.value;
    arena.words[address / 4 + 4 * k + 2] = index(entry);
  });
  return address;
}

/** Stores the kernels' `SparseRows`, for lines whose entries lie `step` bytes apart. */
export function storeMatrix(arena: Arena, { rows, entries }: Sparse, step = PAIR): Address {
  const first = storeEntries(arena, entries, ({ column }) => column * step);
  const ends: number[] = [];
  for (let row = 0, k = 0; row < rows; row++) {
    while (k < entries.length && entries[k].row === row) k++;
    ends.push(first + 16 * k);
  }
  return arena.record([rows, arena.record(ends), first, step]);
}
