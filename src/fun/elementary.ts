/** The elementary functions and the nonlinear arithmetic of expansions, each by the method that suits it, and checked. */
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { apply } from "../core/pointwise.js";
import { absolute, envelope, rounding, signOf } from "./breaks.js";
import { differentiate } from "./calculus.js";
import { checked, checkedSum, checkNoise, operationOf } from "./checked.js";
import type { Operation } from "./checked.js";
import { applyPointwise } from "./combination.js";
import { constant, inCanonicalSpace, isComplexValued, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { takesFormula } from "./formula.js";
import { accuracyOf, withNoise } from "./noise.js";
import { pullBack } from "./parts.js";
import { isolatedRoots } from "./roots.js";
import { logarithm, quotient, raise, squareRoot } from "./singular.js";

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

/** A function of some expansions, in whatever space it needs. */
export function applyChecked(f: Pointwise, ...operands: Expansion[]): Expansion {
  const {
    onSeries = (...args: Expansion[]) => applyPointwise(f, ...args),
    critical = [],
    isHomogeneous,
    isExact,
  } = METHODS.get(f) ?? {};
  if (isExact) return onSeries(...operands);
  const operation: Operation = {
    ...operationOf(f, operands, () => onSeries(...operands)),
    cuts: () => crossings(operands[0], f === BINARY.pow ? [0] : critical),
    landmarks: isHomogeneous || critical.length > 0 ? [] : landmarksOf(operands[0]),
  };
  return checkNoise(operation, checked(operation), isHomogeneous ? 0 : 1);
}
