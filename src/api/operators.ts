/** Operators and their solvers. */
export {
  Conversion,
  Derivative,
  Dirichlet,
  Evaluation,
  Multiplication,
  Neumann,
} from "../operators/library.js";
export type { Functional, Operator } from "../operators/types.js";
export { qr, solve } from "../solve/linear.js";
export type { Factorisation, SolveOptions } from "../solve/linear.js";
