/**
 * Damped Newton iteration on functions. A step is accepted if the next correction, found with the same factors, is
 * smaller. That test does not depend on how the equations are scaled (Deuflhard, "Newton Methods for Nonlinear
 * Problems", 2004).
 */
import { fail, FunspaceError } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { counted } from "../../core/wording.js";
import { NEGLIGIBLE, scalesOf } from "../discrete/units.js";

/** The vectors that states are. A state has one part, of type P, for each component of the unknowns. */
export interface StateSpace<P> {
  /** Σ weight · state. */
  combine(...terms: readonly (readonly [number, readonly P[]])[]): readonly P[];
  /** The largest coefficient of each part. */
  sizes(state: readonly P[]): number[];
  /** A state that may have lost the coefficients of each part that are below some level. */
  chop(state: readonly P[], levels: readonly number[]): readonly P[];
}

/** The factors of R′(base). */
export interface Linearised<P> {
  /** u - R′(base)⁻¹ R(u). */
  step(state: readonly P[]): readonly P[];
  /** The `naturalSizes` of the parts of a state. By default each is that of the largest. */
  natural?(sizes: readonly number[]): readonly number[];
}

/** Equations R(u) = 0. */
export interface Nonlinear<P> extends StateSpace<P> {
  readonly isLinear: boolean;
  /** Whether accurate linear solves cost so much more than rough ones that early steps should be rough. */
  readonly isCostly?: boolean;
  /** Whether rough solves are cheaper at all. They then follow any step that had to be damped. */
  readonly takesRough?: boolean;
  /** Its steps may be right only to a rough tolerance. */
  linearise(base: readonly P[], rough?: number): Linearised<P>;
  /** The size of R(u). */
  residual(state: readonly P[]): number;
}

/** When an iteration stops. */
export interface NewtonOptions {
  /** The relative error at which to stop. By default, all that rounding allows. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** The least fraction of a step to try. */
  readonly leastDamping?: number;
  /** Whether to step on where no step makes the correction smaller, which may carry the iteration past a singular R′. */
  readonly isBold?: boolean;
}

/** Corrections that stop shrinking below this relative size are the errors of the linear solves. */
const FLOOR = 1e-8;

/** The share of a step that a bold iteration takes whatever follows. */
const BOLD = 0.3;
/** The tolerance of the first rough step. Later ones follow the error down, until that is near the floor. */
const ROUGHEST = 1e-5;

/** Whether an error says that equations cannot be solved at some state, rather than that they are wrongly given. */
const isBreakdown = (error: unknown): error is FunspaceError =>
  error instanceof FunspaceError &&
  ["non-finite", "unresolved", "ill-posed", "outside-domain", "no-convergence"].includes(error.code);

/** The result of some work, or the breakdown that stopped it. */
export function attempt<T>(work: () => T): T | FunspaceError {
  try {
    return work();
  } catch (error) {
    if (isBreakdown(error)) return error;
    throw error;
  }
}

function giveUp<P>(system: Nonlinear<P>, iterates: readonly (readonly P[])[], reason: string): never {
  const residuals = iterates
    .map((state) => attempt(() => system.residual(state)))
    .filter((size) => typeof size === "number");
  return fail(
    "no-convergence",
    `Newton's method did not converge in ${counted(iterates.length - 1, "step")}: ${reason} ` +
      `The residual history is ${residuals.map((size) => size.toExponential(1)).join(", ")}. ` +
      "There may be no solution. Try another guess, or continuation from a problem that is easier.",
    { residuals },
  );
}

export function newton<P>(
  system: Nonlinear<P>,
  guess: readonly P[],
  options: NewtonOptions = {},
): readonly P[] {
  const { tolerance = 16 * EPSILON, maxIterations = 50, leastDamping = 1e-3, isBold = false } = options;
  if (system.isLinear) return system.linearise(guess).step(guess);
  const iterates = [guess];
  let rough = system.isCostly && tolerance < ROUGHEST ? ROUGHEST : undefined;
  for (let damping = 1; iterates.length <= maxIterations;) {
    const u = iterates[iterates.length - 1];
    const start = attempt(() => {
      const tangent = system.linearise(u, rough);
      return { tangent, full: tangent.step(u) };
    });
    if (start instanceof FunspaceError) {
      if (u === guess)
        fail(
          start.code,
          `The problem cannot be linearised and solved about the guess, which is zero unless given. ${start.message}`,
          start,
        );
      return giveUp(system, iterates, `the linearised problem could not be solved. ${start.message}`);
    }
    const { tangent, full } = start;
    const sizes = system.sizes(u).map((size, j) => Math.max(size, system.sizes(full)[j]));
    // A solution may be zero, so the guess sets a floor.
    const floors = system.sizes(guess).map((size, j) => Math.max(sizes[j], NEGLIGIBLE * size));
    const natural = tangent.natural?.(floors) ?? floors.map(() => Math.max(...floors));
    const scales = scalesOf(sizes, natural).map((scale) => scale || Number.MIN_VALUE);
    const distance = (a: readonly P[], b: readonly P[]): number =>
      Math.max(...system.sizes(system.combine([1, a], [-1, b])).map((size, j) => size / scales[j]));
    const correction = distance(full, u);
    if (rough && correction < 100 * rough) {
      rough = undefined;
      continue;
    }
    /** Parts that have dwindled beside the guess are on their way to zero, which one step from there reaches exactly. */
    const finished = (state: readonly P[]): readonly P[] => {
      const [zero, own] = [system.combine([0, state]), system.sizes(state)];
      const cleared = system.sizes(guess).map((size, j) => (own[j] < FLOOR * size ? zero[j] : state[j]));
      return cleared.some((part, j) => part !== state[j]) ? tangent.step(cleared) : state;
    };
    if (correction <= tolerance) return finished(full);

    for (damping = correction < FLOOR ? 1 : Math.min(1, 4 * damping); ;) {
      // Digits that the next step will change are dropped, which keeps its matrices narrow.
      const level = Math.max(rough ?? EPSILON / 8, 1e-7 * (damping * correction) ** 2);
      const trial = system.chop(
        system.combine([1 - damping, u], [damping, full]),
        scales.map((scale) => level * scale),
      );
      const next = attempt(() => tangent.step(trial));
      let cut = 0.25;
      if (!(next instanceof FunspaceError)) {
        const remaining = distance(next, trial);
        const isAtFloor = correction < FLOOR && remaining > correction / 8;
        if (!rough && damping === 1 && ((remaining <= tolerance && remaining < correction) || isAtFloor))
          return finished(next);
        if (remaining <= (1 - damping / 4) * correction || (isBold && correction > BOLD && damping <= BOLD)) {
          iterates.push(trial);
          const needed = Math.min(ROUGHEST, remaining ** 2 / 100);
          rough =
            (rough || (system.takesRough && damping < 1)) && needed > Math.max(FLOOR, tolerance)
              ? needed
              : undefined;
          break;
        }
        // The step at which a quadratic model of the departure from linearity predicts the most progress.
        const departure = distance(next, full);
        cut = Math.max(0.1, Math.min(0.5, (damping * correction) / (2 * departure)));
      }
      if ((damping *= cut) < leastDamping)
        giveUp(
          system,
          iterates,
          next instanceof FunspaceError
            ? `every step fails. ${next.message}`
            : "no step makes the correction smaller.",
        );
    }
  }
  return giveUp(system, iterates, "that is the limit, maxIterations.");
}
