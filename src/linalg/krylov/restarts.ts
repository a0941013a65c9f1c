/** The control that restarted Arnoldi and Lanczos share: how many vectors to keep, and when to stop. */
import { fail } from "../../core/errors.js";

/** How far a Krylov iteration goes. */
export interface KrylovOptions {
  /** How many values are wanted. */
  readonly count: number;
  /** The residual at which a value has converged, relative to that value. The default is 1e-13. */
  readonly tolerance?: number;
  /** Vectors in the basis. The default is twice the count, plus 20. */
  readonly size?: number;
  /** The default is 200. */
  readonly maxRestarts?: number;
  readonly seed?: number;
}

export const DEFAULT_TOLERANCE = 1e-13;

/** The size of the basis, in a space of dimension n. */
export const basisSize = ({ count, size = 2 * count + 20 }: KrylovOptions, n: number): number =>
  Math.min(n, Math.max(size, count + 3));

export interface Process {
  /** Fills the basis. It gives a rank for each Ritz value, best first, and the number of leading ones that have converged. */
  readonly advance: () => { readonly ranks: readonly number[]; readonly converged: number };
  /** Keeps the leading Ritz vectors. It goes on from the last residual, or from a random vector if `afresh`. */
  readonly restart: (kept: number, afresh: boolean) => void;
}

/**
 * Runs a process until `count` values have converged or the restarts run out, and gives how many have. One starting
 * vector sees only one copy of a repeated value, so the search goes on from random vectors until one adds nothing.
 */
export function converge(process: Process, options: KrylovOptions, n: number): number {
  const { count, maxRestarts = 200 } = options;
  const size = basisSize(options, n);
  let previous: readonly number[] | undefined;
  for (let restarts = 0; ; restarts++) {
    const { ranks, converged } = process.advance();
    if (size === n) return count;
    if (converged >= count) {
      if (previous?.every((rank, k) => ranks[k] >= rank - 1e-9 * Math.abs(rank))) return count;
      previous = ranks.slice(0, count);
      process.restart(count, true);
    } else if (restarts < maxRestarts) process.restart(Math.floor((count + size) / 2), false);
    else return converged;
  }
}

export const failToConverge = (method: string, converged: number, count: number): never =>
  fail(
    "no-convergence",
    `${method} found only ${converged} of ${count} values. Raise size or maxRestarts, or ask for values that stand apart from the rest.`,
  );
