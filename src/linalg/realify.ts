/**
 * A complex system as a real one of twice the size: real and imaginary parts alternate, and each entry
 * a + ib becomes the block [a, -b; b, a]. Norms and singular values are unchanged.
 */
import { sliceAlong } from "../core/axes.js";
import { imaginaryPart, tabulate, vector, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";
import type { DenseRows } from "./dense-rows.js";

export function interleave(x: NdArray): Float64Array {
  const parts = [x.re, imaginaryPart(x).re];
  return tabulate(2 * x.re.length, (i) => parts[i % 2][i >> 1]);
}

export function deinterleave(x: Float64Array): NdArray {
  const [re, im] = [0, 1].map((part) => tabulate(Math.ceil(x.length / 2), (i) => x[2 * i + part] ?? 0));
  return vector(re, im);
}

/** Writes the block of a complex entry, given the places of its top-left and bottom-left entries. */
function putBlock(out: Float64Array, top: number, bottom: number, from: NdArray, at: number): void {
  const [re, im] = [from.re[at], from.im ? from.im[at] : 0];
  out[top] = out[bottom + 1] = re;
  out[top + 1] = -im;
  out[bottom] = im;
}

export function realifyBanded(a: LazyBanded): LazyBanded {
  const complexWidth = widthOf(a);
  const width = 2 * complexWidth + 1;
  const rows = (start: number, end: number): NdArray => {
    const [first, last] = [Math.floor(start / 2), Math.ceil(end / 2)];
    const block = a.rows(first, last);
    const out = zeros([2 * (last - first), width]).re;
    for (let r = 0; r < last - first; r++) {
      for (let k = 0; k < complexWidth; k++) {
        putBlock(out, 2 * r * width + 2 * k + 1, (2 * r + 1) * width + 2 * k, block, r * complexWidth + k);
      }
    }
    const re = out.subarray((start - 2 * first) * width, (end - 2 * first) * width);
    return { shape: [end - start, width], re, im: null };
  };
  return { lower: 2 * a.lower + 1, upper: 2 * a.upper + 1, isComplex: false, rows };
}

export function realifyRows(a: DenseRows): DenseRows {
  const columns = (length: number): NdArray => {
    const half = Math.ceil(length / 2);
    const block = a.columns(half);
    const even = zeros([2 * a.count, 2 * half]);
    for (let r = 0; r < a.count; r++) {
      for (let j = 0; j < half; j++) {
        putBlock(even.re, 4 * r * half + 2 * j, (4 * r + 2) * half + 2 * j, block, r * half + j);
      }
    }
    return sliceAlong(even, 1, 0, length);
  };
  return { count: 2 * a.count, isComplex: false, columns };
}
