/** A zero of order m + 1 is blurred over the (m + 1)th root of the noise, but is a sharp zero of the mth derivative. */
import { differentiate } from "./calculus.js";
import { valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";

const [HIGHEST_DERIVATIVE, STEPS] = [5, 8];
/** As shares of the domain: the blur past which a zero is flat, the furthest that it may move, and a step that counts as converged. */
const [BLURRED, REACH, CONVERGED] = [1e-9, 1e-2, 1e-12];

/**
 * The zeros of a real series of one variable, given with the size of the slope at each. Each flat one inside is moved
 * to that of the highest derivative that shares it. If none is flat, the list itself comes back.
 */
export function sharpened(
  f: Expansion,
  slope: Expansion,
  zeros: number[],
  slopes: Float64Array,
  noise: number,
): number[] {
  const { left, right, length } = f.space.axes[0].domain;
  const at = (g: Expansion, points: readonly number[]): Float64Array => valuesOnGrid(g, [points]).re;
  const isFlat = (x: number, k: number): boolean =>
    x > left && x < right && slopes[k] * length * BLURRED < noise;
  if (!zeros.some(isFlat)) return zeros;
  const [best, flat] = [[...zeros], zeros.flatMap((x, k) => (isFlat(x, k) ? [{ k, x }] : []))];
  for (let [order, g] = [1, slope]; order <= HIGHEST_DERIVATIVE && flat.length > 0; order++) {
    const next = differentiate(g, [1]);
    // Newton's method goes on for as long as it stays where f is zero but for noise.
    for (let [step, moving] = [0, flat]; step < STEPS && moving.length > 0; step++) {
      const [values, rates] = [g, next].map((h) =>
        at(
          h,
          moving.map(({ x }) => x),
        ),
      );
      const moved = moving
        .map(({ k, x }, j) => ({ k, x: x - values[j] / rates[j], from: x }))
        .filter(({ k, x }) => x > left && x < right && Math.abs(x - zeros[k]) < REACH * length);
      if (moved.length === 0) break;
      const sizes = [1, 0.5].map((share) =>
        at(
          f,
          moved.map(({ k, x }) => zeros[k] + share * (x - zeros[k])),
        ),
      );
      const within = moved.filter((_, j) => sizes.every((size) => Math.abs(size[j]) <= noise));
      const isDone = ({ x, from }: (typeof moved)[number]): boolean =>
        Math.abs(x - from) <= CONVERGED * length;
      for (const { k, x } of within.filter(isDone)) best[k] = x;
      moving = within.filter((zero) => !isDone(zero));
    }
    g = next;
  }
  return best;
}
