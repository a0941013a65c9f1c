/**
 * Noise as a pure function of its seed, the iteration and the mode, so that no generator has state. Its coefficients
 * are independent and normal, with variances that give it a mean square of 1.
 */
import { fail } from "../../core/errors.js";
import { normalAt, uniformAt } from "../../core/random.js";
import type { Arena } from "../../kernels/arena.js";
import type { Address } from "../../kernels/module.js";
import type { Clock } from "./discretisation.js";
import type { Work } from "./matrix-pencil.js";

/** One entry of a spectrum. Real noise has c(-k) = conj c(k), so a mode and its opposite share their draws. */
export interface NoiseMode {
  /** Numbers that tell the mode and its opposite from all others, on any process. */
  readonly own: number;
  readonly opposite: number;
  readonly variance: number;
}

/**
 * Prepares to fill a spectrum with the noise of the present step. It has some lines of entries. A line has the draws
 * of one mode, unless it is unused, and `profile` has a further factor of the variance for each place along it.
 */
export function noiseSource(
  { arena, clock }: { readonly arena: Arena; readonly clock: Clock },
  lines: readonly (NoiseMode | undefined)[],
  profile: Float64Array,
  { seed, isWhite }: { readonly seed: number; readonly isWhite: boolean },
  out: Address,
): Work {
  const filled = { iteration: NaN, duration: NaN };
  return () => {
    const [{ iteration }, duration] = [clock, isWhite ? clock.step : 1];
    if (iteration === filled.iteration && duration === filled.duration) return;
    if (!(duration > 0)) fail("invalid-argument", "whitenoise has no size before the first step. Use noise.");
    const [key, memory, { length }] = [
      Math.floor(uniformAt(seed, iteration) * 2 ** 52),
      arena.doubles,
      profile,
    ];
    lines.forEach((mode, line) => {
      const { own = 0, opposite = 0, variance = 0 } = mode ?? {};
      const [sign, first] = [Math.sign(opposite - own), Math.min(own, opposite) * length];
      for (let n = 0, at = out / 8 + 2 * line * length; n < length; n++, at += 2) {
        const size = Math.sqrt(((sign === 0 ? variance : variance / 2) * profile[n]) / duration);
        memory[at] = size && size * normalAt(key, 2 * (first + n));
        memory[at + 1] = size && sign * size * normalAt(key, 2 * (first + n) + 1);
      }
    });
    Object.assign(filled, { iteration, duration });
  };
}
