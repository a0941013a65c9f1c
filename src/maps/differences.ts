/** Derivatives of a function that gives only its values. */
import { EPSILON } from "../core/limits.js";
import { largest, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { addScaled } from "../linalg/dense/matrix.js";

const SHRINK = 1.7;
const DEPTH = 6;
const HALF_THE_DIGITS = Math.sqrt(EPSILON);

/**
 * The derivative of f at x, by Richardson extrapolation of central differences with ever smaller steps
 * (Ridders 1982); or undefined if no estimate reaches half the digits. Where f is NaN, the step is too long.
 */
export function extrapolatedDerivative(f: (x: number) => NdArray, x: number): NdArray | undefined {
  let best: { value: NdArray; error: number; size: number } | undefined;
  let previous: NdArray[] = [];
  const shortest = Math.max(1e-9 * Math.abs(x || 1), 1e-300);
  for (let step = Math.max(Math.abs(x), 1) / 8; step > shortest; step /= SHRINK) {
    const [above, below] = [f(x + step), f(x - step)];
    const row = [scaled(addScaled(above, -1, below), 1 / (x + step - (x - step)))];
    const rounding = (EPSILON * Math.max(largest(above), largest(below))) / step;
    for (let j = 0; j < Math.min(previous.length, DEPTH); j++) {
      const change = addScaled(row[j], -1, previous[j]);
      const value = addScaled(row[j], 1 / (SHRINK ** (2 * j + 2) - 1), change);
      const [error, size] = [Math.max(largest(change), rounding), largest(value)];
      // Long steps can agree by stepping over a feature, so a settled estimate that contradicts them wins.
      const contradicts =
        best && error < HALF_THE_DIGITS * size && largest(addScaled(value, -1, best.value)) > 1e-4 * size;
      if (error < (best?.error ?? Infinity) || contradicts)
        best = { value, error, size: Math.max(size, 1e12 * rounding) };
      row.push(value);
    }
    previous = row;
  }
  return best && best.error <= HALF_THE_DIGITS * best.size ? best.value : undefined;
}
