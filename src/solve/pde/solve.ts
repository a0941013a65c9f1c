/** Linear PDEs, at a given size or at one that resolves the solution. */
import { profileAlong } from "../../core/axes.js";
import { ONE, ZERO } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { firstNonFinite, largest, sameShape, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { joined, partOf } from "./blocks.js";
import { combined, discretise, wholeModes } from "./discrete.js";
import type { Discrete } from "./discrete.js";
import { checkConsistent, displacedEquations, tailsOf } from "./gauges.js";
import { planInverse } from "./methods.js";
import type { Factored } from "./methods.js";
import { rightSides } from "./right-side.js";
import { structureOf } from "./structure.js";
import type { Structure } from "./structure.js";
import type { PdeSystem } from "./system.js";

export interface PdeOptions {
  /** The number of modes along each axis. By default they grow until the solution is resolved. */
  readonly modes?: readonly number[];
  /** How small the last coefficients must be, relative to the largest. */
  readonly tolerance?: number;
  /** The most coefficients to try for each unknown. */
  readonly maxLength?: number;
}

export interface PdeSolver {
  /** Takes one right-hand side for each equation, as a function of any of the axes, and gives each unknown. */
  readonly solve: (rights: readonly Expansion[], options?: PdeOptions) => Expansion[];
}

const STEADY = { mass: ZERO, stiffness: ONE };
const [FIRST_MODES, GROWTH] = [24, 1.5];
/** Unless maxLength is given, the size stops growing at these many operations or coefficients: some seconds' work. */
const [MAX_WORK, MAX_LENGTH] = [1e10, 2 ** 21];
/**
 * Corners give most solutions weak singularities, so that the coefficients fall like a power of the degree and
 * never reach rounding. With no tolerance given, a tail below ALGEBRAIC is therefore accepted if it is falling
 * more slowly than the power STEEP. A geometric series falls like the power 17 on its way past that level.
 */
const [ROUNDING, ALGEBRAIC, STEEP] = [8 * EPSILON, 1e-9, 12];

/** The system at one size, which is factored when it is first needed. */
interface Level {
  readonly d: Discrete;
  readonly displaced: readonly number[];
  readonly work: number;
  readonly factored: () => Factored;
  isRegular: boolean;
}

function levelAt(structure: Structure, modes: readonly number[]): Level {
  const d = combined(discretise(structure, modes), STEADY);
  const displaced = displacedEquations(structure, modes, STEADY);
  const { work, factor } = planInverse(d, { weights: STEADY, displaced, solves: 1, needsAdjoint: false });
  let factored: Factored | undefined;
  return { d, displaced, work, factored: () => (factored ??= factor()), isRegular: false };
}

interface Attempt {
  readonly level: Level;
  readonly b: NdArray;
  readonly x: NdArray;
}

function attempt(level: Level, rights: readonly NdArray[]): Attempt {
  const b = joined(level.d.equations, rights);
  return { level, b, x: level.factored().solve(b) };
}

function checkPosed({ level, b, x }: Attempt): void {
  if (!level.isRegular) level.factored().checkRegular();
  level.isRegular = true;
  if (firstNonFinite(x) >= 0) fail("non-finite", "The solution is too large for floating point. Rescale it.");
  checkConsistent(level.d, level.displaced, x, b);
}

/** How far a coefficient carries one Fourier mode along an axis. A solution may have gaps so wide between its modes. */
function reachAlong({ system, equations }: Structure, axis: number): number {
  if (!system.space.axes[axis].domain.isPeriodic) return 0;
  return equations
    .flatMap(({ terms }) => terms)
    .reduce((most, { factors }) => Math.max(most, factors[axis].action.matrix.lower), 2);
}

/** The modes that hold the right-hand sides, with room along a periodic axis for a tail that they do not reach. */
function firstModes(structure: Structure, rights: readonly NdArray[], tolerance: number): number[] {
  return structure.system.space.axes.map(({ domain }, axis) => {
    const lengths = rights.map((right, k) => {
      const level = tolerance * largest(right);
      return (
        profileAlong(right, axis).findLastIndex((size) => size > level) +
        1 +
        structure.equations[k].deficits[axis]
      );
    });
    const longest = Math.max(...lengths);
    return domain.isPeriodic
      ? Math.ceil((longest * 8) / 7) + reachAlong(structure, axis) + 1
      : Math.max(longest, FIRST_MODES);
  });
}

function resolve(
  structure: Structure,
  at: (modes: readonly number[]) => Level,
  rights: readonly NdArray[],
  options: PdeOptions,
): Attempt {
  const { tolerance, maxLength = MAX_LENGTH } = options;
  const { names } = structure.system.space;
  let modes = firstModes(structure, rights, tolerance ?? ROUNDING);
  while (sizeOf(modes) > maxLength) modes = modes.map((n) => Math.ceil(n / 1.1) - 1 || 1);
  const isShort = sizeOf(modes) < sizeOf(firstModes(structure, rights, tolerance ?? ROUNDING));
  const history = modes.map(() => ({ modes: 0, tail: Infinity, isSlow: false }));
  for (let level = at(modes); ;) {
    const result = attempt(level, rights);
    const { d } = level;
    const windows = d.modes.map((n, axis) => Math.max(n >> 3, reachAlong(structure, axis) || 4));
    const tails = tailsOf(
      d.unknowns.map((part) => partOf(result.x, part)),
      windows,
    ).map((tail) => tail / (largest(result.x) || 1));
    const isResolved = tails.map((tail, axis) => {
      const before = history[axis];
      const grew = before.modes > 0 && d.modes[axis] > before.modes;
      const isSlow = grew ? before.tail / tail < (d.modes[axis] / before.modes) ** STEEP : before.isSlow;
      history[axis] = { modes: d.modes[axis], tail, isSlow };
      return tail <= (tolerance ?? (isSlow ? ALGEBRAIC : ROUNDING));
    });
    if (!isResolved.includes(false) && !isShort) return result;
    modes = d.modes.map((n, axis) => (isResolved[axis] && !isShort ? n : Math.ceil(GROWTH * n)));
    const next = sizeOf(modes) <= maxLength && firstNonFinite(result.x) < 0 ? at(modes) : undefined;
    if (next && next.work < (options.maxLength === undefined ? MAX_WORK : Infinity)) {
      level = next;
      continue;
    }
    const worst = Math.max(...tails);
    if (tolerance === undefined && worst <= ALGEBRAIC && !isShort) return result;
    checkPosed(result);
    return fail(
      "unresolved",
      `The solution is not resolved by ${d.modes.join(" × ")} modes: its last coefficients along ${names[tails.indexOf(worst)]} are ` +
        `${worst.toExponential(1)} of the largest. It may be singular at a corner. Try the options tolerance, maxLength and modes.`,
    );
  }
}

/** Analyses a system once. The factors of the last size used are kept for the next right-hand sides. */
export function pdeSolver(system: PdeSystem): PdeSolver {
  const structure = structureOf(system);
  let kept: Level | undefined;
  const at = (modes: readonly number[]): Level =>
    kept && sameShape(kept.d.modes, wholeModes(system.space, modes)) ? kept : levelAt(structure, modes);
  return {
    solve(given, options = {}) {
      const rights = rightSides(structure, given);
      const result = options.modes
        ? attempt(at(options.modes), rights)
        : resolve(structure, at, rights, options);
      checkPosed(result);
      const { level, x } = result;
      kept = level;
      const noise = options.modes ? 0 : EPSILON * largest(x);
      return level.d.unknowns.map((part) =>
        trim({ space: system.space, coefficients: partOf(x, part) }, noise),
      );
    },
  };
}

export const solvePde = (
  system: PdeSystem,
  rights: readonly Expansion[],
  options?: PdeOptions,
): Expansion[] => pdeSolver(system).solve(rights, options);
