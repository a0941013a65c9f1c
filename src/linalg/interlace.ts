/**
 * Block matrices with infinite blocks as single matrices. Entry k of block j has index k·count + j, so
 * that banded blocks make a banded whole.
 */
import { mapLines, sliceAlong, viewAlong } from "../core/axes.js";
import { planesOf, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { IDENTITY, scale, widthOf } from "./banded.js";
import type { LazyBanded } from "./banded.js";
import type { DenseRows } from "./dense-rows.js";

/** A block that is left out is zero. */
export type Blocks<T> = readonly (T | undefined)[];

/** How many of the first `length` entries belong to series p of `count`. */
export const shareOf = (length: number, p: number, count: number): number => Math.ceil((length - p) / count);

/** Series p of `count` that are interlaced along an axis. If it has no entries it is a single zero. */
export function strandOf(a: NdArray, axis: number, p: number, count: number): NdArray {
  const length = shareOf(a.shape[axis], p, count);
  return mapLines(a, axis, Math.max(1, length), (line, out) => {
    for (let k = 0; k < length; k++) out[k] = line[k * count + p];
  });
}

/** Interlaces arrays, which agree along their other axes, padding the shorter with zeros. */
export function interlace(parts: readonly NdArray[], axis = 0): NdArray {
  const count = parts.length;
  if (count === 1) return parts[0];
  const total = parts.reduce((most, part, p) => Math.max(most, (part.shape[axis] - 1) * count + p + 1), 0);
  const whole = zeros(
    parts[0].shape.with(axis, total),
    parts.some((part) => part.im !== null),
  );
  parts.forEach((part, p) => {
    const { outer, length, inner } = viewAlong(part.shape, axis);
    planesOf(part).forEach((plane, q) => {
      const out = planesOf(whole)[q];
      for (let o = 0, from = 0; o < outer; o++) {
        for (let k = 0; k < length; k++) {
          for (let i = 0; i < inner; i++) out[(o * total + k * count + p) * inner + i] = plane[from++];
        }
      }
    });
  });
  return whole;
}

/** The `count` vectors that are interlaced in one. */
export const deinterlace = (x: NdArray, count: number): NdArray[] =>
  count === 1 ? [x] : Array.from({ length: count }, (_, p) => strandOf(x, 0, p, count));

/** Blocks of `count` rows side by side. */
export function interlaceRows(count: number, blocks: Blocks<DenseRows>): DenseRows {
  const columns = (length: number): NdArray => {
    const each = Math.ceil(length / blocks.length);
    const parts = blocks.map((block) => block?.columns(each) ?? zeros([count, each]));
    return sliceAlong(interlace(parts, 1), 1, 0, length);
  };
  return { count, isComplex: blocks.some((block) => block?.isComplex), columns };
}

interface Placed {
  readonly block: LazyBanded;
  readonly i: number;
  readonly j: number;
}

function placeBlocks(count: number, present: readonly Placed[]): LazyBanded {
  if (present.length === 0) return scale(IDENTITY, 0);
  if (count === 1) return present[0].block;
  const lower = Math.max(...present.map(({ block, i, j }) => count * block.lower + i - j));
  const upper = Math.max(...present.map(({ block, i, j }) => count * block.upper + j - i));
  const isComplex = present.some(({ block }) => block.isComplex);
  const width = lower + upper + 1;
  const rows = (start: number, end: number): NdArray => {
    const out = zeros([end - start, width], isComplex);
    for (const { block, i, j } of present) {
      const [first, last] = [start, end].map((row) => Math.max(0, shareOf(row, i, count)));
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

/** A square array of banded blocks. */
export const interlaceBanded = (blocks: readonly Blocks<LazyBanded>[]): LazyBanded =>
  placeBlocks(
    blocks.length,
    blocks.flatMap((row, i) => row.flatMap((block, j) => (block ? [{ block, i, j }] : []))),
  );

/** The matrix that applies one block to each of the interlaced series. */
export const interlacedBlocks = (blocks: readonly LazyBanded[]): LazyBanded =>
  blocks.every((block) => block === IDENTITY)
    ? IDENTITY
    : placeBlocks(
        blocks.length,
        blocks.map((block, i) => ({ block, i, j: i })),
      );
