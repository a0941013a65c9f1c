/** Matrices with a few dense rows and infinitely many columns: the matrices of functionals. */
import { concatenate } from "../core/axes.js";
import { BINARY } from "../core/elementary.js";
import { bilinear } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { IDENTITY, widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";

export interface DenseRows {
  readonly count: number;
  readonly isComplex: boolean;
  /** The first columns, as an array [count, length]. */
  readonly columns: (length: number) => NdArray;
}

export function stackRows(parts: readonly DenseRows[]): DenseRows {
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

export function addRows(a: DenseRows, b: DenseRows): DenseRows {
  const columns = (length: number): NdArray => apply(BINARY.add, a.columns(length), b.columns(length));
  return { count: a.count, isComplex: a.isComplex || b.isComplex, columns };
}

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
