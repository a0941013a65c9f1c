/** Errors and values. */
export { complex } from "../core/complex.js";
export type { Complex } from "../core/complex.js";
export { FunspaceError } from "../core/errors.js";
export type { ErrorCode } from "../core/errors.js";
export type { ComplexArray, Value } from "../core/values.js";
