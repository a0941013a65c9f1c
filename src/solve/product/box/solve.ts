/** Linear PDEs, at a given size or at one that resolves the solution. */
import { profileAlong } from "../../../core/axes.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { firstNonFinite, largest, type NdArray, sameShape, sizeOf, vector } from "../../../core/ndarray.js";
import { type Expansion, trim } from "../../../fun/expansion.js";
import { joined, partOf } from "../../../linalg/sparse/blocks.js";
import { STIFFNESS } from "../../discrete/pencil.js";
import { naturalSizes, scalesOf } from "../../discrete/units.js";
import type { Right } from "../../linearised/deltas.js";
import { combined, type Discrete, discretise, onAllPieces, termSizesOf, wholeModes } from "./discrete.js";
import { checkDisplaced, displacedEquations } from "./gauges.js";
import { type Factored, planInverse } from "./methods.js";
import { rightSides } from "./right-side.js";
import { type Structure, structureOf } from "./structure.js";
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
  readonly solve: (rights: readonly Right[], options?: PdeOptions) => Expansion[];
}
const [FIRST_MODES, GROWTH] = [24, 1.5];
/** Unless maxLength is given, growth stops at so many coefficients, or operations: more of those if the goal is near. */
const [MAX_WORK, MAX_LENGTH] = [1e10, 2 ** 21];
/**
 * Corners give most solutions weak singularities, so that the coefficients fall like a power of the degree and
 * never reach rounding. With no tolerance given, a tail below ALGEBRAIC is therefore accepted if it is falling
 * more slowly than the power STEEP. A geometric series falls like the power 15 on its way past that level.
 */
export const ALGEBRAIC = 1e-8;
const [ROUNDING, STEEP] = [8 * EPSILON, 12];

/** The system at one size, which is factored when it is first needed. */
interface Level {
  readonly d: Discrete;
  readonly displaced: readonly number[];
  readonly work: number;
  readonly factored: () => Factored;
  isRegular: boolean;
}

function levelAt(structure: Structure, modes: readonly number[]): Level {
  const d = combined(discretise(structure, modes), STIFFNESS);
  const displaced = displacedEquations(structure, modes, STIFFNESS);
  const { work, factor } = planInverse(d, { weights: STIFFNESS, displaced, solves: 1, needsAdjoint: false });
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
  checkDisplaced(level.d, { weights: STIFFNESS, displaced: level.displaced }, level.factored().solve, x, b);
}

/** How far a coefficient carries one Fourier mode along an axis. A solution may have gaps so wide between its modes. */
function reachAlong({ system, equations }: Structure, axis: number): number {
  if (!system.space.axes[axis].domain.isPeriodic) return 0;
  return equations
    .flatMap(({ terms }) => terms)
    .reduce((most, { factors }) => Math.max(most, factors[axis].action.matrix.lower), 2);
}

/** The first size: it holds the right-hand sides, with room along a periodic axis for a tail that they do not reach. */
function firstModes(
  structure: Structure,
  rights: readonly NdArray[],
  { tolerance = ROUNDING, maxLength = MAX_LENGTH }: PdeOptions,
): number[] {
  const { axes } = structure.system.space;
  const needed = axes.map(({ domain }, axis) => {
    const lengths = rights.map((right, k) => {
      const level = tolerance * largest(right);
      const last = profileAlong(right, axis).findLastIndex((size) => size > level);
      return Math.max(0, last) + 1 + structure.equations[k].deficits[axis];
    });
    const longest = Math.max(...lengths);
    return domain.isPeriodic ? Math.ceil((longest * 8) / 7) + reachAlong(structure, axis) + 1 : longest;
  });
  for (let least = FIRST_MODES; least > 0; least--) {
    const modes = needed.map((n, axis) =>
      axes[axis].domain.isPeriodic ? n : Math.max(n, least * axes[axis].pieces.length),
    );
    if (sizeOf(modes) <= maxLength) return modes;
  }
  return fail(
    "unresolved",
    `The right-hand sides alone need ${needed.join(" × ")} modes. Try the options maxLength and tolerance.`,
  );
}

/** Along each axis, the largest of the last eighth of the coefficients, relative to the scale of its own unknown. */
function relativeTails({ level: { d }, x }: Attempt): number[] {
  const windows = d.modes.map((n, axis) =>
    Math.max(n >> 3, reachAlong(d.structure, axis) || 4 * d.structure.system.space.axes[axis].pieces.length),
  );
  const parts = d.unknowns.map((part) => partOf(x, part));
  const sizes = parts.map((part) => largest(part));
  const natural =
    parts.length === 1 ? sizes : naturalSizes(termSizesOf(d).combined(1, 1), sizes, parts.length);
  const scales = scalesOf(sizes, natural);
  return windows.map((window, axis) =>
    Math.max(
      ...parts.map((part, j) => {
        const tail = largest(vector(profileAlong(part, axis).subarray(1).subarray(-window)));
        return tail <= ROUNDING * natural[j] ? 0 : tail / scales[j];
      }),
    ),
  );
}

/** Solves at growing sizes, lengthening only the axes that are not yet resolved. */
function resolve(
  first: Level,
  at: (modes: readonly number[]) => Level,
  rights: readonly NdArray[],
  { tolerance, maxLength }: PdeOptions,
): Attempt {
  const history = first.d.modes.map(() => ({ modes: Infinity, tail: Infinity, isSlow: false }));
  for (let level = first; ;) {
    const result = attempt(level, rights);
    const [{ modes, structure }, tails] = [level.d, relativeTails(result)];
    const larger = modes.map((n, axis) => {
      const [before, tail] = [history[axis], tails[axis]];
      const isSlow = n > before.modes ? before.tail / tail < (n / before.modes) ** STEEP : before.isSlow;
      history[axis] = { modes: n, tail, isSlow };
      return tail <= (tolerance ?? (isSlow ? ALGEBRAIC : ROUNDING)) ? n : Math.ceil(GROWTH * n);
    });
    if (sameShape(larger, modes)) return result;

    const [worst, enough] = [Math.max(...tails), tolerance ?? ALGEBRAIC];
    const budget = maxLength === undefined ? MAX_WORK * (worst < 100 * enough ? 5 : 1) : Infinity;
    const next = sizeOf(larger) <= (maxLength ?? MAX_LENGTH) && !Number.isNaN(worst) ? at(larger) : undefined;
    if (next && next.work < budget) level = next;
    else if (worst <= enough) return result;
    else {
      checkPosed(result);
      fail(
        "unresolved",
        `The solution is not resolved by ${modes.join(" × ")} modes: its last coefficients along ${structure.system.space.names[tails.indexOf(worst)]} are ` +
          `${worst.toExponential(1)} of the largest. It may be singular at a corner. Try the options tolerance, maxLength and modes.`,
      );
    }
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
      const first = at(
        options.modes ? onAllPieces(system.space, options.modes) : firstModes(structure, rights, options),
      );
      const result = options.modes ? attempt(first, rights) : resolve(first, at, rights, options);
      checkPosed(result);
      const { level, x } = result;
      kept = level;
      return level.d.unknowns.map((part) => {
        const coefficients = partOf(x, part);
        return trim(
          { space: system.space, coefficients },
          options.modes ? 0 : (EPSILON / 4) * largest(coefficients),
        );
      });
    },
  };
}
