/** The resolvent, which takes a periodic forcing to its response: its greatest gains, its norm, and its action. */
import { checkFinite, checkInteger, checkKeys, checkOptions, isList, refuse } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { Input } from "../../equations/inputs.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import type { Coordinates } from "../../spaces/space.js";
import { perturb } from "../geometry.js";
import { PERTURBATION_OPTIONS } from "../linearised/perturbations.js";
import type { Mode, PerturbationOptions, Perturbations } from "../linearised/perturbations.js";
import { checkForced } from "./forcing.js";
import { gainsBetween } from "./gains.js";
import { readNorm } from "./measure.js";
import type { Norm } from "./measure.js";

/** The options of `resolvent`. */
export interface ResolventOptions<U extends Unknowns = Unknowns, W = number> extends PerturbationOptions<U> {
  /** The forcing goes as exp(-i omega t). An array gives one result for each frequency. */
  readonly omega: W;
  /** The fields whose equations are forced, and the norm of the forcing. */
  readonly forcing?: Norm<U>;
  /** The fields that are observed, and the norm of the response. */
  readonly response?: Norm<U>;
  /** How many gains to find, by default 1. */
  readonly count?: number;
}

/** Forcing mode n drives `gains[n]` times response mode n. Each set is orthonormal in its own norm. */
export interface Resolvent<U extends Unknowns = Unknowns> {
  /** Ratios of the norm of a response to that of its forcing, greatest first. */
  readonly gains: number[];
  /** The fields that are forced, as Funs on the forcing's region. */
  readonly forcingModes: Partial<Mode<U>>[];
  /** All the fields, on the whole domain. */
  readonly responseModes: Mode<U>[];
}

/** One result for a number, and one for each entry of an array. */
export type Swept<W, R> = W extends number ? R : R[];

export function checkList(what: string, given: unknown): number[] {
  if (!isList(given)) refuse(what, "an array of numbers", given);
  return Array.from(given, (entry) => checkFinite(`An entry of ${what}`, entry));
}

/** The forcings that the equations, linearised about a base state, amplify most, with their responses. */
export function resolvent<
  U extends Unknowns,
  C extends boolean,
  P extends Coordinates,
  W extends number | ArrayLike<number>,
>(problem: Problem<U, C, P>, options: ResolventOptions<NoInfer<U>, W>): Swept<W, Resolvent<U>> {
  checkOptions("resolvent", options, [...PERTURBATION_OPTIONS, "omega", "forcing", "response", "count"]);
  const { omega: given, forcing, response, count = 1, tolerance } = options;
  const frequencies = isList(given) ? checkList("omega", given) : [checkFinite("omega", given)];
  const p = perturb(problem, options as PerturbationOptions);
  const [from, to] = [readNorm(p, "forcing", forcing), readNorm(p, "response", response)];
  const gainsAt = gainsBetween(p, from, to, checkInteger("count", count, 1, 1000), tolerance);

  const results = frequencies.map((omega): Resolvent => {
    const gains = gainsAt({ re: 0, im: -omega });
    if (gains.values[0] === Infinity)
      fail(
        "ill-posed",
        `omega = ${omega} is the frequency of a neutral mode, so the gain is infinite. Move it, or add a gauge or damping.`,
      );
    return {
      gains: gains.values,
      forcingModes: gains.values.map((gain, n) => p.toForcing(gains.forcing(n), C.toComplex(1 / gain), from)),
      responseModes: gains.values.map((gain, n) => p.toMode(gains.response(n), C.toComplex(1 / gain))),
    };
  });
  return (isList(given) ? results : results[0]) as Swept<W, Resolvent<U>>;
}

/** The options of `forcedResponse`. */
export interface ForcedResponseOptions<U extends Unknowns = Unknowns> extends PerturbationOptions<U> {
  /** The forcing goes as exp(-i omega t). */
  readonly omega: number;
  /**
   * What is added to the right side of each field's equation, as a function of the axes without wavenumbers. On a
   * curved space it is a function of every axis and includes its wave, as modes do.
   */
  readonly forcing: { readonly [Name in keyof U]?: Input };
}

/** The forcings that are not zero, by the first component of their fields. */
function checkForcing(p: Perturbations, forcing: ForcedResponseOptions["forcing"]): Map<number, Input> {
  checkKeys("forcing", "field", forcing, p.names);
  const given = new Map(
    Object.entries(forcing).flatMap(([name, value = 0]) =>
      value === 0 ? [] : [[p.names.indexOf(name), value] as const],
    ),
  );
  checkForced(p, [...given.keys()]);
  return given;
}

/** The response of the equations, linearised about a base state, to a given periodic forcing. */
export function forcedResponse<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: ForcedResponseOptions<NoInfer<U>>,
): Mode<U> {
  checkOptions("forcedResponse", options, [...PERTURBATION_OPTIONS, "omega", "forcing"]);
  const s = { re: 0, im: -checkFinite("omega", options.omega) };
  const p = perturb(problem, options as PerturbationOptions);
  return p.toMode(p.respond(s, checkForcing(p, options.forcing), options), C.ONE) as Mode<U>;
}

/** The options of `pseudospectrum`. */
export interface PseudospectrumOptions<U extends Unknowns = Unknowns> extends PerturbationOptions<U> {
  /** The real and the imaginary parts of a grid of growth rates s. */
  readonly real: ArrayLike<number>;
  readonly imag: ArrayLike<number>;
  /** The norm, of forcings and responses alike. */
  readonly fields?: Norm<U>;
}

/**
 * For each s of a grid, 1/‖(sM + L)⁻¹‖: the least change in the operator that makes s an eigenvalue. There is one row
 * for each imaginary part. The ε-pseudospectrum is where the values are below ε.
 */
export function pseudospectrum<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: PseudospectrumOptions<NoInfer<U>>,
): number[][] {
  checkOptions("pseudospectrum", options, [...PERTURBATION_OPTIONS, "real", "imag", "fields"]);
  const [real, imag] = [checkList("real", options.real), checkList("imag", options.imag)];
  const p = perturb(problem, options as PerturbationOptions);
  const shares = readNorm(p, "fields", options.fields);
  const gainsAt = gainsBetween(p, shares, shares, 1, options.tolerance ?? 1e-6);
  return imag.map((im) => real.map((re) => 1 / gainsAt({ re, im }).values[0]));
}
