/** Results that are confirmed by computing them at two sizes. */
import { fail } from "../../core/errors.js";
import type { Modes, Perturbations } from "./perturbations.js";

/** At a fixed size, a mode whose last coefficients are this large earns a warning. */
const COARSE = 1e-3;

/** What was found at one size. */
export interface Estimate {
  readonly values: readonly number[];
  /** The relative error that rounding alone may put in them. */
  readonly noise: number;
  /** The size of the last coefficients of the mode that goes with the first value. */
  readonly tail: () => number;
  /** Whether that mode passes the acceptance test, if it is put to one. */
  readonly isAccepted?: () => boolean;
}

/**
 * Makes a function that computes at growing sizes until the values settle, and gives the last estimate. Each call
 * starts one size below where the last one ended, since the points of a sweep need much the same.
 */
export function settler(
  p: Perturbations,
  what: string,
  tolerance: number,
  sizes = p.sizes,
): <T extends Estimate>(at: (modes: Modes) => T) => T {
  let start = 0;
  return (at) => {
    let coarse = at(sizes[start]);
    if (p.fixedModes) {
      const tail = coarse.tail();
      if (tail > COARSE)
        p.warn(
          `The ${what} may not be resolved: the last coefficients of a mode are ${tail.toExponential(1)} of the largest. Use more modes.`,
        );
      return coarse;
    }
    let change = Infinity;
    for (let level = start + 1; level < sizes.length; level++) {
      const [fine, before] = [at(sizes[level]), coarse.values];
      change = Math.max(
        ...fine.values.map((value, k) => (value === before[k] ? 0 : Math.abs(1 - before[k] / value))),
      );
      if (change <= tolerance + fine.noise && (fine.isAccepted?.() ?? true)) {
        start = level - 1;
        return fine;
      }
      coarse = fine;
    }
    return fail(
      "unresolved",
      `The ${what} still changes by ${change.toExponential(1)} at ${sizes[sizes.length - 1].join(" × ")} modes. Try the options tolerance, maxLength and modes.`,
    );
  };
}
