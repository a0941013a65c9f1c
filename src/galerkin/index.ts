/** The spectral Galerkin method. */
export { TestFunction, TrialFunction } from "./form.js";
export { inner } from "./inner.js";
export { GalerkinSpace } from "./space.js";
export type { GalerkinOptions } from "./space.js";
export type { Constraint, Form, GalerkinFactors, GalerkinMatrix, GalerkinVector } from "./types.js";
