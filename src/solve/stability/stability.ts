/** Linear stability: the growth rates and modes of small perturbations. */
import { checkInteger, checkOptions } from "../../core/checks.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { FunspaceError } from "../../core/errors.js";
import { entryAt, magnitudes } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { scale } from "../../fun/algebra.js";
import { lengthsOf } from "../../fun/expansion.js";
import type { Coordinates } from "../../spaces/space.js";
import { conditionNumber, type Eigenpair, eigenpairsNear, residualOfPair } from "../discrete/pencil.js";
import { warnOfDefects, withDefectsMerged } from "../eigen/defective.js";
import {
  confirmEigenpairs,
  firstFailing,
  refineEigenpairs,
  type Spectrum,
  TOLERANCE,
  warnOfDoubt,
} from "../eigen/refine.js";
import { perturb } from "../geometry.js";
import { type Matrices, typicalRate } from "../linearised/matrices.js";
import { attempt } from "../linearised/newton.js";
import {
  countAt,
  type Dynamics,
  type Mode,
  type Modes,
  PERTURBATION_OPTIONS,
  type PerturbationOptions,
  type Perturbations,
} from "../linearised/perturbations.js";
import { accepted } from "../linearised/residuals.js";
import type { State } from "../linearised/system.js";
import { adjointStates } from "./adjoint.js";
import { balanced } from "./balancing.js";
import { byGrowth, type Eigenmode, leadingModes, roughSpectrum, RUNAWAY, typicalOf } from "./leading.js";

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
  /** The factor by which each value magnifies a change in the equations, in the norm of the coefficients. They are computed when first read. */
  readonly conditionNumbers: number[];
}

export const STABILITY_OPTIONS = [...PERTURBATION_OPTIONS, "count", "target"] as const;

/** The most coefficients of fields under dt whose whole spectrum is surveyed along several axes, and the fewest modes along each. */
const [SURVEY_COUNT, SURVEY_MODES] = [400, 7];

/**
 * Along several axes, or at a great size, only the eigenvalues near a point can be refined. A coarse size shows where the leading ones lie,
 * and if that is not among those near 0, the search starts again there.
 */
function leadingFromSurvey(p: Dynamics, count: number, near: (target: Complex) => Eigenmode[]): Eigenmode[] {
  let found = near(C.ZERO);
  const most = p.fixedModes ?? p.sizes[p.sizes.length - 1];
  const finest = most.length > 1 ? 19 : SURVEY_COUNT / 2;
  const sizes = Array.from({ length: finest + 1 - SURVEY_MODES }, (_, k) =>
    most.map((n) => Math.min(n, finest - k)),
  );
  const coarse = sizes.find((modes) => countAt(p, modes, p.prognostic) <= SURVEY_COUNT);
  const rough = coarse
    ? roughSpectrum(
        p,
        coarse,
        Math.SQRT1_2 *
          (typicalOf(
            found.map(({ value }) => value),
            0,
          ) || 1),
      )
    : [];
  const typical = typicalOf(rough, count);
  const isNear = (a: Complex, b: Complex, share: number): boolean =>
    C.abs(C.sub(a, b)) <= share * Math.max(C.abs(a), typical);
  let isComplete = rough.length > 0;
  for (const value of rough.filter((own) => C.abs(own) < RUNAWAY * typical).slice(0, count)) {
    const last = found.map((mode) => byGrowth(mode.value)).sort((a, b) => a - b)[count - 1];
    if (byGrowth(value) > last || found.some((mode) => isNear(mode.value, value, 0.02))) continue;
    const more = attempt(() => near(C.scale(value, 1.01)));
    const added = more instanceof FunspaceError ? [] : more;
    isComplete &&= added.some((mode) => byGrowth(mode.value) <= byGrowth(value) + 0.1 * C.abs(value));
    found = [
      ...added,
      ...found.filter((mode) => !added.some((other) => isNear(mode.value, other.value, 1e-6))),
    ];
  }
  if (!isComplete)
    p.warn(
      "These are the fastest growing of the eigenvalues near 0, and faster ones could not be ruled out. Give wavenumbers or a target.",
    );
  return found;
}

function findModes(p: Dynamics, count: number, target: Complex | undefined, tolerance: number): Eigenmode[] {
  const request = { count, tolerance, target: target ?? C.ZERO, rank: target ? undefined : byGrowth };
  const modesOf = (
    spectrum: Pick<Spectrum<Matrices>, "pencil" | "doubtful"> & { pairs: readonly Eigenpair[] },
  ): Eigenmode[] => {
    if (target) warnOfDoubt(spectrum, p.warn);
    return spectrum.pairs.map(({ value, vector, isDefective }) => ({
      value,
      isDefective,
      state: spectrum.pencil.stateOf(vector),
    }));
  };
  const { fixedModes } = p;
  if (fixedModes && p.isAlgebraic) {
    const pencil = p.matrices(fixedModes);
    const pairs = eigenpairsNear(pencil, request.target, Infinity);
    return modesOf({
      pairs: withDefectsMerged(
        pairs,
        typicalOf(
          pairs.map(({ value }) => value),
          0,
        ),
      ),
      pencil,
    });
  }
  // Long coefficients put even the first size beyond the dense methods.
  const isVast = p.sizes[0][0] > SURVEY_COUNT;
  const near = (point: Complex, sizes = p.sizes): Eigenmode[] =>
    modesOf(
      fixedModes
        ? confirmEigenpairs(
            p.matrices(fixedModes),
            p.matrices(fixedModes.map((n) => Math.ceil(1.25 * n) + 2)),
            { ...request, target: point },
          )
        : refineEigenpairs(
            isVast ? (modes): Matrices => ({ ...p.matrices(modes), matrices: undefined }) : p.matrices,
            sizes,
            { ...request, target: point },
          ),
    );
  if (!target && p.space.axes.length > 1) return leadingFromSurvey(p, count, near);
  if (target || fixedModes) return near(request.target);
  // Without a target, every eigenvalue of each size is found by a dense method, so the sizes must stay small.
  const affordable = p.sizes.filter((modes, level) => level < 3 || countAt(p, modes) <= 500);
  return isVast
    ? leadingFromSurvey(p, count, near)
    : (leadingModes(p, count, tolerance) ?? near(C.ZERO, affordable));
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
  const { tolerance = TOLERANCE } = options;
  const found = accepted(
    (tighter) => findModes(balanced(p), count, target, tighter).sort(order).slice(0, count),
    (modes) =>
      firstFailing(p.fixedModes ? [] : modes, ({ value, state }) =>
        p.failureOf?.(value, state, [], tolerance),
      ),
    tolerance,
  );
  if (found.length < count && options.modes !== undefined)
    p.warn(
      `Only ${found.length} of ${count} eigenvalues have converged with ${p.fixedModes?.join(" × ")} modes. Use more, or a looser tolerance.`,
    );
  warnOfDefects(found, p.warn);
  const holds = (modes: Modes): boolean =>
    found.every(({ state }) =>
      state.every((f, j) => lengthsOf(f).every((n, k) => n <= p.lengthsAt(j, modes)[k] + 1)),
    );
  return {
    found: found.map(({ state, ...rest }) => {
      const factor = normalisingFactor(p, state);
      return { ...rest, state: state.map((f) => scale(f, factor)) };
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
  const pairs = found.map(({ state, ...rest }) => ({ ...rest, vector: p.matrices(size).vectorOf(state) }));
  let adjoints: Mode[] | undefined;
  let conditions: number[] | undefined;
  return {
    values: found.map(({ value }) => C.complex(value.re, value.im)),
    modes: found.map(({ state }) => p.toMode(state, C.ONE)),
    get adjointModes() {
      return (adjoints ??= adjointStates(p, size, found).map((state) => p.toMode(state, C.ONE)));
    },
    residuals: pairs.map((pair) => residualOfPair(p.matrices(size), pair)),
    get conditionNumbers() {
      const matrices = p.matrices(size);
      return (conditions ??= pairs.map((pair) =>
        conditionNumber(matrices, pair, Math.max(C.abs(pair.value), typicalRate(matrices))),
      ));
    },
  } as Stability<U>;
}
