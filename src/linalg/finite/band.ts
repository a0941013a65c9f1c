/** Finite banded matrices, held by rows as the corners of lazy ones are. */
import { permute, profileAlong, sliceAlong } from "../../core/axes.js";
import type { Complex } from "../../core/complex.js";
import { bilinear, planesOf, reshape, scaled, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { corner, product, sum, widthOf } from "../banded.js";
import type { LazyBanded } from "../banded.js";
import { checkRows, columnCount, conjugate, inverseOrder } from "../dense/matrix.js";
import { workingCopy } from "../dense/runs.js";
import type { Sparse } from "../sparse/matrix.js";

export interface Band {
  readonly rows: number;
  readonly columns: number;
  /** Row i is zero outside the columns i - lower to i + upper. Either bandwidth may be negative. */
  readonly lower: number;
  readonly upper: number;
  /** An array [rows, lower + upper + 1] whose entry (i, k) is in column i - lower + k, or zero if there is none. */
  readonly entries: NdArray;
}

/** The top-left corner of a lazy matrix. */
export function bandOf(a: LazyBanded, rows: number, columns: number): Band {
  const width = widthOf(a);
  const entries = workingCopy(a.rows(0, rows));
  for (const plane of planesOf(entries)) {
    for (let i = Math.max(0, columns - a.upper); i < rows; i++)
      plane.fill(0, i * width + Math.max(0, columns - i + a.lower), (i + 1) * width);
  }
  return { rows, columns, lower: a.lower, upper: a.upper, entries };
}

/** The matrix continued by zeros for ever. */
export const lazyOf = ({ lower, upper, entries }: Band): LazyBanded => ({
  lower,
  upper,
  isComplex: entries.im !== null,
  rows: (start, end) => sliceAlong(entries, 0, start, end - start),
});

/** Calls `visit` with the row, the column and the place in `entries` of everything inside the band. */
export function forEachEntry(
  a: Omit<Band, "entries">,
  visit: (i: number, j: number, at: number) => void,
): void {
  const width = a.lower + a.upper + 1;
  for (let i = 0; i < a.rows; i++) {
    const last = Math.min(a.columns - 1, i + a.upper);
    for (let j = Math.max(0, i - a.lower); j <= last; j++) visit(i, j, i * width + j - i + a.lower);
  }
}

/** A band of the given form, whose entry (i, j) is the one at `place(i, j)` of an array. */
export function gatherBand(
  form: Omit<Band, "entries">,
  source: NdArray,
  place: (i: number, j: number) => number,
): Band {
  const entries = zeros([form.rows, form.lower + form.upper + 1], source.im !== null);
  planesOf(entries).forEach((out, p) => {
    const plane = planesOf(source)[p];
    forEachEntry(form, (i, j, at) => (out[at] = plane[place(i, j)]));
  });
  return { ...form, entries };
}

/** The place in `entries` of an entry inside the band. */
export const placeIn = ({ lower, upper }: Band, i: number, j: number): number =>
  i * (lower + upper) + j + lower;

/** The same matrix without the outer diagonals that are zero. */
export function trimBand(a: Band): Band {
  const sizes = profileAlong(a.entries, 1);
  const [first, last] = [sizes.findIndex((size) => size !== 0), sizes.findLastIndex((size) => size !== 0)];
  if (first < 0) return { ...a, lower: 0, upper: 0, entries: zeros([a.rows, 1]) };
  return {
    ...a,
    lower: a.lower - first,
    upper: last - a.lower,
    entries: sliceAlong(a.entries, 1, first, last + 1 - first),
  };
}

/** A dense matrix in the narrowest band that holds it. */
export function bandOfDense(a: NdArray): Band {
  const [rows, columns] = a.shape;
  return trimBand(
    gatherBand({ rows, columns, lower: rows - 1, upper: columns - 1 }, a, (i, j) => i * columns + j),
  );
}

/** A sparse matrix in the narrowest band that holds it. */
export function bandOfSparse({ rows, entries }: Sparse, columns: number): Band {
  const [lower, upper] = [1, -1].map((sign) =>
    entries.reduce(
      (most, { row, column }) => Math.max(most, sign * (row - column)),
      entries.length > 0 ? -Infinity : 0,
    ),
  );
  const band = { rows, columns, lower, upper, entries: zeros([rows, lower + upper + 1]) };
  for (const { row, column, value } of entries) band.entries.re[placeIn(band, row, column)] = value;
  return band;
}

export const denseOf = (a: Band): NdArray => corner(lazyOf(a), a.rows, a.columns);

export function bandAdjoint(a: Band): Band {
  const form = { rows: a.columns, columns: a.rows, lower: a.upper, upper: a.lower };
  return gatherBand(form, conjugate(a.entries), (i, j) => placeIn(a, j, i));
}

export const bandScale = (a: Band, factor: number | Complex): Band => ({
  ...a,
  entries: scaled(a.entries, factor),
});

export function bandSum(terms: readonly Band[]): Band {
  const { lower, upper, rows } = sum(...terms.map(lazyOf));
  return { ...terms[0], lower, upper, entries: rows(0, terms[0].rows) };
}

export const bandProduct = (a: Band, b: Band): Band =>
  bandOf(product(lazyOf(a), lazyOf(b)), a.rows, b.columns);

/** A X, along the first axis of X. */
export function bandMultiply(a: Band, x: NdArray): NdArray {
  checkRows(x, a.columns);
  const n = columnCount(x);
  return bilinear(a.entries, x, x.shape.with(0, a.rows), (out, band, plane, sign) => {
    for (let i = 0; i < a.rows; i++) {
      const row = i * (a.lower + a.upper) + a.lower;
      const last = Math.min(a.columns - 1, i + a.upper);
      const first = Math.max(0, i - a.lower);
      for (let k = 0; k < n; k++) {
        let total = 0;
        for (let j = first; j <= last; j++) total += band[row + j] * plane[j * n + k];
        out[i * n + k] += sign * total;
      }
    }
  });
}

/** Applies a map of blocks [n, count] to all the lines of an array along an axis. */
export function alongAxis(x: NdArray, axis: number, f: (block: NdArray) => NdArray): NdArray {
  const order = [axis, ...[...x.shape.keys()].filter((other) => other !== axis)];
  const front = permute(x, order);
  const result = f(reshape(front, [front.shape[0], columnCount(front)]));
  return permute(reshape(result, front.shape.with(0, result.shape[0])), inverseOrder(order));
}
