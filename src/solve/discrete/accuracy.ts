/** How far a solver refines, and how the resolution of its result is judged. */
import { profileAlong } from "../../core/axes.js";
import { checkInteger, checkTolerance } from "../../core/checks.js";
import { largest } from "../../core/ndarray.js";
import type { Expansion } from "../../fun/expansion.js";

/** How far an adaptive solve goes. */
export interface AccuracyOptions {
  /** The residual to reach, relative to the right-hand side. By default, machine precision. */
  readonly tolerance?: number;
  /** The most coefficients to try for each unknown. */
  readonly maxLength?: number;
}

export function checkAccuracy({ tolerance, maxLength }: AccuracyOptions): void {
  if (tolerance !== undefined) checkTolerance(tolerance);
  if (maxLength !== undefined) checkInteger("maxLength", maxLength, 1);
}

/** Resolutions that grow by half, from `least` to exactly `most`. */
export function resolutions(least: number, most: number): number[] {
  const sizes: number[] = [];
  for (let size = Math.min(least, Math.floor(most / 1.5)); 1.25 * size <= most; size = Math.ceil(1.5 * size))
    sizes.push(size);
  return [...sizes, most];
}

/** The largest coefficient in the last eighth along any axis, relative to the largest of all. */
export function tailOf(fields: readonly Expansion[]): number {
  const tails = fields.flatMap(({ space, coefficients }) =>
    space.axes.map((_, k) => {
      const profile = profileAlong(coefficients, space.valueShape.length + k);
      return profile.length === 1 ? 0 : Math.max(...profile.subarray(-Math.max(2, profile.length >> 3)));
    }),
  );
  return Math.max(0, ...tails) / Math.max(...fields.map((f) => largest(f.coefficients)));
}
