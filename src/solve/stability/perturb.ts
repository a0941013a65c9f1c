/** The choice between the two kinds of geometry. */
import { isCurvedProblem } from "../../equations/curved/model.js";
import type { Problem } from "../../equations/problem.js";
import { checkAccuracy } from "../product/line/factor.js";
import { CurvedPerturbations } from "../curved/perturbations.js";
import { FlatPerturbations } from "../product/perturbations.js";
import type { PerturbationOptions } from "../linearised/perturbations.js";

/** Linearises a user's problem about a base state. */
export function perturb(
  problem: Problem,
  options: PerturbationOptions,
): CurvedPerturbations | FlatPerturbations {
  checkAccuracy(options);
  return new (isCurvedProblem(problem) ? CurvedPerturbations : FlatPerturbations)(problem, options);
}
