/** From a mode to the state that starts a Simulation. */
import { checkFinite, checkOptions, isRecord, refuse } from "../../core/checks.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import type { Coordinates } from "../../spaces/space.js";
import type { Fields } from "../discrete/values.js";
import { geometryOf } from "../geometry.js";
import { baseState } from "../linearised/perturbations.js";
import type { Mode, PerturbationOptions } from "../linearised/perturbations.js";

/**
 * The state `about` + amplitude · mode · exp(ikx) on a problem's whole space, as the `initial` of a Simulation or
 * the `guess` of `solveBvp`. For a real problem the perturbation is the real part. On a curved space the mode
 * includes its wave.
 */
export function perturbedState<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  mode: Partial<Mode<NoInfer<U>>>,
  options: Pick<PerturbationOptions<NoInfer<U>>, "about" | "wavenumbers"> & {
    readonly amplitude?: number;
  } = {},
): Fields<U, C, P> {
  const geometry = geometryOf(problem);
  checkOptions("perturbedState", options, ["about", "wavenumbers", "amplitude"]);
  const given = isRecord(mode) ? mode : refuse("A mode", "an object of fields", mode);
  return geometry.superpose(problem, given, {
    about: baseState(problem, options as PerturbationOptions),
    wavenumbers: options.wavenumbers,
    amplitude: checkFinite("amplitude", options.amplitude ?? 1),
  }) as Fields<U, C, P>;
}
