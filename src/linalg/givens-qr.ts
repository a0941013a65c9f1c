/**
 * QR factorisation of a real, infinite, almost-banded matrix, a column at a time (Olver and Townsend,
 * "A fast and well-conditioned spectral method", 2013).
 *
 * Dense rows B sit on a banded A. Rotations fill the rows of R, but right of a fixed width each row is a
 * combination of the rows of B, so only that combination is kept and the cost is linear in the columns.
 * Rows are scaled to size 1 first, so that results do not depend on the units of each equation.
 */
import { fail } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";
import type { DenseRows } from "./dense-rows.js";

/** Entries of the band to fetch at once: enough to amortise the lazy algebra, few enough to stay in cache. */
const BLOCK_ENTRIES = 2 ** 14;
const PAGE_ENTRIES = 2 ** 12;

function withRoom(array: Float64Array, length: number): Float64Array {
  if (length <= array.length) return array;
  const larger = new Float64Array(Math.max(checkLength(length), 2 * array.length));
  larger.set(array);
  return larger;
}

/** The reciprocal of the largest entry in a range, or 1 if all are zero. */
function scaleOf(values: Float64Array, start: number, end: number): number {
  let most = 0;
  for (let i = start; i < end; i++)
    if (!(Math.abs(values[i]) <= most)) most = Math.max(most, Math.abs(values[i]));
  if (!(most < Infinity))
    fail("non-finite", "The operator's entries overflow. Rescale the domain or the equation.");
  return most === 0 ? 1 : 1 / most;
}

/** Conditions on derivatives grow along the row, so a dense row is sized by its terms on a series that decays. */
function onSmoothSeries(row: Float64Array): Float64Array {
  let coefficient = 2;
  return row.map((entry) => (entry === 0 ? 0 : entry * (coefficient = Math.max(coefficient / 2, 1e-12))));
}

export class GivensQr {
  readonly #conditions: DenseRows;
  readonly #band: LazyBanded;
  /** The number of dense rows. */
  readonly #dense: number;
  /** The number of rows below the diagonal that each column's rotations reach. */
  readonly lower: number;
  /** The number of entries held for a row of R. */
  readonly #width: number;

  /** The rows under elimination: for each, `width` entries from the next column on, then its mix of B. */
  readonly #window: Float64Array;
  /** For each finished column: its row of R as in the window, then a cosine and a sine a rotation. */
  readonly #pages: Float64Array[] = [];
  /** The number of columns whose records share a page. Pages let the records grow without being copied. */
  readonly #pageColumns: number;
  #scales: Float64Array;
  #columns = 0;
  /** The scaled dense rows, column by column. */
  #denseColumns: Float64Array = new Float64Array(0);
  #block = { start: 0, end: 0, entries: new Float64Array(0) as Float64Array };

  constructor(conditions: DenseRows, band: LazyBanded) {
    this.#conditions = conditions;
    this.#band = band;
    const dense = (this.#dense = conditions.count);
    this.lower = Math.max(dense + band.lower, dense, 0);
    this.#width = this.lower + Math.max(band.upper - dense, 0) + 1;
    this.#window = new Float64Array(checkLength((this.lower + 1) * (this.#width + dense)));
    this.#pageColumns = Math.ceil(PAGE_ENTRIES / this.#recordLength);
    this.#scales = new Float64Array(this.lower + 1);

    const sample = 2 * (dense + this.#width);
    const first = conditions.columns(sample).re;
    for (let k = 0; k < dense; k++)
      this.#scales[k] = scaleOf(onSmoothSeries(first.subarray(k * sample, (k + 1) * sample)), 0, sample);
    this.#fetchDense(sample);
    for (let row = 0; row <= this.lower; row++) this.#admit(row, row, 0);
  }

  get #recordLength(): number {
    return this.#width + this.#dense + 2 * this.lower;
  }

  #fetchDense(needed: number): void {
    const dense = this.#dense;
    if (needed * dense <= this.#denseColumns.length) return;
    const length = 2 * needed;
    const rows = this.#conditions.columns(length).re;
    const columns = (this.#denseColumns = new Float64Array(length * dense));
    for (let k = 0; k < dense; k++) {
      for (let j = 0; j < length; j++) columns[j * dense + k] = this.#scales[k] * rows[k * length + j];
    }
  }

  /** Loads a row of the matrix, from a column on, into a slot of the window. */
  #admit(slot: number, row: number, column: number): void {
    const [window, width, dense] = [this.#window, this.#width, this.#dense];
    const at = slot * (width + dense);
    for (let c = 0; c < width + dense; c++) window[at + c] = 0;
    if (row < dense) {
      for (let c = 0; c < width; c++) window[at + c] = this.#denseColumns[c * dense + row];
      window[at + width + row] = 1;
      return;
    }
    const [i, bandWidth] = [row - dense, widthOf(this.#band)];
    if (i >= this.#block.end) {
      const end = i + Math.max(32, Math.min(i, Math.ceil(BLOCK_ENTRIES / bandWidth)));
      this.#block = { start: i, end, entries: this.#band.rows(i, end).re };
    }
    const { start, entries } = this.#block;
    const from = (i - start) * bandWidth;
    const scale = (this.#scales[row] = scaleOf(entries, from, from + bandWidth));
    const shift = i - this.#band.lower - column;
    for (let k = Math.max(0, -shift); k < bandWidth; k++) window[at + shift + k] = scale * entries[from + k];
  }

  /** Makes sure that the first `count` columns are factored. */
  factor(count: number): void {
    if (count <= this.#columns) return;
    const [window, lower, width, dense] = [this.#window, this.lower, this.#width, this.#dense];
    const [slot, recordLength] = [width + dense, this.#recordLength];
    this.#fetchDense(count + width);
    this.#scales = withRoom(this.#scales, count + lower + 1);
    const [pages, pageColumns] = [this.#pages, this.#pageColumns];
    checkLength(count * recordLength);
    while (pages.length * pageColumns < count) pages.push(new Float64Array(pageColumns * recordLength));
    const denseColumns = this.#denseColumns;
    for (let j = this.#columns; j < count; this.#columns = ++j) {
      const records = pages[(j / pageColumns) | 0];
      const top = (j % pageColumns) * recordLength;
      for (let c = 0; c < slot; c++) records[top + c] = window[c];
      // Rotate each lower row against the top one, moving it up one slot and left one column.
      for (let r = 0; r < lower; r++) {
        const to = r * slot;
        const from = to + slot;
        const a = records[top];
        const b = window[from];
        const radius = Math.sqrt(a * a + b * b);
        const cos = radius === 0 ? 1 : a / radius;
        const sin = radius === 0 ? 0 : b / radius;
        records[top] = radius;
        records[top + slot + 2 * r] = cos;
        records[top + slot + 2 * r + 1] = sin;
        for (let c = 1; c < width; c++) {
          const x = records[top + c];
          const y = window[from + c];
          records[top + c] = cos * x + sin * y;
          window[to + c - 1] = cos * y - sin * x;
        }
        let entering = 0;
        for (let c = width, k = (j + width) * dense; c < slot; c++, k++) {
          const x = records[top + c];
          const y = window[from + c];
          records[top + c] = cos * x + sin * y;
          entering += (window[to + c] = cos * y - sin * x) * denseColumns[k];
        }
        window[to + width - 1] = entering;
      }
      this.#admit(lower, j + 1 + lower, j + 1);
    }
  }

  /** The factor by which a row, and so its right-hand side, is scaled. Known up to `lower` rows past the factored columns. */
  rowScale(row: number): number {
    return this.#scales[row];
  }

  /** Applies the rotations of a factored column j to the entries j to j + lower of y. */
  rotate(y: Float64Array, j: number): void {
    const records = this.#pages[(j / this.#pageColumns) | 0];
    const end = ((j % this.#pageColumns) + 1) * this.#recordLength;
    let top = y[j];
    for (let r = 1, at = end - 2 * this.lower; r <= this.lower; r++, at += 2) {
      const below = y[j + r];
      y[j + r] = records[at] * below - records[at + 1] * top;
      top = records[at] * top + records[at + 1] * below;
    }
    y[j] = top;
  }

  /** The most that a unit in the residual, or in the next coefficient of x, can add to a dense row, relative to its terms. */
  leverage(x: Float64Array): number {
    const [denseColumns, dense] = [this.#denseColumns, this.#dense];
    let most = 0;
    for (let k = 0; k < dense; k++) {
      let [terms, next] = [0, 1];
      for (let j = 0; j < x.length; j++) terms += Math.abs(denseColumns[j * dense + k] * x[j]);
      for (let j = x.length; j < x.length + this.#width; j++)
        next = Math.max(next, Math.abs(denseColumns[j * dense + k]));
      if (terms > 0) most = Math.max(most, next / terms);
    }
    return most;
  }

  /** Solves R x = y in the first `count` factored columns. */
  backSubstitute(y: Float64Array, count: number): Float64Array {
    const [denseColumns, width, dense] = [this.#denseColumns, this.#width, this.#dense];
    const [pages, pageColumns, recordLength] = [this.#pages, this.#pageColumns, this.#recordLength];
    const x = new Float64Array(count + width);
    // sums[k] is row k of B times the part of x that lies right of the entries held.
    const sums = new Float64Array(dense);
    for (let j = count - 1; j >= 0; j--) {
      const records = pages[(j / pageColumns) | 0];
      const row = (j % pageColumns) * recordLength;
      let rest = y[j];
      for (let k = 0; k < dense; k++) {
        sums[k] += denseColumns[(j + width) * dense + k] * x[j + width];
        rest -= records[row + width + k] * sums[k];
      }
      for (let c = width - 1; c > 0; c--) rest -= records[row + c] * x[j + c];
      x[j] = rest / records[row];
    }
    return x.subarray(0, count);
  }
}
