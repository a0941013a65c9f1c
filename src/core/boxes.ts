/** Boxes of indices: the parts into which an array is cut among threads, processes or files. */
import { sliceAlong, viewAlong } from "./axes.js";
import { planesOf, sizeOf } from "./ndarray.js";
import type { NdArray } from "./ndarray.js";

export interface Box {
  readonly start: readonly number[];
  readonly shape: readonly number[];
}

export const wholeBox = (shape: readonly number[]): Box => ({ start: shape.map(() => 0), shape });

/** Where part k begins when `count` things are cut into `parts` runs. The first runs take the remainder. */
export const boundary = (count: number, parts: number, k: number): number =>
  k * Math.floor(count / parts) + Math.min(k, count % parts);

/** The box at `place` when each axis of an array is cut into a number of parts. */
export function boxAt(shape: readonly number[], parts: readonly number[], place: readonly number[]): Box {
  const [start, end] = [0, 1].map((next) =>
    shape.map((count, axis) => boundary(count, parts[axis] ?? 1, (place[axis] ?? 0) + next)),
  );
  return { start, shape: end.map((last, axis) => last - start[axis]) };
}

/** A box of an array that has more axes before and after, which are kept whole. */
export const widened = (box: Box, before: readonly number[], after: readonly number[] = []): Box => ({
  start: [...before.map(() => 0), ...box.start, ...after.map(() => 0)],
  shape: [...before, ...box.shape, ...after],
});

/** The part of an array in a box, with zeros past its ends. */
export const cut = (whole: NdArray, { start, shape }: Box): NdArray =>
  shape.reduce((part, count, axis) => sliceAlong(part, axis, start[axis], count), whole);

/** Copies a block into a larger array, with its first entry at the given indices. */
export function paste(whole: NdArray, block: NdArray, start: readonly number[]): void {
  const [last, targets] = [block.shape.length - 1, planesOf(whole)];
  const strides = whole.shape.map((_, axis) => viewAlong(whole.shape, axis).inner);
  const run = block.shape.at(-1) ?? 1;
  if (sizeOf(block.shape) === 0) return;
  planesOf(block).forEach((plane, p) => {
    let from = 0;
    const walk = (axis: number, to: number): void => {
      if (axis >= last) targets[p].set(plane.subarray(from, (from += run)), to + (start[axis] ?? 0));
      else for (let k = 0; k < block.shape[axis]; k++) walk(axis + 1, to + (start[axis] + k) * strides[axis]);
    };
    walk(0, 0);
  });
}
