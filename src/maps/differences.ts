/** Derivatives of a function that gives only its values. */
import { BINARY } from "../core/elementary.js";
import { EPSILON } from "../core/limits.js";
import { largest, scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";

const SHRINK = 1.7;
const DEPTH = 6;
/** Steps fall by a factor of about 1e9, to find the scale on which the function is smooth. */
const STEPS = 40;

const difference = (a: NdArray, b: NdArray): NdArray => apply(BINARY.add, a, scaled(b, -1));

/**
 * The derivative of f at x, by Richardson extrapolation of central differences with ever smaller steps
 * (Ridders 1982); or undefined if no estimate reaches half the digits. Where f is NaN, the step is too long.
 */
export function extrapolatedDerivative(f: (x: number) => NdArray, x: number): NdArray | undefined {
  let best: { value?: NdArray; error: number; size: number } = { error: Infinity, size: 0 };
  let previous: NdArray[] = [];
  for (let k = 0, step = Math.max(Math.abs(x), 1) / 8; k < STEPS; k++, step /= SHRINK) {
    const [above, below] = [f(x + step), f(x - step)];
    const row = [scaled(difference(above, below), 1 / (x + step - (x - step)))];
    const size = Math.max(largest(above), largest(below)) / step;
    for (let j = 0; j < Math.min(previous.length, DEPTH); j++) {
      const change = difference(row[j], previous[j]);
      const value = apply(BINARY.add, row[j], scaled(change, 1 / (SHRINK ** (2 * j + 2) - 1)));
      const error = Math.max(largest(change), EPSILON * size);
      if (error < best.error) best = { value, error, size: Math.max(largest(value), 1e-4 * size) };
      row.push(value);
    }
    if (EPSILON * size > best.error) break;
    previous = row;
  }
  return best.error <= Math.sqrt(EPSILON) * best.size ? best.value : undefined;
}
