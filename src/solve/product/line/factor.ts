/** Adaptive QR for a coupled system, with the checks that it has exactly one solution. */
import { resize, sliceAlong } from "../../../core/axes.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { largest, type NdArray, tabulate, vector } from "../../../core/ndarray.js";
import { uniformAt } from "../../../core/random.js";
import { type Expansion, trim } from "../../../fun/expansion.js";
import { adaptiveQr, type AdaptiveQr, type Stopping } from "../../../linalg/adaptive-qr.js";
import { widthOf } from "../../../linalg/banded.js";
import { sliceRows, stackRows } from "../../../linalg/dense-rows.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { chartOf } from "../../../spaces/mapped.js";
import type { AccuracyOptions } from "../../discrete/accuracy.js";
import { CANDIDATE_DEGREES } from "../../discrete/gauges.js";
import { isExplained, refuseImbalance } from "../../discrete/solvability.js";
import { balance, unbalanced } from "./balance.js";
import { type Census, hasSingularEnd, refuseCount, takeCensus } from "./counting.js";
import {
  assemble,
  type Assembly,
  type CoupledSides,
  type CoupledSolution,
  type CoupledSystem,
  rangesOf,
  sidesColumn,
  unknownsIn,
} from "./system.js";

export type { CoupledSides };

/** Factors that grow as far as each solve needs, and are kept for the next. */
export interface CoupledFactors {
  readonly solve: (sides: CoupledSides, accuracy?: AccuracyOptions) => CoupledSolution;
}

const MAX_LENGTH = 2 ** 22;
/** The default maxLength is lowered for wide bands to keep within this many operations: a few seconds' work. */
const MAX_WORK = 4e9;
/** A solve that amplifies rounding errors more than this has hardly a digit to trust. */
const MAX_AMPLIFICATION = 1e12;
/** Coefficients in which to look for a solution of the homogeneous problem, however short the solution sought. */
const LEAST_PROBE = 64;
/** The relative residual that rounding may leave in rows that follow from others. It is empirical. */
const REDUNDANT = 1e-12;
/** The relative uncertainty that a limit at infinity may keep. */
const SETTLED = 1e-10;

const isSingular = (factors: AdaptiveQr, columns: number): boolean =>
  !(factors.amplification(columns) <= MAX_AMPLIFICATION);

export const refuseSingular = (): never =>
  fail(
    "ill-posed",
    "The problem is singular to working precision: it has a nonzero solution with zero right-hand sides, so its own " +
      "is missing or not unique. Add or change a condition.",
  );

const refuseData = (): never =>
  fail(
    "ill-posed",
    "No function satisfies both the equation and all its conditions. Check the right-hand sides.",
  );

function checkRegular(factors: AdaptiveQr, columns: number): void {
  if (isSingular(factors, columns)) refuseSingular();
}

/**
 * A map to infinity makes every derivative vanish there, so a small residual says little of a limit that only
 * derivatives determine. The residual is lowered by steps for as long as the changes in the solution shrink.
 */
function settled(factors: AdaptiveQr, b: NdArray, stopping: Stopping, first: NdArray): NdArray {
  let [x, error] = [first, Infinity];
  for (let { tolerance } = stopping; ;) {
    const next = factors.solve(b, {
      ...stopping,
      tolerance: (tolerance /= 100),
      maxLength: 2 * x.re.length + 64,
    }).x;
    const change = largest(addScaled(next, -1, resize(x, next.shape))) / largest(next);
    if (!(change > 100 * stopping.tolerance)) return x;
    if (!(change < error / 2)) break;
    [x, error] = [next, change];
  }
  if (error <= Math.max(SETTLED, 100 * stopping.tolerance)) return x;
  return fail(
    "unresolved",
    `The solution's limit at infinity is uncertain by ${error.toExponential(0)}. Subtract that limit, and solve for a function that decays.`,
  );
}

/** A series longer than this has a tail to speak of. */
const SLOW_LENGTH = 2048;
/** The error that a solution with a power law for its coefficients may keep. It is empirical. */
const WEAKLY_SINGULAR = 1e-9;

/** A power falls alike over each doubling, where a geometric series would fall by the fourth power of the first factor. */
function fallsLikePower({ coefficients }: Expansion): boolean {
  const { length } = coefficients.re;
  if (length <= SLOW_LENGTH) return false;
  const [sixteenth, eighth, quarter, half] = [4, 3, 2, 1].map((k) =>
    largest(sliceAlong(coefficients, 0, length >> k, length >> 5)),
  );
  const [early, late] = [sixteenth / eighth, quarter / half];
  return Math.min(early, late) > 1.5 && late < early ** 2;
}

/**
 * At a singular end a small residual is no proof: rows are scaled to size 1, so they hardly see coefficients that fall
 * like a power. The change from a solve with a hundred times the residual shows the error.
 */
function checkConverged(factors: AdaptiveQr, b: NdArray, stopping: Stopping, x: NdArray): void {
  const rougher = factors.solve(b, { ...stopping, tolerance: 100 * stopping.tolerance }).x;
  const error = largest(addScaled(x, -1, resize(rougher, x.shape))) / largest(x);
  if (error > Math.max(WEAKLY_SINGULAR, 1e4 * stopping.tolerance))
    fail(
      "unresolved",
      `The solution is singular: ${x.re.length} coefficients leave an error of about ${error.toExponential(0)}. Check the conditions at any singular end, or loosen the tolerance.`,
    );
}

const factorsOf = ({ conditions, head, band }: Assembly): AdaptiveQr =>
  adaptiveQr(stackRows([conditions, head]), band);

const columnsOf = ({ spaces, constants = 0 }: CoupledSystem, length: number): number =>
  constants + spaces.length * length;

/**
 * A system may have fewer conditions than it needs only at a singular end, and more only if one is a gauge, which fixes something that the others leave free.
 */
export function checkConditionCount(system: CoupledSystem, census: Census, assembly: Assembly): void {
  const { needed, given } = census;
  if (
    given < needed &&
    !hasSingularEnd(
      system.spaces[0],
      system.equations.map(({ blocks }) => blocks),
      census.offsets,
    )
  )
    refuseCount(system, census);
  if (given <= Math.max(needed, census.allowed)) return;
  const { conditions, continuity } = assembly;
  const isGauge = (k: number): boolean => {
    const others = stackRows(
      [sliceRows(conditions, 0, k), sliceRows(conditions, k + 1, conditions.count - k - 1)].filter(
        ({ count }) => count > 0,
      ),
    );
    return isSingular(factorsOf({ ...assembly, conditions: others }), columnsOf(system, 4 * LEAST_PROBE));
  };
  for (let k = conditions.count - 1; k >= continuity.length; k--) if (isGauge(k)) return;
  refuseCount(system, census);
}

/**
 * A balanced system with a smooth source of unknown strength for each gauge, as its last constants. Their strengths are
 * the imbalance. Without them, least squares would hide it in a spike at the ends.
 */
function withSources(system: CoupledSystem, gauges: number): CoupledSystem {
  const { equations, conditions, constants = 0 } = system;
  const ranges = rangesOf(system);
  const source = (i: number, gauge: number): Expansion => {
    const pieces = ranges[i].pieces.length;
    const length = CANDIDATE_DEGREES * pieces;
    const first = (gauge * equations.length + i) * length;
    return {
      space: ranges[i],
      coefficients: vector(tabulate(length, (k) => uniformAt(0, first + k) + (k < pieces ? 1 : -0.5))),
    };
  };
  return {
    ...system,
    constants: constants + gauges,
    equations: equations.map((equation, i) => ({
      ...equation,
      constants: Array.from({ length: constants + gauges }, (_, k) =>
        k < constants ? equation.constants?.[k] : source(i, k - constants),
      ),
    })),
    conditions: conditions.map((condition) => ({
      ...condition,
      constants: condition.constants && resize(condition.constants, [condition.count, constants + gauges]),
    })),
  };
}

/** With no `units` given, a solution whose unknowns differ much in size is found again in units that suit it. */
export function factorSystem(written: CoupledSystem, units?: readonly number[]): CoupledFactors {
  const census = takeCensus(written);
  const { needed, given } = census;
  const { spaces, equations, constants = 0 } = written;
  const gauges = Math.max(0, given - Math.max(needed, census.allowed));
  // QR scales each row itself, which is all that one equation needs unless a gauge has left a row empty.
  const isPlain = spaces.length + constants === 1 && gauges === 0;
  const {
    system: balanced,
    sidesOf,
    restore,
    betterUnits,
  } = isPlain ? unbalanced(written) : balance(written, units);
  /** The factors in the units of the last such solution. */
  let rescaled: { key: string; factors: CoupledFactors } | undefined;
  const ranges = rangesOf(balanced);
  const own = assemble(balanced, ranges);
  checkConditionCount(balanced, census, own);
  // In Fourier series the residual of least squares is itself the imbalance.
  const sources = spaces[0].domain.isPeriodic ? 0 : gauges;
  const system = sources > 0 ? withSources(balanced, sources) : balanced;
  const assembly = sources > 0 ? assemble(system, ranges) : own;
  const columnsFor = (length: number): number => columnsOf(system, length);
  const factors = factorsOf(assembly);
  checkRegular(factors, columnsFor(LEAST_PROBE));
  const isFirstKind = equations.some(({ blocks }) => blocks.every((block) => !block || block.order < 0));
  const hasSurplus = given > needed + sources || isFirstKind || assembly.continuity.length > 0;
  const reachesInfinity = spaces[0].pieces.some((piece) => !piece.domain.isBounded && chartOf(piece));
  const affordable = MAX_WORK / (widthOf(assembly.band) + assembly.head.count) ** 2;

  return {
    solve(sides, accuracy = {}) {
      const b = sidesColumn(assembly, ranges, sidesOf(sides));
      const {
        tolerance = EPSILON,
        maxLength = Math.ceil(Math.min(MAX_LENGTH, Math.max(2 * b.re.length, affordable)) / spaces.length),
      } = accuracy;
      const stopping = { tolerance, maxLength: columnsFor(maxLength), hasSurplus };
      const { x, residual, size } = factors.solve(b, stopping);
      if (x.re.length > columnsFor(LEAST_PROBE)) checkRegular(factors, x.re.length);
      const hasSettled = x.re.length < columnsFor(maxLength);
      const imbalance =
        sources > 0
          ? largest(sliceAlong(x, 0, constants, sources)) / size || 0
          : gauges > 0 && hasSettled
            ? residual
            : undefined;
      if (imbalance !== undefined && !isExplained(imbalance, tolerance)) refuseImbalance(imbalance);
      if (
        residual <= Math.max(tolerance, hasSurplus ? REDUNDANT : 0) ||
        (imbalance === residual && hasSettled)
      ) {
        const all = unknownsIn(system, reachesInfinity ? settled(factors, b, stopping, x) : x);
        const solution = restore({ ...all, constants: sliceAlong(all.constants, 0, 0, constants) });
        const better = units ? undefined : betterUnits(sides, solution);
        if (better) {
          if (rescaled?.key !== better.join())
            rescaled = { key: better.join(), factors: factorSystem(written, better) };
          return rescaled.factors.solve(sides, accuracy);
        }
        if (solution.functions.some(fallsLikePower)) checkConverged(factors, b, stopping, x);
        return { ...solution, functions: solution.functions.map((f) => trim(f)) };
      }
      if (hasSettled) refuseData();
      return fail(
        "unresolved",
        `The solution is not resolved by ${maxLength} coefficients: the relative residual is ${residual.toExponential(1)}. ` +
          "It may be singular. Try the options maxLength and tolerance.",
      );
    },
  };
}
