/** Domains, maps, spaces, Funs, operators, problems, solvers and simulations. */
export { complex } from "./core/complex.js";
export type { Complex } from "./core/complex.js";
export { FunspaceError } from "./core/errors.js";
export type { ErrorCode } from "./core/errors.js";
export type { ComplexArray, Value } from "./core/values.js";

export { AffineMap } from "./maps/affine.js";

export { Interval, PeriodicSegment } from "./domains/interval.js";
export type { Domain } from "./domains/product.js";

export { Chebyshev, Ultraspherical } from "./spaces/chebyshev.js";
export { Fourier } from "./spaces/fourier.js";
export type { Space } from "./spaces/space.js";
export { TensorSpace } from "./spaces/tensor.js";

export type { FunOptions } from "./fun/construct.js";
export { Fun } from "./fun/fun.js";
export {
  abs,
  acos,
  acosh,
  asin,
  asinh,
  atan,
  atanh,
  conj,
  cos,
  cosh,
  exp,
  imag,
  log,
  max,
  min,
  real,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
} from "./fun/functions.js";

export {
  Conversion,
  Derivative,
  Dirichlet,
  Evaluation,
  Multiplication,
  Neumann,
} from "./operators/library.js";
export type { Functional, Operator } from "./operators/types.js";

export { Problem } from "./equations/problem.js";

export { qr, solve } from "./solve/linear.js";
export type { Factorisation, SolveOptions } from "./solve/linear.js";
export { Simulation } from "./solve/simulation.js";
export type { SimulationOptions } from "./solve/simulation.js";
export type { RunOptions } from "./solve/stepping/run.js";
