/** Finite real matrices as lists of their nonzero entries. */
import { planesOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import type { LazyBanded } from "../banded.js";

export interface Entry {
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

/** Entries are in row-major order. */
export interface Sparse {
  readonly rows: number;
  readonly entries: readonly Entry[];
}

/** The real part and, if there is one, the imaginary part of rows that start at the given columns. */
function partsOf(block: NdArray, firstColumn: (row: number) => number, columns: number): Sparse[] {
  const [rows, width] = block.shape;
  return planesOf(block).map((plane) => {
    const entries: Entry[] = [];
    for (let row = 0; row < rows; row++) {
      for (let k = 0, column = firstColumn(row); k < width && column < columns; k++, column++) {
        const value = plane[row * width + k];
        if (value !== 0) entries.push({ row, column, value });
      }
    }
    return { rows, entries };
  });
}

/** The real part and any imaginary part of the top-left corner of a banded matrix. */
export const sparseCorner = (a: LazyBanded, rows: number, columns: number): Sparse[] =>
  partsOf(a.rows(0, rows), (row) => row - a.lower, columns);

/** The real part and any imaginary part of a dense matrix. */
export const sparseOf = (dense: NdArray): Sparse[] => partsOf(dense, () => 0, dense.shape[1]);
