/**
 * Where to cut a series, after Aurentz and Trefethen, "Chopping a Chebyshev series" (2017).
 * The constants 1.25, 5, 3, 7/6 and 1/3 are theirs, and are empirical.
 */

/**
 * The number of coefficients worth keeping, given their sizes and a relative tolerance; or undefined
 * if they have not yet fallen to a plateau, so that a finer grid is needed. A plateau may lie as high
 * as tolerance^(2/3) if it is perfectly flat, and need not be flat at all below the tolerance.
 */
export function plateauCut(sizes: Float64Array, tolerance: number): number | undefined {
  const envelope = sizes.slice();
  for (let k = envelope.length - 2; k >= 0; k--)
    if (!(envelope[k] >= envelope[k + 1])) envelope[k] = Math.max(envelope[k], envelope[k + 1]);
  const top = envelope[0];
  if (top === 0 || tolerance >= 1) return 1;

  // Heights count digits as a share of those wanted: 0 at the top and 1 at the tolerance.
  const logTolerance = Math.log(tolerance);
  const depth = (k: number): number => Math.log(envelope[k] / top) / logTolerance;
  const lookAhead = (k: number): number => Math.round(1.25 * (k + 1) + 4);
  const highest = top * tolerance ** (2 / 3);
  const isFlat = (k: number): boolean =>
    envelope[k] <= highest && envelope[lookAhead(k)] >= envelope[k] * 3 * (1 - Math.min(1, depth(k)));
  let start = 1;
  while (lookAhead(start) < envelope.length && !isFlat(start)) start++;
  if (lookAhead(start) >= envelope.length) return undefined;

  // Cut where the envelope, floored at 7/6, lies furthest below a line that falls by 1/3.
  let end = start;
  while (end < lookAhead(start) && depth(end) < 7 / 6) end++;
  let best = { length: 1, gain: -Infinity };
  for (let k = end; k >= 1 && envelope[k] <= highest; k--) {
    const gain = Math.min(depth(k), 7 / 6) - k / (3 * end);
    if (gain >= best.gain) best = { length: k, gain };
  }
  return best.length;
}
