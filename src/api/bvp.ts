/** Boundary-value and initial-value problems, and branches of solutions. */
export { continuation } from "../solve/steady/continuation.js";
export type { Branch, BranchPoint, ContinuationOptions } from "../solve/steady/continuation.js";
export { residuals, solveBvp } from "../solve/steady/solve.js";
export type { BvpOptions } from "../solve/steady/solve.js";
export type { Fields } from "../solve/discrete/values.js";

export { solveIvp } from "../solve/initial-values.js";
export type { IvpOptions, IvpResult, RightSideOptions } from "../solve/initial-values.js";
