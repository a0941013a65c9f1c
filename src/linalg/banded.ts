/** Banded matrices with infinitely many rows and columns, computed a block of rows at a time. */
import { concatenate, mapLines, sliceAlong, viewAlong } from "../core/axes.js";
import type { Complex } from "../core/complex.js";
import { bilinear, mapPlanes, planesOf, scaled, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { newPlane } from "../core/planes.js";

export interface LazyBanded {
  /** Row i is zero outside the columns i - lower to i + upper. Either bandwidth may be negative. */
  readonly lower: number;
  readonly upper: number;
  readonly isComplex: boolean;
  /**
   * Rows `start` up to `end` as an array [end - start, width], whose entry (r, k) belongs to row
   * i = start + r and column i - lower + k. Places left of column 0 hold zeros.
   */
  readonly rows: (start: number, end: number) => NdArray;
}

export const widthOf = ({ lower, upper }: LazyBanded): number => lower + upper + 1;

/** A real matrix from its diagonals: for each offset j - i, the entry as a function of the row i. */
export function diagonals(entries: Readonly<Record<number, (row: number) => number>>): LazyBanded {
  const offsets = Object.keys(entries).map(Number);
  const [lower, upper] = [0 - Math.min(...offsets), Math.max(...offsets)];
  const width = lower + upper + 1;
  const rows = (start: number, end: number): NdArray => {
    const block = zeros([end - start, width]);
    for (const offset of offsets) {
      const entry = entries[offset];
      for (let i = Math.max(start, -offset); i < end; i++)
        block.re[(i - start) * width + lower + offset] = entry(i);
    }
    return block;
  };
  return { lower, upper, isComplex: false, rows };
}

export const IDENTITY: LazyBanded = diagonals({ 0: () => 1 });

/** The matrix whose real and imaginary parts come from those of `data`, one row at a time. */
export function fromRows(
  lower: number,
  upper: number,
  data: NdArray,
  fill: (row: Float64Array, i: number, plane: Float64Array) => void,
): LazyBanded {
  const width = lower + upper + 1;
  const rows = (start: number, end: number): NdArray =>
    mapPlanes(data, [end - start, width], (plane) => {
      const block = zeros([end - start, width]).re;
      const row = newPlane(width);
      for (let i = start, at = 0; i < end; i++) {
        fill(row, i, plane);
        for (let k = 0; k < width; row[k++] = 0) block[at++] = row[k];
      }
      return block;
    });
  return { lower, upper, isComplex: data.im !== null, rows };
}

/** The matrices that are real multiples of others. Sums and products take the factor along, and so need no scaled copy. */
const multiples = new WeakMap<LazyBanded, readonly [factor: number, base: LazyBanded]>();

const factored = (a: LazyBanded): readonly [number, LazyBanded] => multiples.get(a) ?? [1, a];

export function scale(a: LazyBanded, factor: number | Complex): LazyBanded {
  if (factor === 1) return a;
  const isReal = typeof factor === "number";
  const result: LazyBanded = {
    ...a,
    isComplex: a.isComplex || !isReal,
    rows: (start, end) => scaled(a.rows(start, end), factor),
  };
  const [own, base] = factored(a);
  if (isReal) multiples.set(result, [own * factor, base]);
  return result;
}

export function sum(...terms: readonly LazyBanded[]): LazyBanded {
  const lower = Math.max(...terms.map((term) => term.lower));
  const upper = Math.max(...terms.map((term) => term.upper));
  const isComplex = terms.some((term) => term.isComplex);
  const width = lower + upper + 1;
  const rows = (start: number, end: number): NdArray => {
    const block = zeros([end - start, width], isComplex);
    for (const [factor, term] of terms.map(factored)) {
      const [termWidth, shift] = [widthOf(term), lower - term.lower];
      planesOf(term.rows(start, end)).forEach((plane, p) => {
        const out = planesOf(block)[p];
        for (let r = 0; r < end - start; r++) {
          for (let k = 0; k < termWidth; k++) out[r * width + shift + k] += factor * plane[r * termWidth + k];
        }
      });
    }
    return block;
  };
  return { lower, upper, isComplex, rows };
}

export function product(a: LazyBanded, b: LazyBanded): LazyBanded {
  if (a === IDENTITY) return b;
  if (b === IDENTITY) return a;
  const [[alpha, aBase], [beta, bBase]] = [factored(a), factored(b)];
  if (aBase !== a) return scale(product(aBase, b), alpha);
  if (bBase !== b) return scale(product(a, bBase), beta);
  const [aWidth, bWidth] = [widthOf(a), widthOf(b)];
  const width = aWidth + bWidth - 1;
  const rows = (start: number, end: number): NdArray => {
    const first = Math.max(0, start - a.lower);
    const right = b.rows(first, Math.max(first, end + a.upper));
    return bilinear(a.rows(start, end), right, [end - start, width], (out, x, y, sign) => {
      for (let r = 0; r < end - start; r++) {
        for (let k = 0; k < aWidth; k++) {
          const entry = sign * x[r * aWidth + k];
          if (entry === 0) continue;
          const to = r * width + k;
          const from = (start + r - a.lower + k - first) * bWidth;
          for (let m = 0; m < bWidth; m++) out[to + m] += entry * y[from + m];
        }
      }
    });
  };
  return { lower: a.lower + b.lower, upper: a.upper + b.upper, isComplex: a.isComplex || b.isComplex, rows };
}

/**
 * S A S⁻¹, for a real upper triangular S and an A whose band the similarity is known to keep.
 * Each row of X S = S A is then a short forward substitution.
 */
export function similar(s: LazyBanded, a: LazyBanded): LazyBanded {
  const sa = product(s, a);
  const [width, saWidth, sWidth] = [widthOf(a), widthOf(sa), widthOf(s)];
  const rows = (start: number, end: number): NdArray => {
    const first = Math.max(0, start - a.lower);
    const triangle = s.rows(first, end + a.upper).re;
    return mapPlanes(sa.rows(start, end), [end - start, width], (plane) => {
      const out = zeros([end - start, width]).re;
      for (let i = start; i < end; i++) {
        const [from, to] = [(i - start) * saWidth, (i - start) * width];
        for (let k = Math.max(0, a.lower - i); k < width; k++) {
          const diagonal = (i - a.lower + k - first) * sWidth;
          const entry = (plane[from + k] - out[to + k]) / triangle[diagonal];
          out[to + k] = entry;
          for (let m = 1; m < sWidth && k + m < width; m++) out[to + k + m] += entry * triangle[diagonal + m];
        }
      }
      return out;
    });
  };
  return { ...a, rows };
}

export function transposed(a: LazyBanded): LazyBanded {
  const width = widthOf(a);
  const rows = (start: number, end: number): NdArray => {
    const first = Math.max(0, start - a.upper);
    return mapPlanes(a.rows(first, Math.max(first, end + a.lower)), [end - start, width], (plane) => {
      const out = zeros([end - start, width]).re;
      for (let i = start; i < end; i++) {
        for (let k = Math.max(0, a.upper - i); k < width; k++)
          out[(i - start) * width + k] = plane[(i - a.upper + k - first) * width + width - 1 - k];
      }
      return out;
    });
  };
  return { lower: a.upper, upper: a.lower, isComplex: a.isComplex, rows };
}

/** The same matrix, which keeps the rows that it has computed. Rows far beyond those are computed afresh. */
export function cached(a: LazyBanded): LazyBanded {
  let kept = a.rows(0, 16);
  const rows = (start: number, end: number): NdArray => {
    const [count] = kept.shape;
    if (start > 2 * count) return a.rows(start, end);
    if (end > count) kept = concatenate([kept, a.rows(count, Math.max(end, 2 * count))]);
    return sliceAlong(kept, 0, start, end - start);
  };
  return { ...a, rows };
}

/** The matrix without its first rows. */
export const dropRows = (a: LazyBanded, count: number): LazyBanded =>
  count === 0
    ? a
    : {
        ...a,
        lower: a.lower - count,
        upper: a.upper + count,
        rows: (start, end) => a.rows(start + count, end + count),
      };

/** A matrix after some first columns, which are given as an array [rows, count] and are zero below that. */
export function prependColumns(columns: NdArray, a: LazyBanded): LazyBanded {
  const [height, count] = columns.shape;
  if (count === 0) return a;
  const first = fromRows(height - 1, count - 1, columns, (row, i, plane) => {
    if (i < height) row.set(plane.subarray(i * count, (i + 1) * count), height - 1 - i);
  });
  return sum(first, { ...a, lower: a.lower - count, upper: a.upper + count });
}

/** The product with every line of x along an axis. The lines grow by the lower bandwidth. */
export function applyAlong(a: LazyBanded, x: NdArray, axis: number): NdArray {
  if (a === IDENTITY) return x;
  const { outer, length, inner } = viewAlong(x.shape, axis);
  const [count, width] = [Math.max(1, length + a.lower), widthOf(a)];
  return bilinear(a.rows(0, count), x, x.shape.with(axis, count), (out, band, plane, sign) => {
    for (let o = 0; o < outer; o++) {
      for (let i = 0; i < count; i++) {
        const to = (o * count + i) * inner;
        for (let j = Math.min(length - 1, i + a.upper); j >= Math.max(0, i - a.lower); j--) {
          const entry = sign * band[i * width + j - i + a.lower];
          const from = (o * length + j) * inner;
          for (let n = 0; n < inner; n++) out[to + n] += entry * plane[from + n];
        }
      }
    }
  });
}

/** A⁻¹ x along an axis, for a real upper triangular A. */
export function backSubstitute(a: LazyBanded, x: NdArray, axis: number): NdArray {
  if (a === IDENTITY) return x;
  const [length, width] = [x.shape[axis], widthOf(a)];
  const band = a.rows(0, length).re;
  return mapLines(x, axis, length, (line, out) => {
    for (let i = length - 1; i >= 0; i--) {
      let rest = line[i];
      for (let k = Math.min(width, length - i) - 1; k > 0; k--) rest -= band[i * width + k] * out[i + k];
      out[i] = rest / band[i * width];
    }
  });
}

/** The top-left corner as a dense array. */
export function corner(a: LazyBanded, rows: number, columns: number): NdArray {
  const width = widthOf(a);
  return mapPlanes(a.rows(0, rows), [rows, columns], (band) => {
    const out = zeros([rows, columns]).re;
    for (let i = 0; i < rows; i++) {
      for (let j = Math.max(0, i - a.lower); j <= Math.min(columns - 1, i + a.upper); j++) {
        out[i * columns + j] = band[i * width + j - i + a.lower];
      }
    }
    return out;
  });
}
