/** What a linear operator becomes on a particular space, and the algebra of those matrices. */
import { multiplyAlong, resize, stack } from "../core/axes.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { entryAt, type NdArray, reshape } from "../core/ndarray.js";
import { pieceAt, toCanonical } from "../domains/interval.js";
import { constantValue } from "../fun/algebra.js";
import { convert } from "../fun/conversion.js";
import { constant, type Expansion } from "../fun/expansion.js";
import { onParts } from "../fun/restriction.js";
import * as Banded from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import {
  addRows,
  bandedTimes,
  combineRows,
  type DenseRows,
  scaleRows,
  sliceRows,
  stackRows,
  timesBanded,
} from "../linalg/dense-rows.js";
import { addScaled, identity as unit, scaleColumns } from "../linalg/dense/matrix.js";
import { type Blocks, interlace, interlaceBanded, interlaceRows } from "../linalg/interlace.js";
import { piecewiseOf } from "../spaces/piecewise.js";
import type { AxisSpace } from "../spaces/space.js";
import { isWeighted, unweighted, weightOf, withWeight } from "../spaces/weighted.js";

/** A banded matrix between two spaces, with the principal part of the differential operator that it is. */
export interface Action {
  readonly domain: AxisSpace;
  readonly range: AxisSpace;
  readonly matrix: LazyBanded;
  /** Dense rows that are added to the first of the band. Only a nonlocal operator has them. */
  readonly head?: DenseRows;
  /**
   * On a space in pieces, where the matrix differentiates each piece alone: for each k, the strengths of the terms in
   * the kth derivative of δ that the true result has at the breakpoints. They vanish if the result is a function.
   */
  readonly jumps?: Blocks<DenseRows>;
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

/** The sum of two arrays, each continued by zeros. */
export function addPadded(a: NdArray, b: NdArray): NdArray {
  const shape = a.shape.map((length, k) => Math.max(length, b.shape[k]));
  return addScaled(resize(a, shape), 1, resize(b, shape));
}

/** The image of the coefficients along an axis of an array. */
export function applyAction({ matrix, head }: Action, coefficients: NdArray, axis: number): NdArray {
  const local = Banded.applyAlong(matrix, coefficients, axis);
  return head
    ? addPadded(local, multiplyAlong(head.columns(coefficients.shape[axis]), coefficients, axis))
    : local;
}

const addJumps = (a: Blocks<DenseRows> = [], b: Blocks<DenseRows> = []): Blocks<DenseRows> =>
  Array.from({ length: Math.max(a.length, b.length) }, (_, k) => total(a[k], b[k]));

/** The pieces that touch the next one. */
export const joints = ({ pieces }: AxisSpace): number[] =>
  [...pieces.keys()].filter((p) => pieces[p].domain.right === pieces[p + 1]?.domain.left);

/** The jump of a function at each breakpoint. */
export function jumpsOf(space: AxisSpace): Blocks<DenseRows> {
  const { pieces } = space;
  const across = (p: number): DenseRows => {
    const [before, beyond] = [p, p + 1].map((q) => evaluation(pieces[q], [pieces[p].domain.right], 0));
    return interlaceRows(
      1,
      pieces.map((_, q) => (q === p ? scaleRows(before, -1) : q === p + 1 ? beyond : undefined)),
    );
  };
  return joints(space).length === 0 ? [] : [stackRows(joints(space).map(across))];
}

/** What an action makes of terms in δ. Only its leading part counts, since the rest adds multiples of higher terms. */
function carried(jumps: Blocks<DenseRows> = [], { domain, order, leading }: Action): Blocks<DenseRows> {
  if (jumps.length === 0) return [];
  const factors = joints(domain)
    .map((p) => leading(domain.pieces[p].domain.right))
    .map((z) => (C.isZero(z) || !C.isFinite(z) ? C.ONE : z));
  const weights = scaleColumns(unit(factors.length), factors);
  return [
    ...Array.from({ length: Math.max(0, order) }, () => undefined),
    ...jumps.map((rows) => rows && combineRows(weights, rows)),
  ];
}

/** One action after another, whose range must be its domain. */
export const after = (last: Action, first: Action): Action => ({
  domain: first.domain,
  range: last.range,
  matrix: Banded.product(last.matrix, first.matrix),
  head: total(first.head && bandedTimes(last.matrix, first.head), last.head && rowsAfter(last.head, first)),
  jumps: addJumps(
    carried(first.jumps, last),
    last.jumps?.map((rows) => rows && rowsAfter(rows, first)),
  ),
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

/** The least space to which two others convert. */
export const higher = (a: AxisSpace, b: AxisSpace): AxisSpace =>
  a.join(b) ??
  fail(
    "incompatible",
    `Terms in ${String(a)} and ${String(b)} have no banded sum. Use a space that holds both.`,
  );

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
    jumps: addJumps(a.jumps, b.jumps),
    order,
    leading: (x) => principal.map((term) => term.leading(x)).reduce(C.add),
  };
}

export function derivative(space: AxisSpace, order: number): Action {
  let action = identity(space);
  for (let k = 0; k < order; k++)
    action = after(
      { ...identity(action.range), ...action.range.derivative(), jumps: jumpsOf(action.range), order: 1 },
      action,
    );
  return action;
}

export const scaling = (space: AxisSpace, factor: number | Complex): Action => ({
  ...identity(space),
  matrix: Banded.scale(Banded.IDENTITY, factor),
  leading: () => C.toComplex(factor),
});

/** Each piece of f has its own weight. */
function multiplicationByPieces(space: AxisSpace, f: Expansion): Action {
  const domains = space.pieces.map(({ domain }) => domain);
  const own = onParts(f, 0, domains).map((part, p) => multiplication(space.pieces[p], part));
  return {
    ...identity(space),
    ...interlaced(own.map((action, p) => own.map((_, q) => (p === q ? action : undefined)))),
    range: piecewiseOf(own.map(({ range }) => range)),
    leading: (x) => own[pieceAt(space.domain, x)].leading(x),
  };
}

/** A weight in f moves the result to a space with that weight. */
export function multiplication(space: AxisSpace, f: Expansion): Action {
  const [own] = f.space.axes;
  if (space.pieces.length > 1 && own.pieces.some(isWeighted)) return multiplicationByPieces(space, f);
  const range = isWeighted(own) ? withWeight(weightOf(own), space) : space;
  const smooth = convert(isWeighted(own) ? { ...f, space: unweighted(own) } : f, space.multipliers);
  const value = constantValue(smooth);
  if (value !== undefined && range === space) return scaling(space, value);
  const leading = (x: number): Complex =>
    C.toComplex(entryAt(own.evaluate(f.coefficients, toCanonical(own.domain, [x])), 0));
  const product = space.productWith(smooth.coefficients);
  return {
    ...identity(space),
    range: range === space ? product.range : range,
    matrix: product.matrix,
    leading,
  };
}

/** The map u ↦ (row · u) f, of rank one. Like an integral, it does not count towards the order of an equation. */
export function outer(space: AxisSpace, f: Expansion, row: DenseRows, range = space): Action {
  const { coefficients } = convert(f, range);
  const head = combineRows(reshape(coefficients, [coefficients.re.length, 1]), row);
  return { ...scaling(space, 0), range, head, order: -1 };
}

/** The constant function with a row's value. */
export const asConstant = (space: AxisSpace, row: DenseRows, range = space.multipliers): Action =>
  outer(space, constant(range, 1), row, range);

/** A square array of actions as one matrix on interlaced coefficients. Those in a row have one range. */
export function interlaced(actions: readonly Blocks<Action>[]): Pick<Action, "matrix" | "head"> {
  const matrix = interlaceBanded(actions.map((row) => row.map((action) => action?.matrix)));
  const count = Math.max(0, ...actions.flat().map((action) => action?.head?.count ?? 0));
  if (count === 0) return { matrix };
  const heads = actions.map((row) =>
    interlaceRows(
      count,
      actions.map((_, j) => row[j]?.head && sliceRows(row[j].head, 0, count)),
    ),
  );
  const columns = (length: number): NdArray => interlace(heads.map((head) => head.columns(length)));
  return {
    matrix,
    head: { count: count * heads.length, isComplex: heads.some((head) => head.isComplex), columns },
  };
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
