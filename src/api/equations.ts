/** Problems and their expressions. */
export { Problem } from "../equations/problem.js";
export { Expression } from "../equations/expression.js";
export { GridFunction } from "../equations/grid-function.js";
export type { GridContext } from "../equations/grid-function.js";
