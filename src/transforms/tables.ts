/** The many small matrix products of a transform by tables, and their sharing among threads. */
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";

/** A matrix in memory: its address, and its strides in bytes along rows and columns. */
export type Strided = readonly [Address, number, number];

/** The numbers of basis functions, of points, and of lines that are transformed together. */
export type Extents = readonly [functions: number, points: number, lines: number];

/** coefficients = T values or, backward, values = Tᵀ coefficients, for a real table T with a row for each function. */
export function applyTable(
  { kernels }: Arena,
  isForward: boolean,
  [functions, points, lines]: Extents,
  [t, tRow, tColumn]: Strided,
  [c, cRow, cLine]: Strided,
  [v, vRow, vLine]: Strided,
): void {
  if (isForward)
    kernels.realTimesComplex(functions, points, lines, t, tRow, tColumn, v, vRow, vLine, c, cRow, cLine);
  else kernels.realTimesComplex(points, functions, lines, t, tColumn, tRow, c, cRow, cLine, v, vRow, vLine);
}

/** Shares out items whose cost rises or falls with their index, by taking them from both ends in turn. */
export function spreadEvenly(
  arena: Arena,
  count: number,
  work: (item: number, thread: number) => void,
): void {
  arena.spread(count, (first, end, thread) => {
    for (let k = first; k < end; k++) work(k % 2 === 0 ? k / 2 : count - (k + 1) / 2, thread);
  });
}
