/** The two kinds of geometry, and the choice between them. Everything above this file knows only their interfaces. */
import { symbolsOf } from "../equations/problem.js";
import type { Problem } from "../equations/problem.js";
import { isCurved } from "../spaces/curved/space.js";
import { discretiseCurved } from "./curved/discretisation.js";
import { CurvedPerturbations } from "./curved/perturbations.js";
import { curvedSteadyProblem } from "./curved/steady-problem.js";
import { superposeOnCurved } from "./curved/superposition.js";
import { checkAccuracy } from "./discrete/accuracy.js";
import type { Discretisation, DiscretisationOptions } from "./discrete/discretisation.js";
import type { PerturbationOptions, Perturbations, Superposition } from "./linearised/perturbations.js";
import type { SteadyOptions, SteadyProblem } from "./linearised/steady-problem.js";
import { ProductPerturbations } from "./product/perturbations.js";
import { discretiseProduct } from "./product/spectra/setup.js";
import { productSteadyProblem } from "./product/steady-problem.js";
import { superposeOnProduct } from "./product/superposition.js";

/** What each kind makes of a problem. */
interface GeometryKind {
  /** `build` must allocate all that a simulation will, and have no other effect: it may be tried at small sizes first. */
  discretise<T>(problem: Problem, options: DiscretisationOptions, build: (d: Discretisation) => T): T;
  steady(problem: Problem, options: SteadyOptions): SteadyProblem<unknown>;
  perturbations(problem: Problem, options: PerturbationOptions): Perturbations;
  /** A base state plus a mode, as a user's record of fields. */
  superpose(
    problem: Problem,
    mode: Readonly<Record<string, unknown>>,
    options: Superposition,
  ): Readonly<Record<string, unknown>>;
}

const PRODUCT: GeometryKind = {
  discretise: discretiseProduct,
  steady: productSteadyProblem,
  perturbations: (problem, options) => new ProductPerturbations(problem, options),
  superpose: superposeOnProduct,
};

const CURVED: GeometryKind = {
  discretise: discretiseCurved,
  steady: curvedSteadyProblem,
  perturbations: (problem, options) => new CurvedPerturbations(problem, options),
  superpose: superposeOnCurved,
};

export const geometryOf = (problem: Problem): GeometryKind =>
  isCurved(symbolsOf(problem).space) ? CURVED : PRODUCT;

export const steadyProblem: GeometryKind["steady"] = (problem, options) =>
  geometryOf(problem).steady(problem, options);

/** Linearises a user's problem about a base state. */
export function perturb(problem: Problem, options: PerturbationOptions): Perturbations {
  checkAccuracy(options);
  return geometryOf(problem).perturbations(problem, options);
}
