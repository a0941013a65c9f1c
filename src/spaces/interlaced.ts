/** Several series in one: entry k of series p, of P, is at kP + p. Block-diagonal matrices then stay banded. */
import { mapLines, viewAlong } from "../core/axes.js";
import { planesOf, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { IDENTITY, widthOf } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";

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
export function interlace(parts: readonly NdArray[], axis: number): NdArray {
  const count = parts.length;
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

/** The matrix that applies one block to each of the interlaced series. */
export function interlacedBlocks(blocks: readonly LazyBanded[]): LazyBanded {
  if (blocks.every((block) => block === IDENTITY)) return IDENTITY;
  const count = blocks.length;
  const lower = count * Math.max(...blocks.map((block) => block.lower));
  const upper = count * Math.max(...blocks.map((block) => block.upper));
  const isComplex = blocks.some((block) => block.isComplex);
  const width = lower + upper + 1;
  const rows = (start: number, end: number): NdArray => {
    const whole = zeros([end - start, width], isComplex);
    blocks.forEach((block, p) => {
      const [first, last] = [start, end].map((row) => Math.max(0, shareOf(row, p, count)));
      const [blockWidth, shift] = [widthOf(block), lower - count * block.lower];
      planesOf(block.rows(first, last)).forEach((plane, q) => {
        const out = planesOf(whole)[q];
        for (let i = first; i < last; i++) {
          const to = (i * count + p - start) * width + shift;
          for (let k = 0; k < blockWidth; k++) out[to + k * count] = plane[(i - first) * blockWidth + k];
        }
      });
    });
    return whole;
  };
  return { lower, upper, isComplex, rows };
}
