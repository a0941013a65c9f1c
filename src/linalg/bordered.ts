/** Finite almost-banded matrices: a few dense rows on top of a band. */
import { concatenate, sliceAlong } from "../core/axes.js";
import type { Complex } from "../core/complex.js";
import { planesOf, scaled, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { dropRows, prependColumns } from "./banded.js";
import type { LazyBanded } from "./banded.js";
import { firstRows, stackRows } from "./dense-rows.js";
import type { DenseRows } from "./dense-rows.js";
import {
  addScaled,
  joinColumns,
  multiply,
  multiplyAdjoint,
  selectColumns,
  selectRows,
} from "./dense/matrix.js";
import {
  bandAdjoint,
  bandMultiply,
  bandOf,
  bandScale,
  bandSum,
  denseOf,
  lazyOf,
  trimBand,
} from "./finite/band.js";
import type { Band } from "./finite/band.js";

export interface Bordered {
  readonly border: NdArray;
  readonly band: Band;
}

/** The part of a band in the given rows and columns, which are ascending. */
function selectBand(a: LazyBanded, rows: readonly number[], columns: readonly number[]): Band {
  const [height, width] = [rows, columns].map((indices) => (indices.at(-1) ?? -1) + 1);
  const whole = a.rows(0, height);
  const form = {
    rows: rows.length,
    columns: columns.length,
    lower: a.lower + width - columns.length,
    upper: a.upper + height - rows.length,
  };
  const entries = zeros([form.rows, form.lower + form.upper + 1], whole.im !== null);
  const places = new Int32Array(width).fill(-1);
  columns.forEach((j, c) => (places[j] = c));
  const [from, to] = [whole.shape[1], entries.shape[1]];
  planesOf(whole).forEach((source, p) => {
    const target = planesOf(entries)[p];
    rows.forEach((i, r) => {
      for (let j = Math.max(0, i - a.lower), end = Math.min(width, i + a.upper + 1); j < end; j++)
        if (places[j] >= 0) target[r * to + places[j] - r + form.lower] = source[i * from + j - i + a.lower];
    });
  });
  return trimBand({ ...form, entries });
}

/** Some rows and columns of dense rows on top of a lazy band. The rows before `depth` make the border. */
export function selectBordered(
  top: DenseRows,
  band: LazyBanded,
  depth: number,
  rows: readonly number[],
  columns: readonly number[],
): Bordered {
  const dense = stackRows([top, firstRows(band, depth - top.count)]).columns(columns[columns.length - 1] + 1);
  return {
    border: selectColumns(
      selectRows(
        dense,
        rows.filter((i) => i < depth),
      ),
      columns,
    ),
    band: selectBand(
      dropRows(band, depth - top.count),
      rows.filter((i) => i >= depth).map((i) => i - depth),
      columns,
    ),
  };
}

/** αA + βB, for matrices with borders of one depth. */
export const combineBordered = (
  alpha: number | Complex,
  a: Bordered,
  beta: number | Complex,
  b: Bordered,
): Bordered => ({
  border: addScaled(scaled(a.border, alpha), beta, b.border),
  band: bandSum([alpha === 1 ? a.band : bandScale(a.band, alpha), bandScale(b.band, beta)]),
});

/** The matrix after some first columns, which are given as an array [rows, count] and are zero below that. */
export function prependToBordered(columns: NdArray, { border, band }: Bordered): Bordered {
  const [[height, count], [depth]] = [columns.shape, border.shape];
  if (count === 0) return { border, band };
  const below = sliceAlong(columns, 0, depth, Math.max(1, height - depth));
  return {
    border: joinColumns([sliceAlong(columns, 0, 0, depth), border]),
    band: bandOf(prependColumns(below, lazyOf(band)), band.rows, band.columns + count),
  };
}

export const borderedTimes = ({ border, band }: Bordered, x: NdArray): NdArray =>
  concatenate([multiply(border, x), bandMultiply(band, x)]);

export function borderedAdjointTimes({ border, band }: Bordered, y: NdArray): NdArray {
  const [depth] = border.shape;
  const fromBand = bandMultiply(bandAdjoint(band), sliceAlong(y, 0, depth, band.rows));
  return depth === 0 ? fromBand : addScaled(fromBand, 1, multiplyAdjoint(border, sliceAlong(y, 0, 0, depth)));
}

export const denseOfBordered = ({ border, band }: Bordered): NdArray => concatenate([border, denseOf(band)]);
