/** Banded matrices that invert others, exactly or in part. */
import * as C from "../core/complex.js";
import { fail } from "../core/errors.js";
import { zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { transposed, widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";
import { addRun, read, sizeAt, write } from "./dense/runs.js";

/** The diagonals 0 to `upper` of A⁻¹, for an upper triangular A. Each row x comes from x A = e by forward substitution. */
export function partialInverse(a: LazyBanded, upper: number): LazyBanded {
  const [width, aWidth] = [upper + 1, widthOf(a)];
  const rows = (start: number, end: number): NdArray => {
    const [triangle, out] = [a.rows(start, end + upper), zeros([end - start, width], a.isComplex)];
    for (let r = 0; r < end - start; r++) {
      out.re[r * width] = 1;
      for (let k = 0, at = r * width; k < width; k++, at++) {
        const diagonal = (r + k) * aWidth;
        if (sizeAt(triangle, diagonal) === 0)
          fail("ill-posed", `The operator has no inverse: its diagonal is zero in row ${start + r + k}.`);
        const entry = C.div(read(out, at), read(triangle, diagonal));
        write(out, at, entry);
        addRun(Math.min(aWidth, width - k) - 1, -entry.re, -entry.im, triangle, diagonal + 1, out, at + 1);
      }
    }
    return out;
  };
  return { lower: 0, upper, isComplex: a.isComplex, rows };
}

/** Rows that are looked at to learn the pattern of a matrix. */
const SAMPLE = 16;

function hasOneEntryToARow(a: LazyBanded): boolean {
  const [block, width] = [a.rows(0, SAMPLE), widthOf(a)];
  const rows = [...block.re.keys()].filter((at) => sizeAt(block, at) > 0).map((at) => Math.floor(at / width));
  return new Set(rows).size === rows.length;
}

/** The pseudoinverse of a matrix with at most one entry in each row and column; for any other, nothing. */
export function monomialInverse(a: LazyBanded): LazyBanded | undefined {
  const flipped = transposed(a);
  if (![a, flipped].every(hasOneEntryToARow)) return undefined;
  const rows = (start: number, end: number): NdArray => {
    const block = flipped.rows(start, end);
    const out = zeros(block.shape, a.isComplex);
    for (const at of out.re.keys()) if (sizeAt(block, at) > 0) write(out, at, C.div(C.ONE, read(block, at)));
    return out;
  };
  return { ...flipped, rows };
}
