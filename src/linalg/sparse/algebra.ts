/** Sums, products and inverses of the sparse matrices that act along one axis. */
import { viewAlong } from "../../core/axes.js";
import { EPSILON } from "../../core/limits.js";
import { mapPlanes } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Entry, Sparse } from "./matrix.js";
import type { CompressedRows } from "./block-triangular.js";
import { addRow, sparseLu } from "./lu.js";
import type { SparseLu } from "./lu.js";

/** A sum this much smaller than its terms is taken to be zero. */
export const CANCELLED = 256 * EPSILON;

export function byRow({ rows, entries }: Sparse): Entry[][] {
  const lists = Array.from({ length: rows }, (): Entry[] => []);
  for (const entry of entries) lists[entry.row].push(entry);
  return lists;
}

/** The matrix with some entries, which add up where they share a place and are left out where they cancel. */
function collected(rows: number, terms: readonly Entry[]): Sparse {
  const sums: { row: number; column: number; value: number; size: number }[] = [];
  for (const { row, column, value } of terms.toSorted((a, b) => a.row - b.row || a.column - b.column)) {
    const last = sums.at(-1);
    if (last?.row !== row || last.column !== column) sums.push({ row, column, value, size: Math.abs(value) });
    else [last.value, last.size] = [last.value + value, last.size + Math.abs(value)];
  }
  const kept = sums.filter(({ value, size }) => Math.abs(value) > CANCELLED * size);
  return { rows, entries: kept.map(({ row, column, value }) => ({ row, column, value })) };
}

export const sparseSum = (
  rows: number,
  terms: readonly (readonly [weight: number, matrix: Sparse])[],
): Sparse =>
  collected(
    rows,
    terms.flatMap(([weight, { entries }]) =>
      entries.map(({ row, column, value }) => ({ row, column, value: weight * value })),
    ),
  );

export function sparseProduct(a: Sparse, b: Sparse): Sparse {
  const right = byRow(b);
  return collected(
    a.rows,
    a.entries.flatMap(({ row, column: k, value: factor }) =>
      right[k].map(({ column, value }) => ({ row, column, value: factor * value })),
    ),
  );
}

/** Matrices in the form that products run on. An iteration applies each one many times. */
const packed = new WeakMap<Sparse, CompressedRows>();

/** The product of a matrix with every line along an axis; or of its transpose, given its number of columns. */
export function sparseAlong(a: Sparse, x: NdArray, axis: number, transposedRows?: number): NdArray {
  const { outer, length, inner } = viewAlong(x.shape, axis);
  const matrix = packed.get(a) ?? compressed(a);
  packed.set(a, matrix);
  const [{ starts, columns, values }, count] = [matrix, transposedRows ?? a.rows];
  return mapPlanes(x, x.shape.with(axis, count), (plane) => {
    const out = new Float64Array(outer * count * inner);
    for (let o = 0; o < outer; o++) {
      const [to, from] = [o * count, o * length];
      for (let row = 0; row < a.rows; row++) {
        const end = starts[row + 1];
        if (transposedRows !== undefined) {
          for (let e = starts[row]; e < end; e++)
            addRow(out, (to + columns[e]) * inner, values[e], plane, (from + row) * inner, inner);
        } else if (inner > 1) {
          for (let e = starts[row]; e < end; e++)
            addRow(out, (to + row) * inner, values[e], plane, (from + columns[e]) * inner, inner);
        } else {
          let sum = 0;
          for (let e = starts[row]; e < end; e++) sum += values[e] * plane[from + columns[e]];
          out[to + row] = sum;
        }
      }
    }
    return out;
  });
}

export function compressed({ rows, entries }: Sparse): CompressedRows {
  const starts = new Int32Array(rows + 1);
  for (const { row } of entries) starts[row + 1]++;
  for (let row = 0; row < rows; row++) starts[row + 1] += starts[row];
  return {
    starts,
    columns: Int32Array.from(entries.map(({ column }) => column)),
    values: Float64Array.from(entries.map(({ value }) => value)),
  };
}

/** The factors of a square banded matrix, unless it is exactly singular. */
export function bandFactors(a: Sparse): SparseLu | undefined {
  const factors = sparseLu(compressed(a), (column) => column);
  return typeof factors === "number" ? undefined : factors;
}

/** The dense matrix of some rows and columns. */
export function submatrix({ entries }: Sparse, rows: readonly number[], columns: readonly number[]): NdArray {
  const [rowAt, columnAt] = [rows, columns].map((list) => new Map(list.map((index, k) => [index, k])));
  const re = new Float64Array(rows.length * columns.length);
  for (const { row, column, value } of entries) {
    const [i, j] = [rowAt.get(row), columnAt.get(column)];
    if (i !== undefined && j !== undefined) re[i * columns.length + j] = value;
  }
  return { shape: [rows.length, columns.length], re, im: null };
}
