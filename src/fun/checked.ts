/**
 * Users' operations, checked. Each is first done on the series, which is quick and keeps their spaces. If that fails,
 * or loses accuracy that the formula shows to be at hand, the result is approximated from the formula instead.
 */
import { broadcast } from "../core/axes.js";
import { format } from "../core/complex.js";
import { BINARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail, FunspaceError } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { magnitudes, scaled, singleton } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { blurOf } from "../domains/cuts.js";
import { pieceAt } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import type { AxisSpace } from "../spaces/space.js";
import { weightOf } from "../spaces/weighted.js";
import { add, constantValue, multiply, scale } from "./algebra.js";
import { coefficientCount } from "./coefficients.js";
import { naturalSpace } from "./combination.js";
import { tryApproximate } from "./construct.js";
import { trim, valuesOnGrid } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import {
  composedFormula,
  exactFormula,
  formulaOf,
  hasFormula,
  inheriting,
  sourceOf,
  takesFormula,
  withFormula,
} from "./formula.js";
import type { Formula, OfValues } from "./formula.js";
import { accuracyOf } from "./noise.js";
import { pullBack } from "./parts.js";
import { probesOf } from "./probes.js";
import { approximateInPieces } from "./splitting.js";
import { isSingular } from "./weights.js";

/** One operation, in its two forms. */
export interface Operation {
  readonly name: string;
  readonly operands: readonly Expansion[];
  readonly onValues: OfValues;
  readonly onSeries: () => Expansion;
  /** The points at which the result may not be smooth. */
  readonly cuts?: () => readonly number[];
  /** Points at which it may have a feature too narrow for a grid. */
  readonly landmarks?: readonly number[];
}

/**
 * These are empirical, and relative to a function's size: the error that passes for rounding in a smooth result and
 * in a singular one, and the noise past which a result is worthless.
 */
const [SMOOTH, SINGULAR, WORTHLESS] = [512 * EPSILON, 4e-12, 1e-6];

/** Empirical: in a formula of more operations than this, small losses that the noise forgives may have compounded. */
const LONG = 16;

/** Fractions of a piece at which it is compared with its formula. They crowd where singularities and tails are. */
const CHECKS = Float64Array.from(
  [1e-7, 1e-4, 1e-3, 0.031, 0.137, 0.293, 0.447].flatMap((t) => [t, 1 - 0.93 * t]),
);

const isRough = (f: Expansion): boolean => pullBack(f).space.axes[0].pieces.some(isSingular);

/** Whether two terms are unbounded alike at one end, so that they may cancel and their sum be regular there. */
function mayCancel({ terms }: AxisSpace): boolean {
  const poles = terms
    .map(weightOf)
    .flatMap(({ powers, logs }) =>
      [0, 1].flatMap((end) => (powers[end] <= -1 ? [`${end} ${powers[end] % 1} ${!logs?.[end]}`] : [])),
    );
  return new Set(poles).size < poles.length;
}

/** A constant is taken to be exact unless it carries noise. */
function operandFormula(f: Expansion): Formula {
  const value = f.noise || hasFormula(f) ? undefined : constantValue(f);
  return value === undefined ? formulaOf(f) : exactFormula((x) => broadcast(singleton(value, 1), [x.length]));
}

/** The formula of a function of some expansions' values. */
export const formulaFor = (f: OfValues, operands: readonly Expansion[]): Formula =>
  composedFormula(f, operands.map(operandFormula));

/** Whether a series is as good as its formula: at a glance if it is smooth and quiet, and otherwise by samples. */
function agrees(f: Expansion, formula: Formula, landmarks: readonly number[] = []): boolean {
  const [{ size, noise }, { domain }] = [accuracyOf(f), pullBack(f).space.axes[0]];
  const rough = isRough(f);
  if (pullBack(f).space.axes[0].pieces.some(mayCancel)) return false;
  if (f.space.axes[0].pieces.every((piece) => piece.grows && !isSingular(piece))) return true;
  const isQuiet = !rough && domain.isBounded && noise <= SMOOTH * size;
  if (isQuiet && landmarks.length === 0 && formula.cost <= LONG) return true;
  const x = Float64Array.from([
    ...domain.pieces.flatMap((piece) => [...probesOf(piece, CHECKS)]),
    ...landmarks,
  ]);
  const expected = formula.sampler(true)(x);
  const [sizes, misses] = [expected, addScaled(expected, -1, valuesOnGrid(f, [x]))].map(magnitudes);
  const unit = domain.isBounded
    ? Infinity
    : Math.max(1, Math.min(...domain.pieces.map((piece) => Math.abs(piece.scale))));
  const allowance = (point: number, own: number): number => {
    const piece = domain.pieces[pieceAt(domain, point)];
    // Beside a singular point, rounding its place changes the values. Far out on a ray, an error weighs more.
    const blur = blurOf(piece) / 8 + 16 * EPSILON * Math.abs(point);
    const share = rough ? SINGULAR + blur / Math.min(point - piece.left, piece.right - point) : SMOOTH;
    return share * Math.max(own, size * Math.min(1, unit / Math.abs(piece.scale)));
  };
  return !misses.some((miss, i) => miss > allowance(x[i], sizes[i]) + 4 * (expected.errors?.[i] ?? 0));
}

/** The result of some work, or the error with which it found the function too hard. */
export function outcomeOf(work: () => Expansion): Expansion | FunspaceError {
  try {
    return work();
  } catch (error) {
    if (error instanceof FunspaceError && (error.code === "unresolved" || error.code === "non-finite"))
      return error;
    throw error;
  }
}

/** Approximates from a formula: in the space that the series gave if that will do, and otherwise in pieces. */
function fromFormula(
  operation: Operation,
  formula: Formula,
  first: Expansion | undefined,
  callsUser: boolean,
): Expansion {
  const source = { ...sourceOf(operation.name, formula, callsUser), landmarks: operation.landmarks };
  if (first && !isRough(first)) {
    const maxLength = 8 * Math.max(256, ...[first, ...operation.operands].map(coefficientCount));
    const found = tryApproximate(source, first.space, { maxLength });
    if ("coefficients" in found) return trim(found);
  }
  // The slivers beside an operand's singularities are found afresh, since the result may have other ones.
  const target = first && !isRough(first) ? first.space : naturalSpace(operation.operands);
  return trim(approximateInPieces(source, target, {}, operation.cuts?.()));
}

/** The result of an operation, with its formula. */
export function checked(operation: Operation): Expansion {
  const { operands, onValues, onSeries, landmarks } = operation;
  if (!operands.every(takesFormula)) return onSeries();
  const formula = formulaFor(onValues, operands);
  const first = outcomeOf(onSeries);
  const series = first instanceof FunspaceError ? undefined : first;
  if (series && (!takesFormula(series) || agrees(series, formula, landmarks)))
    return withFormula(series, formula);
  // A user's function may hide a cancellation, and be noisier than it seems. Its series is smooth.
  let second = outcomeOf(() => fromFormula(operation, formula, series, true));
  if (formula.hasUser && second instanceof FunspaceError && second.code === "unresolved")
    second =
      series && agrees(series, { ...formula, sampler: () => formula.sampler(false) }, landmarks)
        ? series
        : outcomeOf(() => fromFormula(operation, formula, series, false));
  if (!(second instanceof FunspaceError)) return withFormula(second, formula);
  throw first instanceof FunspaceError && first.code === "non-finite" ? first : second;
}

/**
 * Refuses a result whose digits the operation has lost, as log does of a tail that is below its noise.
 * A function that has a scale of its own, unlike a power, is judged against a size of at least 1.
 */
export function checkNoise(
  { name, operands }: Pick<Operation, "name" | "operands">,
  f: Expansion,
  least: number,
): Expansion {
  const relative = (g: Expansion, floor = 0): number => {
    const { size, noise } = accuracyOf(g);
    return noise / Math.max(size, floor) || 0;
  };
  const lost = relative(f, least);
  if (lost <= WORTHLESS || operands.some((g) => lost <= 100 * relative(g))) return f;
  return fail(
    "unresolved",
    `${name} is uncertain by ${format(accuracyOf(f).noise, 2)}, since it magnifies the rounding errors of its argument. ` +
      "Restrict the argument to where it stands clear of them, or make the result from one function.",
  );
}

const pointwise =
  (f: Pointwise): OfValues =>
  (...values) =>
    apply(f, ...values);

/** An operation that is as accurate on series as on formulas, and only records its own. */
export const recorded = (f: OfValues, operands: readonly Expansion[], result: Expansion): Expansion =>
  operands.every(takesFormula) ? withFormula(result, formulaFor(f, operands)) : result;

/** A pointwise function as an operation. */
export const operationOf = (
  f: Pointwise,
  operands: readonly Expansion[],
  onSeries: () => Expansion,
): Operation => ({
  name: `The result of ${f.name}`,
  operands,
  onValues: pointwise(f),
  onSeries,
});

export const negative = (f: Expansion): Expansion =>
  recorded((values) => scaled(values, -1), [f], scale(f, -1));

export function checkedSum(f: Expansion, g: Expansion): Expansion {
  const operation = operationOf(BINARY.add, [f, g], () => add(f, g));
  const isPlain = [f, g].every((h) => takesFormula(h) && h.space.axes[0].domain.isBounded && !isRough(h));
  return isPlain ? recorded(operation.onValues, [f, g], add(f, g)) : checked(operation);
}

export const checkedProduct = (f: Expansion, g: Expansion): Expansion =>
  checked(operationOf(BINARY.mul, [f, g], () => multiply(f, g)));

/** Another form of a function on a part of its domain, which may be far smaller there than its noise. */
export function checkedPart(f: Expansion, part: Expansion): Expansion {
  if (!hasFormula(f)) return part;
  const own = inheriting(f, part);
  return checked({ name: "The Fun", operands: [own], onValues: (values) => values, onSeries: () => part });
}
