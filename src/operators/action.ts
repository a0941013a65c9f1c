/** What a linear operator becomes on a particular space, and the algebra of those matrices. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { entryAt, reshape } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { stack } from "../core/axes.js";
import { toCanonical } from "../domains/interval.js";
import { constantValue } from "../fun/algebra.js";
import { convert } from "../fun/conversion.js";
import { valueAt } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import * as Banded from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import { addRows, bandedTimes, combineRows, timesBanded } from "../linalg/dense-rows.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { AxisSpace } from "../spaces/space.js";

/** A banded matrix between two spaces, with the principal part of the differential operator that it is. */
export interface Action {
  readonly domain: AxisSpace;
  readonly range: AxisSpace;
  readonly matrix: LazyBanded;
  /** Dense rows that are added to the first of the band. Only a nonlocal operator has them. */
  readonly head?: DenseRows;
  /** The highest derivative taken. It is negative for an integral. */
  readonly order: number;
  /** The coefficient of that derivative at a point. */
  readonly leading: (x: number) => Complex;
}

export const identity = (space: AxisSpace): Action => ({
  domain: space,
  range: space,
  matrix: Banded.IDENTITY,
  order: 0,
  leading: () => C.ONE,
});

/** The sum of those terms that are present, if any is. */
const total = (...terms: readonly (DenseRows | undefined)[]): DenseRows | undefined =>
  terms.reduce((a, b) => (a && b ? addRows(a, b) : (a ?? b)), undefined);

/** Functionals after an action. */
export function rowsAfter(rows: DenseRows, { matrix, head }: Action): DenseRows {
  const local = timesBanded(rows, matrix);
  return head ? addRows(local, combineRows(rows.columns(head.count), head)) : local;
}

/** One action after another, whose range must be its domain. */
export const after = (last: Action, first: Action): Action => ({
  domain: first.domain,
  range: last.range,
  matrix: Banded.product(last.matrix, first.matrix),
  head: total(first.head && bandedTimes(last.matrix, first.head), last.head && rowsAfter(last.head, first)),
  order: last.order + first.order,
  leading: (x) => C.mul(last.leading(x), first.leading(x)),
});

export function conversion(from: AxisSpace, to: AxisSpace): Action {
  const matrix =
    from.conversionTo(to) ??
    fail(
      "incompatible",
      `There is no banded conversion from ${String(from)} to ${String(to)}. A Fun's convert can change any basis.`,
    );
  return { ...identity(from), range: to, matrix };
}

/** The same action with its results in a space further up. */
export const into = (action: Action, range: AxisSpace): Action =>
  after(conversion(action.range, range), action);

/** The one of two spaces to which the other converts. */
export const higher = (a: AxisSpace, b: AxisSpace): AxisSpace => (a.conversionTo(b) ? b : a);

export function sum(a: Action, b: Action): Action {
  const range = higher(a.range, b.range);
  const order = Math.max(a.order, b.order);
  const principal = [a, b].filter((term) => term.order === order);
  const [first, second] = [into(a, range), into(b, range)];
  return {
    domain: a.domain,
    range,
    matrix: Banded.sum(first.matrix, second.matrix),
    head: total(first.head, second.head),
    order,
    leading: (x) => principal.map((term) => term.leading(x)).reduce(C.add),
  };
}

export function derivative(space: AxisSpace, order: number): Action {
  let action = identity(space);
  for (let k = 0; k < order; k++)
    action = after({ ...identity(action.range), ...action.range.derivative(), order: 1 }, action);
  return action;
}

export const scaling = (space: AxisSpace, factor: number | Complex): Action => ({
  ...identity(space),
  matrix: Banded.scale(Banded.IDENTITY, factor),
  leading: () => C.toComplex(factor),
});

export function multiplication(space: AxisSpace, f: Expansion): Action {
  const canonical = convert(f, space.canonical);
  const value = constantValue(canonical);
  if (value !== undefined) return scaling(space, value);
  const leading = (x: number): Complex => C.toComplex(entryAt(valueAt(canonical, [x]), 0));
  return { ...identity(space), matrix: space.multiplication(canonical.coefficients), leading };
}

/** The map u ↦ (row · u) f, of rank one. Like an integral, it does not count towards the order of an equation. */
export function outer(space: AxisSpace, f: Expansion, row: DenseRows): Action {
  const { coefficients } = convert(f, space);
  const head = combineRows(reshape(coefficients, [coefficients.re.length, 1]), row);
  return { ...scaling(space, 0), head, order: -1 };
}

/** The values of a derivative at some points, one row for each. */
export function evaluation(space: AxisSpace, points: readonly number[], order: number): DenseRows {
  const { range, matrix } = derivative(space, order);
  const canonical = Array.from(toCanonical(space.domain, points));
  const columns = (length: number): NdArray => stack(canonical.map((s) => range.basisAt(s, length)));
  return timesBanded({ count: points.length, isComplex: columns(1).im !== null, columns }, matrix);
}

/** The integral over the domain, as one row. */
export function integral(space: AxisSpace): DenseRows {
  const columns = (length: number): NdArray => reshape(space.basisIntegrals(length), [1, length]);
  return { count: 1, isComplex: columns(1).im !== null, columns };
}
