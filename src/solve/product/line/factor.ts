/** Adaptive QR for a coupled system, with the checks that it has exactly one solution. */
import { resize } from "../../../core/axes.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { largest } from "../../../core/ndarray.js";
import type { NdArray } from "../../../core/ndarray.js";
import { trim } from "../../../fun/expansion.js";
import { adaptiveQr } from "../../../linalg/adaptive-qr.js";
import type { AdaptiveQr, Stopping } from "../../../linalg/adaptive-qr.js";
import { widthOf } from "../../../linalg/banded.js";
import { sliceRows, stackRows } from "../../../linalg/dense-rows.js";
import { addScaled } from "../../../linalg/dense/matrix.js";
import { chartOf } from "../../../spaces/mapped.js";
import type { AccuracyOptions } from "../../discrete/accuracy.js";
import { balance } from "./balance.js";
import { hasSingularEnd, refuseCount, takeCensus } from "./counting.js";
import type { Census } from "./counting.js";
import { assemble, rangesOf, sidesColumn, unknownsIn } from "./system.js";
import type { Assembly, CoupledSides, CoupledSolution, CoupledSystem } from "./system.js";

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
/** The relative residual up to which a surplus equation counts as satisfied. */
const CONSISTENT = 1e-12;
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

export const refuseData = (): never =>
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
      [sliceRows(conditions, 0, k), sliceRows(conditions, k + 1, conditions.count)].filter(
        ({ count }) => count > 0,
      ),
    );
    return isSingular(factorsOf({ ...assembly, conditions: others }), columnsOf(system, 4 * LEAST_PROBE));
  };
  for (let k = conditions.count - 1; k >= continuity; k--) if (isGauge(k)) return;
  refuseCount(system, census);
}

export function factorSystem(written: CoupledSystem): CoupledFactors {
  const census = takeCensus(written);
  const { system, restore } = balance(written);
  const { needed, given } = census;
  const { spaces, equations } = system;
  const columnsFor = (length: number): number => columnsOf(system, length);
  const ranges = rangesOf(system);
  const assembly = assemble(system, ranges);
  checkConditionCount(system, census, assembly);
  const factors = factorsOf(assembly);
  checkRegular(factors, columnsFor(LEAST_PROBE));
  const isFirstKind = equations.some(({ blocks }) => blocks.every((block) => !block || block.order < 0));
  const hasSurplus = given > needed || isFirstKind || assembly.continuity > 0;
  const reachesInfinity = spaces[0].pieces.some((piece) => !piece.domain.isBounded && chartOf(piece));
  const affordable = MAX_WORK / (widthOf(assembly.band) + assembly.head.count) ** 2;

  return {
    solve(sides, accuracy = {}) {
      const b = sidesColumn(assembly, ranges, sides);
      const {
        tolerance = EPSILON,
        maxLength = Math.ceil(Math.min(MAX_LENGTH, Math.max(2 * b.re.length, affordable)) / spaces.length),
      } = accuracy;
      const stopping = { tolerance, maxLength: columnsFor(maxLength), hasSurplus };
      const { x, residual } = factors.solve(b, stopping);
      if (x.re.length > columnsFor(LEAST_PROBE)) checkRegular(factors, x.re.length);
      if (residual <= Math.max(tolerance, hasSurplus ? CONSISTENT : 0)) {
        const solution = restore(unknownsIn(system, reachesInfinity ? settled(factors, b, stopping, x) : x));
        return { ...solution, functions: solution.functions.map((f) => trim(f)) };
      }
      if (x.re.length < columnsFor(maxLength)) refuseData();
      return fail(
        "unresolved",
        `The solution is not resolved by ${maxLength} coefficients: the relative residual is ${residual.toExponential(1)}. ` +
          "It may be singular. Try the options maxLength and tolerance.",
      );
    },
  };
}
