/**
 * Where to cut a series, after Aurentz and Trefethen, "Chopping a Chebyshev series" (2017).
 * The constants 1.25, 5, 3, 7/6 and 1/3 are theirs, and are empirical.
 */
import { largest, vector } from "../core/ndarray.js";
import { copyOf } from "../core/planes.js";

/**
 * The number of coefficients worth keeping, given their sizes and a relative tolerance; or undefined
 * if they have not yet fallen to a plateau, so that a finer grid is needed. A plateau may lie as high
 * as tolerance^(2/3) if it is perfectly flat, and need not be flat at all below the tolerance.
 */
export function plateauCut(sizes: Float64Array, tolerance: number): number | undefined {
  const top = largest(vector(sizes));
  if (top === 0 || tolerance >= 1) return 1;
  const highest = top * Math.cbrt(tolerance) ** 2;
  if (sizes[sizes.length - 1] > highest) return undefined;
  const envelope = copyOf(sizes);
  for (let k = envelope.length - 2; k >= 0; k--)
    if (envelope[k] < envelope[k + 1]) envelope[k] = envelope[k + 1];

  // A plateau must be flatter the higher it lies, in digits as a share of those wanted.
  const logTolerance = Math.log(tolerance);
  const lookAhead = (k: number): number => Math.round(1.25 * (k + 1) + 4);
  const isFlat = (k: number): boolean =>
    envelope[k] <= top * tolerance ||
    envelope[lookAhead(k)] >= envelope[k] * 3 * (1 - Math.log(envelope[k] / top) / logTolerance);
  let start = 1;
  while (envelope[start] > highest) start++;
  while (lookAhead(start) < envelope.length && !isFlat(start)) start++;
  const reach = lookAhead(start);
  if (reach >= envelope.length) return undefined;

  // Cut where the envelope, floored at tolerance^(7/6), lies furthest below a line that falls by tolerance^(1/3).
  const floor = Math.exp((7 / 6) * logTolerance);
  let end = start;
  while (end < reach && envelope[end] / top > floor) end++;
  const fall = Math.exp(logTolerance / (3 * end));
  let [length, least] = [1, Infinity];
  for (let k = end, tilt = 1; k >= 1 && envelope[k] <= highest; k--, tilt *= fall) {
    const height = tilt * Math.max(envelope[k] / top, floor);
    if (height > least) continue;
    length = k;
    least = height;
  }
  return length;
}
