/** The choice between the two kinds of geometry. */
import { isCurvedProblem } from "../../equations/curved/model.js";
import type { Problem } from "../../equations/problem.js";
import { checkAccuracy } from "../coupled/factor.js";
import { CurvedPerturbations } from "./curved.js";
import { FlatPerturbations } from "./flat.js";
import type { PerturbationOptions } from "./perturbations.js";

/** Linearises a user's problem about a base state. */
export function perturb(
  problem: Problem,
  options: PerturbationOptions,
): CurvedPerturbations | FlatPerturbations {
  checkAccuracy(options);
  return new (isCurvedProblem(problem) ? CurvedPerturbations : FlatPerturbations)(problem, options);
}
