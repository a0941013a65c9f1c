/** Matrices with a few dense rows and infinitely many columns: the matrices of functionals. */
import { concatenate, multiplyAlong, permute, sliceAlong } from "../core/axes.js";
import type { Complex } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import { bilinear, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { applyAlong, corner, IDENTITY, widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";

export interface DenseRows {
  readonly count: number;
  readonly isComplex: boolean;
  /** The first columns, as an array [count, length]. */
  readonly columns: (length: number) => NdArray;
}

export function stackRows(parts: readonly DenseRows[]): DenseRows {
  const present = parts.filter((part) => part.count > 0);
  if (present.length === 1) return present[0];
  return {
    count: parts.reduce((count, part) => count + part.count, 0),
    isComplex: parts.some((part) => part.isComplex),
    columns: (length) =>
      concatenate([
        { shape: [0, length], re: new Float64Array(0), im: null },
        ...parts.map((part) => part.columns(length)),
      ]),
  };
}

/** Rows `start` to `start + count`, with zeros past the last. */
export const sliceRows = (a: DenseRows, start: number, count: number): DenseRows => ({
  count,
  isComplex: a.isComplex,
  columns: (length) => sliceAlong(a.columns(length), 0, start, count),
});

/** The first rows of a banded matrix. */
export const firstRows = (a: LazyBanded, count: number): DenseRows => ({
  count,
  isComplex: a.isComplex,
  columns: (length) => corner(a, count, length),
});

export const scaleRows = (a: DenseRows, factor: number | Complex): DenseRows => ({
  count: a.count,
  isComplex: a.isComplex || typeof factor !== "number",
  columns: (length) => scaled(a.columns(length), factor),
});

/** The sum, in which the matrix with fewer rows is padded with zeros. */
export function addRows(a: DenseRows, b: DenseRows): DenseRows {
  const count = Math.max(a.count, b.count);
  const columns = (length: number): NdArray =>
    apply(BINARY.add, ...[a, b].map((term) => sliceAlong(term.columns(length), 0, 0, count)));
  return { count, isComplex: a.isComplex || b.isComplex, columns };
}

/** The rows after some first columns, which are given as an array [rows, count]. */
export function prependToRows(first: NdArray, a: DenseRows): DenseRows {
  const count = first.shape[1];
  if (count === 0) return a;
  const columns = (length: number): NdArray => {
    const transposes = [first, a.columns(Math.max(1, length - count))].map((part) => permute(part, [1, 0]));
    return sliceAlong(permute(concatenate(transposes), [1, 0]), 1, 0, length);
  };
  return { count: a.count, isComplex: a.isComplex || first.im !== null, columns };
}

/** Combinations of the rows, with weights given as an array [count, a.count]. */
export const combineRows = (weights: NdArray, a: DenseRows): DenseRows => ({
  count: weights.shape[0],
  isComplex: a.isComplex || weights.im !== null,
  columns: (length) => multiplyAlong(weights, a.columns(length), 0),
});

export const bandedTimes = (a: LazyBanded, b: DenseRows): DenseRows => ({
  count: Math.max(1, b.count + a.lower),
  isComplex: a.isComplex || b.isComplex,
  columns: (length) => applyAlong(a, b.columns(length), 0),
});

export function timesBanded(a: DenseRows, b: LazyBanded): DenseRows {
  if (b === IDENTITY) return a;
  const width = widthOf(b);
  const columns = (length: number): NdArray => {
    const reach = Math.max(1, length + b.lower);
    return bilinear(a.columns(reach), b.rows(0, reach), [a.count, length], (out, dense, band, sign) => {
      for (let r = 0; r < a.count; r++) {
        for (let i = 0; i < reach; i++) {
          const entry = sign * dense[r * reach + i];
          for (let j = Math.max(0, i - b.lower); j <= Math.min(length - 1, i + b.upper); j++) {
            out[r * length + j] += entry * band[i * width + j - i + b.lower];
          }
        }
      }
    });
  };
  return { count: a.count, isComplex: a.isComplex || b.isComplex, columns };
}
