/**
 * Whether a problem with a gauge has a solution. Its imbalance is the residual of a row that a gauge displaces, over
 * the size that the terms of that row have when each equation is given generic data as large as its own. So it is
 * relative to the data alone, and does not depend on the units of any equation or unknown.
 */
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { largest, vector } from "../../core/ndarray.js";

/** The imbalance that rounding may cause, that of truncation for each unit of tail, and the most of all. They are empirical. */
const [ROUNDING, TRUNCATION, GROSS] = [1e-9, 30, 0.02];

/** The imbalance that a solution can account for, given the ratio of its last coefficients to its largest. */
const allowance = (tail: number): number => Math.min(GROSS, ROUNDING + TRUNCATION * (tail || 0));

/** Whether a residual is rounding error beside some term of its own row, which spares the search for its scale. */
export const isRounding = (residual: number, term: number): boolean => residual <= ROUNDING * term;

/**
 * The residual that is the solver's own error, given how much one step of iterative refinement changes it. A true
 * imbalance does not change. This decides where a row's terms are all zero but for rounding, as in a fluid at rest.
 */
export const solverError = (change: number): number => 100 * change;

export function refuseImbalance(imbalance: number, when = ""): never {
  return fail(
    "ill-posed",
    `The equations contradict each other in the mean${when}, by ${Math.min(1, imbalance).toExponential(1)} of their data. No function satisfies them all: ` +
      "either the sources and the boundary fluxes do not balance, or a gauge fixes what is not free. Subtract ave(...) from a source, or use more modes.",
  );
}

/** Whether rounding or truncation explains an imbalance. */
export const isExplained = (imbalance: number, tail: number): boolean => !(imbalance > allowance(tail));

/** The largest of the last quarter of some sizes of coefficients, the first aside, over the largest of all. */
export const tailOfProfile = (profile: Float64Array): number =>
  largest(vector(profile.subarray(1).subarray(-Math.max(2, profile.length >> 2)))) /
    largest(vector(profile)) || 0;

/**
 * The same rule for one row over a run. Truncation changes conserved integrals a little at each step, and that drift
 * stays when the data have decayed. So the rule applies to each rise of the residual, and their sum may not be gross.
 */
export class Drift {
  /** The residual up to which no check is due. */
  #accepted = 0;
  #peakScale = 0;

  exceeds(residual: number): boolean {
    return residual > this.#accepted;
  }

  /** Takes on the residual that an earlier part of the run was allowed. */
  inherit(residual: number): void {
    [this.#accepted, this.#peakScale] = [residual, (2 * residual) / GROSS];
  }

  /** `error` is the solver's own error in the residual. */
  check(residual: number, scale: number, tail: number, error: number, time: number): void {
    if (!Number.isFinite(residual + scale)) return;
    const [rise, peak] = [allowance(tail) * scale, Math.max(this.#peakScale, scale)];
    if (residual > error + Math.min(this.#accepted + rise, GROSS * peak))
      refuseImbalance(residual / peak, ` at t = ${format(time, 10)}`);
    [this.#accepted, this.#peakScale] = [error + Math.min(residual + rise, GROSS * peak), peak];
  }
}
