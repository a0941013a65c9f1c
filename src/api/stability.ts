/** Stability, resolvent analysis and transient growth. */

export { gradient, smooth, vorticity } from "../solve/fields.js";
export { perturbedState } from "../solve/stability/perturbed.js";
export type { Norm } from "../solve/stability/measure.js";
export type { Mode } from "../solve/linearised/perturbations.js";
export { forcedResponse, pseudospectrum, resolvent } from "../solve/stability/resolvent.js";
export type { Resolvent, ResolventOptions } from "../solve/stability/resolvent.js";
export { stability } from "../solve/stability/stability.js";
export type { Stability, StabilityOptions } from "../solve/stability/stability.js";
export { criticalPoint, neutralCurve, sensitivity, stabilitySweep } from "../solve/stability/sweeps.js";
export type { NeutralPoint } from "../solve/stability/sweeps.js";
export { transientGrowth } from "../solve/stability/transient.js";
export type { TransientGrowth, TransientGrowthOptions } from "../solve/stability/transient.js";
