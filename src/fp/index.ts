/** The library's operations, data-last for `pipe`, with failures as `Either`. */
export { attempt } from "./attempt.js";
export type { AsyncResult, Result } from "./attempt.js";
export * from "./analysis.js";
export * from "./approximation.js";
export * from "./files.js";
export * from "./funs.js";
export * from "./instances.js";
export * from "./operators.js";
export * from "./simulations.js";
