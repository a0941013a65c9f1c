/** Domains, spaces and Funs. */
export { Polygon } from "../domains/chains.js";
export { Interval, PeriodicSegment } from "../domains/interval.js";
export { Arc, Circle, Line, Ray, Segment } from "../domains/paths.js";
export { boundary, Point, ProductDomain, UnionDomain } from "../domains/product.js";
export type { Domain, PointSet } from "../domains/product.js";
export type { Contour } from "../domains/types.js";
export { Chebyshev, Ultraspherical } from "../spaces/chebyshev.js";
export { CustomSpace } from "../spaces/custom.js";
export { ConstantSpace, SequenceSpace } from "../spaces/discrete.js";
export { Fourier } from "../spaces/fourier.js";
export { Hermite, HermiteFunctions } from "../spaces/hermite.js";
export { Jacobi, Legendre } from "../spaces/jacobi.js";
export { Laguerre, LaguerreFunctions } from "../spaces/laguerre.js";
export { Hardy, Laurent, Taylor } from "../spaces/laurent.js";
export {
  ArraySpace,
  gaussRule,
  JacobiWeight,
  LogWeight,
  MappedSpace,
  Normalized,
  PiecewiseSpace,
  SumSpace,
} from "../spaces/library.js";
export { CosSpace, SinSpace } from "../spaces/parity.js";
export type { Space } from "../spaces/space.js";
export { TensorSpace } from "../spaces/tensor.js";
export type { FunOptions } from "../fun/construct.js";
export { Curve } from "../fun/curve.js";
export { Fun } from "./text.js";
export {
  abs,
  acos,
  acosh,
  asin,
  asinh,
  atan,
  atanh,
  ceil,
  conj,
  cos,
  cosh,
  exp,
  floor,
  imag,
  log,
  max,
  min,
  real,
  round,
  sign,
  sin,
  sinh,
  sqrt,
  tan,
  tanh,
} from "../fun/functions.js";
