/** The elementary functions and the nonlinear arithmetic of expansions, each by the method that suits it, and checked. */
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { apply } from "../core/pointwise.js";
import { partOf, pieceAt } from "../domains/interval.js";
import { weightOf } from "../spaces/weighted.js";
import { constantValue, entrywise } from "./algebra.js";
import { absolute, envelope, rounding, signOf } from "./breaks.js";
import { differentiate } from "./calculus.js";
import { checked, checkedSum, checkNoise, formulaFor, operationOf, outcomeOf } from "./checked.js";
import type { Operation } from "./checked.js";
import { applyPointwise } from "./combination.js";
import { constant, inCanonicalSpace, isComplexValued, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { hasFormula, sourceOf, takesFormula } from "./formula.js";
import { germOf } from "./germ.js";
import { accuracyOf, withNoise } from "./noise.js";
import { pullBack } from "./parts.js";
import { isolatedRoots } from "./roots.js";
import { logarithm, quotient, raise, squareRoot } from "./singular.js";
import { isAlgebraicTail } from "./weights.js";

/** How one function is applied to series, if not by plain approximation. */
interface Method {
  readonly onSeries?: (...operands: Expansion[]) => Expansion;
  /** The values of its argument at which it is singular. */
  readonly critical?: readonly number[];
  /** Whether scaling its argument only scales its result. */
  readonly isHomogeneous?: boolean;
  /** Whether its result is exact, so that no formula can better it. */
  readonly isExact?: boolean;
}

/** For a function that is linear over the reals, and so acts on the coefficients of a real basis. */
const linear = (f: Pointwise): [Pointwise, Method] => [
  f,
  {
    isHomogeneous: true,
    onSeries(operand) {
      const canonical = inCanonicalSpace(operand);
      return trim({ ...canonical, coefficients: apply(f, canonical.coefficients) });
    },
  },
];

const stepped = (f: Pointwise, offset: number): [Pointwise, Method] => [
  f,
  { onSeries: rounding(f, offset), isExact: true },
];

const METHODS = new Map<Pointwise, Method>([
  [ELEMENTARY.log, { onSeries: logarithm, critical: [0] }],
  [ELEMENTARY.sqrt, { onSeries: squareRoot, critical: [0], isHomogeneous: true }],
  [ELEMENTARY.abs, { onSeries: absolute, critical: [0], isHomogeneous: true }],
  [ELEMENTARY.asin, { critical: [-1, 1] }],
  [ELEMENTARY.acos, { critical: [-1, 1] }],
  [ELEMENTARY.atanh, { critical: [-1, 1] }],
  [ELEMENTARY.acosh, { critical: [1] }],
  [ELEMENTARY.sign, { onSeries: signOf, isExact: true }],
  [BINARY.div, { onSeries: quotient, isHomogeneous: true }],
  [BINARY.pow, { onSeries: raise, isHomogeneous: true }],
  [BINARY.max, { onSeries: envelope(1), isHomogeneous: true }],
  [BINARY.min, { onSeries: envelope(-1), isHomogeneous: true }],
  ...[ELEMENTARY.conj, ELEMENTARY.real, ELEMENTARY.imag].map(linear),
  stepped(ELEMENTARY.floor, 0),
  stepped(ELEMENTARY.ceil, 0),
  stepped(ELEMENTARY.round, 0.5),
]);

/** Empirical: the elementary functions vary on a scale of 1, so an argument this large can pass a feature between samples. */
const STEEP = 32;

/** The zeros and turning points of a large argument, near which a function of it is likeliest to have a narrow feature. */
function landmarksOf(f: Expansion): number[] {
  if (!takesFormula(f) || isComplexValued(f) || (accuracyOf(f).size < STEEP && !f.space.axes[0].grows))
    return [];
  return [withNoise(f, f.noise), differentiate(pullBack(f), [1])].flatMap(isolatedRoots);
}

/** The points, ascending, at which a function takes any of some values. */
const crossings = (f: Expansion, levels: readonly number[]): number[] =>
  levels
    .flatMap((level) => isolatedRoots(level === 0 ? f : checkedSum(f, constant(f.space, -level))))
    .toSorted((a, b) => a - b);

/** Whether a quotient has cancelled a zero of its divisor against a numerator that is only below its noise there. */
function hidesPole(result: Expansion, operands: readonly Expansion[]): boolean {
  if (!operands.every(takesFormula) || !hasFormula(operands[0]) || constantValue(operands[1]) !== undefined)
    return false;
  const source = sourceOf(
    "The quotient",
    formulaFor((a, b) => apply(BINARY.div, a, b), operands),
  );
  const { domain, pieces } = pullBack(result).space.axes[0];
  return isolatedRoots(operands[1]).some((x) => {
    const piece = pieces[pieceAt(domain, x)];
    const { left, right } = piece.domain;
    const part = x - left < right - x ? partOf(domain, x, right) : partOf(domain, left, x);
    const power = germOf(source, part, x)?.power ?? 0;
    return (
      power < 0 &&
      !piece.terms.some((term) => Math.min(...weightOf(term).powers) < power + 0.5) &&
      !isAlgebraicTail(piece)
    );
  });
}

/** A function of some expansions, in whatever space it needs. */
export function applyChecked(f: Pointwise, ...operands: Expansion[]): Expansion {
  const {
    onSeries = (...args: Expansion[]) => applyPointwise(f, ...args),
    critical = [],
    isHomogeneous,
    isExact,
  } = METHODS.get(f) ?? {};
  if (isExact) return onSeries(...operands);
  const [first] = operands;
  let found: number[] | undefined;
  const cuts = (): number[] => (found ??= crossings(first, f === BINARY.pow ? [0] : critical));
  // No one series holds a function whose argument reaches a singular value, and trying would only take long.
  const isHopeless =
    !METHODS.get(f)?.onSeries && takesFormula(first) && !isComplexValued(first) && cuts().length > 0;
  const onSeriesChecked = (): Expansion => {
    const series = isHopeless ? undefined : onSeries(...operands);
    return series && !(f === BINARY.div && hidesPole(series, operands))
      ? series
      : fail("unresolved", "The result is singular.");
  };
  const operation: Operation = {
    ...operationOf(f, operands, onSeriesChecked),
    cuts,
    landmarks: isHomogeneous || critical.length > 0 ? [] : landmarksOf(first),
  };
  const result = outcomeOf(() => checkNoise(operation, checked(operation), isHomogeneous ? 0 : 1));
  if (!(result instanceof Error)) return result;
  // Each entry of an array may need pieces of its own.
  if (first.space.axes.length === 1 && !operands.every(takesFormula) && !first.space.axes[0].isDiscrete)
    return entrywise(operands, (...entries) => applyChecked(f, ...entries));
  throw result;
}
