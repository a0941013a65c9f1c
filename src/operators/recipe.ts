/** Operators before they have a space, and their algebra. */
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import type { Expansion } from "../fun/expansion.js";
import { conjugate } from "../fun/norms.js";
import { addRows } from "../linalg/dense-rows.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { after, asConstant, multiplication, rowsAfter, scaling, sum } from "./action.js";
import type { Action } from "./action.js";
import { chained, commonConstraints, UNCONSTRAINED } from "./inference.js";
import type { SpaceConstraints } from "./inference.js";
import { namedAs, termOf, termsAfter } from "./terms.js";
import type { Term } from "./terms.js";

/** How to make a matrix of type M on any space. */
export interface UnboundOperator<M> {
  readonly text: string;
  readonly constraints: SpaceConstraints;
  /** The matrix in one variable. If it is not banded, it need only be right in the given number of columns. */
  readonly on: (space: AxisSpace, columns?: number) => M;
  /** The same as steps along axes: a sum of terms for each function or number that it gives. */
  readonly terms: (space: Space) => Term[][];
  readonly adjoint?: () => UnboundOperator<Action>;
  /** The number of parts in a sum or product, each counted as often as it is used. */
  readonly parts?: number;
}

/** Repeated squaring doubles the parts each time, and every one is visited to make a matrix. */
const MAX_PARTS = 2000;

function partsOf(a: UnboundOperator<unknown>, b: UnboundOperator<unknown>): number {
  const parts = (a.parts ?? 1) + (b.parts ?? 1);
  if (parts <= MAX_PARTS) return parts;
  return fail(
    "limit",
    `An operator may have ${MAX_PARTS} parts. Collect its coefficients, or apply its factors one at a time.`,
  );
}

export function checkOneVariable(text: string, space: Space): void {
  const { length } = space.axes;
  if (length > 1)
    fail(
      "incompatible",
      `${text} acts in one variable, and ${String(space)} has ${length}. Choose its axis with Kronecker.`,
    );
}

/** The recipe of an operator in one variable, which is a single step. */
export const inOneVariable = (recipe: Omit<UnboundOperator<Action>, "terms">): UnboundOperator<Action> => ({
  ...recipe,
  terms(space) {
    checkOneVariable(recipe.text, space);
    return [[termOf({ kind: "operator", axis: 0, on: recipe.on })]];
  },
});

export const adjointOf = ({ text, adjoint }: UnboundOperator<Action>): UnboundOperator<Action> =>
  adjoint?.() ??
  fail("incompatible", `${text} is defined by its matrix, and has no adjoint. It has a transpose.`);

/** A text as a factor, or as that on which a method is called. */
export const bracketed = (text: string, operators = / [+-] /): string =>
  operators.test(text) ? `(${text})` : text;

/** Texts double with each squaring, so they are cut short. */
export const brief = (text: string): string => (text.length > 200 ? `${text.slice(0, 199)}…` : text);

export const numberRecipe = (factor: number | Complex): UnboundOperator<Action> => ({
  text: C.format(factor),
  constraints: UNCONSTRAINED,
  on: (space) => scaling(space, factor),
  terms: () => [[{ weight: C.toComplex(factor), steps: [] }]],
  adjoint: () => numberRecipe(typeof factor === "number" ? factor : C.conj(factor)),
});

export const funRecipe = (f: Expansion, constraints: SpaceConstraints): UnboundOperator<Action> => ({
  text: "Multiplication(f)",
  constraints,
  on: (space) => multiplication(space, f),
  terms: (space) => [[termOf({ kind: "multiplication", by: namedAs(f, space) })]],
  adjoint: () => funRecipe(conjugate(f), constraints),
});

function joined<M>(
  a: UnboundOperator<M>,
  b: UnboundOperator<M>,
  join: (first: M, second: M) => M,
): UnboundOperator<M> {
  return {
    text: brief(`${a.text} + ${b.text}`),
    constraints: commonConstraints([a.constraints, b.constraints]),
    parts: partsOf(a, b),
    on: (space, columns) => join(a.on(space, columns), b.on(space, columns)),
    terms(space) {
      const [first, second] = [a.terms(space), b.terms(space)];
      checkCounts(a, first.length, b, second.length);
      return first.map((terms, k) => [...terms, ...second[k]]);
    },
  };
}

function checkCounts(
  a: UnboundOperator<unknown>,
  first: number,
  b: UnboundOperator<unknown>,
  second: number,
): void {
  if (first !== second)
    fail(
      "incompatible",
      `${a.text} gives ${first} values and ${b.text} gives ${second}, so they cannot be added.`,
    );
}

function composed<M>(
  outer: UnboundOperator<M>,
  inner: UnboundOperator<Action>,
  join: (outer: M, inner: Action) => M,
): UnboundOperator<M> {
  return {
    text: brief(`${bracketed(outer.text)} * ${bracketed(inner.text)}`),
    constraints: chained(outer.constraints, inner.constraints),
    parts: partsOf(outer, inner),
    on(space, columns) {
      const first = inner.on(space, columns);
      const reach = columns && Math.max(1, columns + first.matrix.lower, first.head?.count ?? 0);
      return join(outer.on(first.range, reach), first);
    },
    terms(space) {
      const [first] = inner.terms(space);
      return outer.terms(space).map((terms) => termsAfter(terms, first));
    },
  };
}

export const operatorSum = (
  a: UnboundOperator<Action>,
  b: UnboundOperator<Action>,
): UnboundOperator<Action> => ({
  ...joined(a, b, sum),
  adjoint: () => operatorSum(adjointOf(a), adjointOf(b)),
});

export const operatorProduct = (
  outer: UnboundOperator<Action>,
  inner: UnboundOperator<Action>,
): UnboundOperator<Action> => ({
  ...composed(outer, inner, after),
  adjoint: () => operatorProduct(adjointOf(inner), adjointOf(outer)),
});

export const operatorDifference = (
  a: UnboundOperator<Action>,
  b: UnboundOperator<Action>,
): UnboundOperator<Action> => ({
  ...operatorSum(a, operatorProduct(numberRecipe(-1), b)),
  text: brief(`${a.text} - ${bracketed(b.text)}`),
});

export const functionalSum = (
  a: UnboundOperator<DenseRows>,
  b: UnboundOperator<DenseRows>,
): UnboundOperator<DenseRows> =>
  joined(a, b, (first, second) => {
    checkCounts(a, first.count, b, second.count);
    return addRows(first, second);
  });

export const functionalProduct = (
  outer: UnboundOperator<DenseRows>,
  inner: UnboundOperator<Action>,
): UnboundOperator<DenseRows> => composed(outer, inner, rowsAfter);

/** The operator whose result is the constant function with a functional's one value. */
export const asOperator = ({ text, constraints, on }: UnboundOperator<DenseRows>): UnboundOperator<Action> =>
  inOneVariable({
    text,
    constraints,
    on(space, columns) {
      const row = on(space, columns);
      if (row.count > 1)
        fail("incompatible", `${text} gives ${row.count} values, so it cannot stand for a constant.`);
      return asConstant(space, row);
    },
  });
