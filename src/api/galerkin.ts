/** The spectral Galerkin method. */
export { TestFunction, TrialFunction } from "../solve/galerkin/form.js";
export { inner } from "../solve/galerkin/inner.js";
export { GalerkinSpace } from "../solve/galerkin/space.js";
export type { GalerkinOptions } from "../solve/galerkin/space.js";
export type {
  Constraint,
  Form,
  GalerkinFactors,
  GalerkinMatrix,
  GalerkinVector,
} from "../solve/galerkin/types.js";
