/** Domains, spaces and Funs. */
export { Interval, PeriodicSegment } from "../domains/interval.js";
export type { Domain } from "../domains/product.js";
export { Chebyshev, Ultraspherical } from "../spaces/chebyshev.js";
export { Fourier } from "../spaces/fourier.js";
export type { Space } from "../spaces/space.js";
export { TensorSpace } from "../spaces/tensor.js";
export type { FunOptions } from "../fun/construct.js";
export { Fun } from "../fun/fun.js";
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
} from "../fun/functions.js";
