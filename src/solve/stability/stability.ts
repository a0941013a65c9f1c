/** Linear stability: the growth rates and modes of small perturbations. */
import { checkInteger, checkOptions } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { entryAt, magnitudes } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { scale } from "../../fun/algebra.js";
import { lengthsOf } from "../../fun/expansion.js";
import { norm } from "../../linalg/dense/matrix.js";
import type { Coordinates } from "../../spaces/space.js";
import { eigenpairsNear, MASS } from "../discrete/pencil.js";
import type { Eigenpair } from "../discrete/pencil.js";
import { confirmEigenpairs, refineEigenpairs } from "../eigen/refine.js";
import { perturb } from "../geometry.js";
import type { Matrices } from "../linearised/matrices.js";
import { countAt, PERTURBATION_OPTIONS } from "../linearised/perturbations.js";
import type { Mode, Modes, PerturbationOptions, Perturbations } from "../linearised/perturbations.js";
import type { State } from "../linearised/system.js";
import { adjointStates } from "./adjoint.js";
import { byGrowth, leadingModes } from "./leading.js";
import type { Eigenmode } from "./leading.js";

/** The options of `stability`. */
export interface StabilityOptions<U extends Unknowns = Unknowns> extends PerturbationOptions<U> {
  /** How many eigenvalues to find, by default 1. */
  readonly count?: number;
  /** Finds those nearest this point, instead of those of largest growth. */
  readonly target?: number | Complex;
}

/** Eigenvalues s of M u′ + L u = 0, for perturbations that go as exp(s t). */
export interface Stability<U extends Unknowns = Unknowns> {
  /** Those that have converged, so there may be fewer than were asked for. */
  readonly values: Complex[];
  /** The modes u. In each, the fields with derivatives in time have L2 norm 1 together. */
  readonly modes: Mode<U>[];
  /** The modes φ of the adjoint equations, with ⟨φ_m, M u_n⟩ = δ_mn. They are computed when first read. */
  readonly adjointModes: Mode<U>[];
  /** For each mode, ‖s M u + L u‖/‖M u‖ in coefficients. */
  readonly residuals: number[];
}

export const STABILITY_OPTIONS = [...PERTURBATION_OPTIONS, "count", "target"] as const;

const TOLERANCE = 1e-9;

function findModes(
  p: Perturbations,
  count: number,
  target: Complex | undefined,
  tolerance: number,
): Eigenmode[] {
  const request = { count, tolerance, target: target ?? C.ZERO, rank: target ? undefined : byGrowth };
  const modesOf = ({ pairs, pencil }: { pairs: readonly Eigenpair[]; pencil: Matrices }): Eigenmode[] =>
    pairs.map(({ value, vector }) => ({ value, state: pencil.stateOf(vector) }));
  if (p.fixedModes) {
    const pencil = p.matrices(p.fixedModes);
    if (p.isAlgebraic) return modesOf({ pairs: eigenpairsNear(pencil, request.target, Infinity), pencil });
    return modesOf(
      confirmEigenpairs(pencil, p.matrices(p.fixedModes.map((n) => Math.ceil(1.25 * n) + 2)), request),
    );
  }
  if (target || p.space.axes.length > 1) return modesOf(refineEigenpairs(p.matrices, p.sizes, request));
  // Without a target, every eigenvalue of each size is found by a dense method, so the sizes must stay small.
  const affordable = p.sizes.filter((modes, level) => level < 3 || countAt(p, modes) <= 500);
  return leadingModes(p, count, tolerance) ?? modesOf(refineEigenpairs(p.matrices, affordable, request));
}

/** The factor that gives the prognostic components norm 1, and makes their largest coefficient real and positive. */
export function normalisingFactor(p: Perturbations, state: State): Complex {
  const parts = p.prognostic.map((j) => state[j]);
  let peak = C.ZERO;
  for (const { coefficients } of parts) {
    magnitudes(coefficients).forEach((size, k) => {
      // The margin keeps rounding from choosing between coefficients of equal size.
      if (size > (1 + 1e-6) * C.abs(peak)) peak = C.toComplex(entryAt(coefficients, k));
    });
  }
  const size = Math.hypot(...p.prognostic.map((j) => p.normOf(j, state[j])));
  return C.scale(C.conj(peak), 1 / (C.abs(peak) * size));
}

/** The normalised eigenmodes that some options ask for, in order, and the least size that holds them. */
export function eigenmodesOf(
  p: Perturbations,
  options: StabilityOptions,
): { found: Eigenmode[]; size: Modes } {
  const count = checkInteger("count", options.count ?? 1, 1, 1000);
  const target =
    options.target === undefined ? undefined : C.toComplex(entryAt(toNdArray("target", options.target), 0));
  const rank = target ? (value: Complex): number => C.abs(C.sub(value, target)) : byGrowth;
  const order = ({ value: a }: Eigenmode, { value: b }: Eigenmode): number =>
    Math.abs(rank(a) - rank(b)) <= 1e-10 * C.abs(a) ? b.im - a.im : rank(a) - rank(b);
  const found = findModes(p, count, target, options.tolerance ?? TOLERANCE)
    .sort(order)
    .slice(0, count);
  if (found.length < count && options.modes !== undefined)
    p.warn(
      `Only ${found.length} of ${count} eigenvalues have converged with ${p.fixedModes?.join(" × ")} modes. Use more, or a looser tolerance.`,
    );
  const holds = (modes: Modes): boolean =>
    found.every(({ state }) =>
      state.every((f, j) => lengthsOf(f).every((n, k) => n <= p.lengthsAt(j, modes)[k] + 1)),
    );
  return {
    found: found.map(({ value, state }) => {
      const factor = normalisingFactor(p, state);
      return { value, state: state.map((f) => scale(f, factor)) };
    }),
    size: p.sizes.find(holds) ?? p.sizes[0],
  };
}

/**
 * Linearises a problem exactly about a base state, and finds the perturbations that go as exp(s t + i k x).
 * Any eigenproblem can be posed so, with dt(u) standing for s u, in conditions too.
 */
export function stability<U extends Unknowns, C extends boolean, P extends Coordinates>(
  problem: Problem<U, C, P>,
  options: StabilityOptions<NoInfer<U>> = {},
): Stability<U> {
  checkOptions("stability", options, STABILITY_OPTIONS);
  const p = perturb(problem, options as StabilityOptions);
  const { found, size } = eigenmodesOf(p, options as StabilityOptions);
  const residuals = found.map(({ value, state }) => {
    const matrices = p.matrices(size);
    const x = matrices.vectorOf(state);
    return norm(matrices.apply({ mass: value, stiffness: C.ONE }, x)) / norm(matrices.apply(MASS, x));
  });
  let adjoints: Mode[] | undefined;
  return {
    values: found.map(({ value }) => C.complex(value.re, value.im)),
    modes: found.map(({ state }) => p.toMode(state, C.ONE)),
    get adjointModes() {
      return (adjoints ??= adjointStates(p, size, found).map((state) => p.toMode(state, C.ONE)));
    },
    residuals,
  } as Stability<U>;
}
