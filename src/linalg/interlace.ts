/**
 * Block matrices with infinite blocks as single matrices. Entry k of block j has index k·count + j, so
 * that banded blocks make a banded whole.
 */
import { permute, sliceAlong, stack, unstack } from "../core/axes.js";
import { planesOf, reshape, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";
import type { DenseRows } from "./dense-rows.js";

/** A block that is left out is zero. */
export type Blocks<T> = readonly (T | undefined)[];

/** Interlaces arrays along their last axis, padding the shorter ones with zeros. */
export function interlace(parts: readonly NdArray[]): NdArray {
  if (parts.length === 1) return parts[0];
  const stacked = stack(parts);
  const [count, ...shape] = stacked.shape;
  const woven = permute(stacked, [...shape.map((_, k) => k + 1), 0]);
  return reshape(woven, shape.with(-1, shape[shape.length - 1] * count));
}

/** The `count` vectors that are interlaced in one. */
export function deinterlace(x: NdArray, count: number): NdArray[] {
  if (count === 1) return [x];
  const length = Math.max(1, Math.ceil(x.re.length / count));
  const parts = permute(reshape(sliceAlong(x, 0, 0, length * count), [length, count]), [1, 0]);
  return Array.from({ length: count }, (_, j) => unstack(parts, j));
}

/** Blocks of `count` rows side by side. */
export function interlaceRows(count: number, blocks: Blocks<DenseRows>): DenseRows {
  const columns = (length: number): NdArray => {
    const each = Math.ceil(length / blocks.length);
    const parts = blocks.map((block) => block?.columns(each) ?? zeros([count, each]));
    return sliceAlong(interlace(parts), 1, 0, length);
  };
  return { count, isComplex: blocks.some((block) => block?.isComplex), columns };
}

/** A square array of banded blocks. */
export function interlaceBanded(blocks: readonly Blocks<LazyBanded>[]): LazyBanded {
  const count = blocks.length;
  if (count === 1 && blocks[0][0]) return blocks[0][0];
  const present = blocks.flatMap((row, i) => row.flatMap((block, j) => (block ? [{ block, i, j }] : [])));
  const lower = Math.max(0, ...present.map(({ block, i, j }) => count * block.lower + i - j));
  const upper = Math.max(0, ...present.map(({ block, i, j }) => count * block.upper + j - i));
  const isComplex = present.some(({ block }) => block.isComplex);
  const width = lower + upper + 1;
  const rows = (start: number, end: number): NdArray => {
    const out = zeros([end - start, width], isComplex);
    for (const { block, i, j } of present) {
      const [first, last] = [start, end].map((row) => Math.max(0, Math.ceil((row - i) / count)));
      const [blockWidth, shift] = [widthOf(block), lower - count * block.lower + j - i];
      planesOf(block.rows(first, last)).forEach((from, p) => {
        const to = planesOf(out)[p];
        for (let r = 0; r < last - first; r++) {
          const at = ((first + r) * count + i - start) * width + shift;
          for (let k = 0; k < blockWidth; k++) to[at + k * count] = from[r * blockWidth + k];
        }
      });
    }
    return out;
  };
  return { lower, upper, isComplex, rows };
}
