/** The matrix exponential, by scaling and squaring the [13/13] Padé approximant (Higham 2005). */
import { fail } from "../../core/errors.js";
import { firstNonFinite, magnitudes, scaled, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { lu } from "./lu.js";
import { addScaled, checkSquare, identity, multiply } from "./matrix.js";

const DEGREE = 13;

/** The 1-norm up to which the approximant's backward error is below the unit roundoff. */
const REACH = 5.37;

function oneNorm(a: NdArray): number {
  const n = a.shape[1];
  const sums = new Float64Array(n);
  magnitudes(a).forEach((size, at) => (sums[at % n] += size));
  return sums.reduce((most, sum) => Math.max(most, sum), 0);
}

/** exp(A). */
export function exponential(a: NdArray): NdArray {
  const n = checkSquare(a);
  const squarings = Math.min(1023, Math.max(0, Math.ceil(Math.log2(oneNorm(a) / REACH))));
  const x = scaled(a, 2 ** -squarings);
  const square = multiply(x, x);
  // The numerator is Σ c_k X^k = even + X odd, and the denominator is even - X odd.
  const parts = [zeros([n, n]), zeros([n, n])];
  for (let k = 0, c = 1, power = identity(n); k <= DEGREE; k++) {
    if (k > 0 && k % 2 === 0) power = multiply(power, square);
    parts[k % 2] = addScaled(parts[k % 2], c, power);
    c *= (DEGREE - k) / ((2 * DEGREE - k) * (k + 1));
  }
  const [even, odd] = [parts[0], multiply(x, parts[1])];
  let result = lu(addScaled(even, -1, odd)).solve(addScaled(even, 1, odd));
  for (let k = 0; k < squarings; k++) {
    result = multiply(result, result);
    if (firstNonFinite(result) >= 0)
      fail("non-finite", "The matrix exponential overflows. Use a shorter time.");
  }
  return result;
}
