/** Operators and their solvers. */
export { BlockOperator } from "../operators/block.js";
export { DefiniteIntegral, Dirichlet, Evaluation, Neumann } from "../operators/conditions.js";
export { Fredholm, Integral, Volterra } from "../operators/integrals.js";
export { Kronecker } from "../operators/kronecker.js";
export { Conversion, Derivative, Laplacian, Multiplication, PartialInverse } from "../operators/library.js";
export type { Functional, Operator } from "../operators/types.js";
export { eigs } from "../solve/eigen/eigs.js";
export type { Eigenfunctions, EigsOptions } from "../solve/eigen/eigs.js";
export { qr, solve } from "../solve/linear.js";
export type { BlockFactorisation, Factorisation, SolveOptions } from "../solve/linear.js";
