/**
 * The reduction of a banded matrix to a triangle, which LU and QR share. The first rows may be dense. Beyond a
 * window, every working row is then a combination of those rows, and only its weights are kept.
 */
import { concatenate, sliceAlong } from "../../core/axes.js";
import { conj, div, ONE } from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { planesOf, scaled, tabulate, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { checkEntries, columnCount, conjugate, identity, transpose } from "../dense/matrix.js";
import { innerRun, read, scaleRun, sizeAt, write } from "../dense/runs.js";
import { substitutions } from "../dense/triangular.js";
import { forEachEntry } from "./band.js";
import type { Band } from "./band.js";

export class BandedTriangle {
  readonly rows: number;
  readonly columns: number;
  /** Diagonals below and above the main one. Row operations widen the upper part by the lower. */
  readonly lower: number;
  readonly reach: number;
  readonly window: NdArray;
  /** For each row, the weights of the dense rows in its tail. */
  readonly weights: NdArray;
  /** The dense rows as columns, negated because the steps of substitution subtract. */
  readonly tails: NdArray;
  /** The reciprocals of the pivots, once the matrix is reduced. */
  #inverses: Complex[] | undefined;

  /** The matrix is `border`, of shape [count, columns], stacked on `band`. */
  constructor(band: Band, border: NdArray) {
    for (const part of [band.entries, border]) checkEntries(part);
    const [count, isComplex] = [border.shape[0], band.entries.im !== null || border.im !== null];
    this.rows = band.rows + count;
    this.columns = band.columns;
    this.lower = Math.max(0, Math.min(band.lower, band.rows)) + count;
    this.reach = this.lower + Math.max(0, Math.min(band.upper - count, band.columns));
    this.window = zeros([this.rows, this.lower + this.reach + 1], isComplex);
    this.weights = identity(this.rows, count, isComplex);
    this.tails = scaled(transpose(border), -1);
    planesOf(band.entries).forEach((plane, p) => {
      const target = planesOf(this.window)[p];
      forEachEntry(band, (i, j, at) => (target[this.place(i + count, j)] = plane[at]));
    });
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < Math.min(this.reach, this.columns); j++) {
        write(this.window, this.place(i, j), read(border, i * this.columns + j));
      }
    }
  }

  place(i: number, j: number): number {
    return i * (this.lower + this.reach) + j + this.lower;
  }

  /** The number of rows below row j that reach column j. */
  below(j: number): number {
    return Math.min(this.lower, this.rows - 1 - j);
  }

  /** The number of columns in the window right of column j. */
  beyond(j: number): number {
    return Math.min(this.reach, this.columns - 1 - j);
  }

  /** Calls `clear` on each column in turn. It must zero the column below the diagonal, by operations on rows. */
  reduce(clear: (j: number) => void): void {
    const [count, border] = [this.weights.shape[1], conjugate(scaled(this.tails, -1))];
    for (let j = 0; j < this.columns; j++) {
      const edge = j + this.reach;
      // The last active row has only just entered, with all its entries in the window.
      for (let i = j; count > 0 && edge < this.columns && i < Math.min(j + this.lower, this.rows); i++) {
        write(
          this.window,
          this.place(i, edge),
          innerRun(count, border, edge * count, this.weights, i * count),
        );
      }
      clear(j);
    }
  }

  /** The size of each diagonal entry. */
  pivots(): Float64Array {
    return tabulate(this.columns, (j) => sizeAt(this.window, this.place(j, j)));
  }

  /** R⁻¹ B or R⁻ᴴ B, once the matrix is reduced to R. The tails go through running sums, kept in extra rows. */
  solve(b: NdArray, adjoint: boolean): NdArray {
    const { columns: n, reach, window, weights, tails } = this;
    const [count, width] = [weights.shape[1], columnCount(b)];
    const x = concatenate([sliceAlong(b, 0, 0, n), zeros(b.shape.with(0, count), window.im !== null)]);
    const { gather, scatter } = substitutions(x, adjoint);
    const inverses = (this.#inverses ??= Array.from({ length: n }, (_, j) =>
      div(ONE, read(window, this.place(j, j))),
    ));
    for (let step = 0; step < n; step++) {
      const j = adjoint ? step : n - 1 - step;
      const at = this.place(j, j);
      const pivot = inverses[j];
      if (adjoint) {
        if (j > reach) scatter(count, weights, (j - reach - 1) * count, j - reach - 1, n);
        gather(count, tails, j * count, n, j);
        scaleRun(width, conj(pivot), x, j * width);
        scatter(this.beyond(j), window, at + 1, j, j + 1);
      } else {
        if (j + reach + 1 < n) scatter(count, tails, (j + reach + 1) * count, j + reach + 1, n);
        gather(count, weights, j * count, n, j);
        gather(this.beyond(j), window, at + 1, j + 1, j);
        scaleRun(width, pivot, x, j * width);
      }
    }
    return sliceAlong(x, 0, 0, n);
  }
}
