/** Boundary-value problems and branches of their solutions. */
export { continuation } from "../solve/bvp/continuation.js";
export type { Branch, BranchPoint, ContinuationOptions } from "../solve/bvp/continuation.js";
export { solveBvp } from "../solve/bvp/solve.js";
export type { BvpOptions } from "../solve/bvp/solve.js";
export type { Fields } from "../solve/linearised/states.js";
