/** Terms as Kronecker products, with one factor along each axis. */
import { resize } from "../../../core/axes.js";
import * as C from "../../../core/complex.js";
import type { Complex } from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { EPSILON } from "../../../core/limits.js";
import { largest, planesOf, singleton, tabulate, vector } from "../../../core/ndarray.js";
import { constantValue } from "../../../fun/algebra.js";
import { convert } from "../../../fun/conversion.js";
import { lengthsOf, trim } from "../../../fun/expansion.js";
import type { Expansion } from "../../../fun/expansion.js";
import { IDENTITY } from "../../../linalg/banded.js";
import type { DenseRows } from "../../../linalg/dense-rows.js";
import * as Actions from "../../../operators/action.js";
import type { Action } from "../../../operators/action.js";
import type { AxisSpace, Space } from "../../../spaces/space.js";
import { withAxes } from "../../../spaces/tensor.js";
import type { PdeStep, PdeSystem, PdeTerm } from "./system.js";

/** A functional along one axis, with the order of derivative that it sees and the point where it looks, if any. */
export interface LinearFunctional {
  readonly row: DenseRows;
  readonly order: number;
  readonly at?: number;
}

/** What a term does along one axis. If there is a functional, the action applies to that constant. */
export interface Factor {
  readonly functional?: LinearFunctional;
  readonly action: Action;
}

export interface KroneckerTerm {
  readonly unknown: number;
  readonly weight: Complex;
  readonly isRate: boolean;
  readonly factors: readonly Factor[];
}

export const isIdentity = ({ functional, action }: Factor): boolean =>
  !functional && action.matrix === IDENTITY;

export const isCollapsed = ({ functional, action }: Factor): boolean =>
  !!functional && action.matrix === IDENTITY;

/** Where each axis of a function lies among those of a space. */
export function axesIn(space: Space, f: Expansion): number[] {
  return f.space.names.map((name) => {
    const axis = space.names.indexOf(name);
    return axis >= 0 ? axis : fail("incompatible", `A function of ${name} does not fit ${String(space)}.`);
  });
}

/** An array as a sum of outer products, by Gaussian elimination with complete pivoting down to a level. */
function outerProducts(array: Float64Array, shape: readonly number[], level: number): Float64Array[][] {
  const [rest, products] = [array.slice(), [] as Float64Array[][]];
  if (shape.length === 1) return largest(vector(rest)) > level ? [[rest]] : [];
  const [height, width] = [shape[0], array.length / shape[0]];
  for (let rank = 0; rank < Math.min(height, width); rank++) {
    const at = rest.reduce((best, entry, k) => (Math.abs(entry) > Math.abs(rest[best]) ? k : best), 0);
    if (Math.abs(rest[at]) <= level) break;
    const row = rest.slice(at - (at % width), at - (at % width) + width);
    const column = tabulate(height, (i) => rest[i * width + (at % width)] / rest[at]);
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) rest[i * width + j] -= column[i] * row[j];
    }
    products.push(...outerProducts(row, shape.slice(1), level).map((lines) => [column, ...lines]));
  }
  return products;
}

/** A coefficient in the bases by which the axes of a space can be multiplied. */
export const coefficientOn = (space: Space, f: Expansion): Expansion =>
  convert(
    f,
    withAxes(
      f.space,
      axesIn(space, f).map((axis) => space.axes[axis].multipliers),
    ),
  );

function act(term: KroneckerTerm, axis: number, on: (space: AxisSpace) => Action): KroneckerTerm {
  const { functional, action } = term.factors[axis];
  return {
    ...term,
    factors: term.factors.with(axis, { functional, action: Actions.after(on(action.range), action) }),
  };
}

function read(
  term: KroneckerTerm,
  axis: number,
  on: (space: AxisSpace) => DenseRows,
  at?: number,
): KroneckerTerm {
  const { functional, action } = term.factors[axis];
  if (functional)
    fail("invalid-argument", "A term can be restricted or integrated only once along each axis.");
  const row = Actions.rowsAfter(on(action.range), action);
  const factor = { functional: { row, order: action.order, at }, action: Actions.identity(action.domain) };
  return { ...term, factors: term.factors.with(axis, factor) };
}

const weighted = (term: KroneckerTerm, weight: number | Complex): KroneckerTerm => ({
  ...term,
  weight: C.mul(term.weight, C.toComplex(weight)),
});

/** A coefficient of several variables gives one term for each of its real, separable parts. */
function multiply(space: Space, terms: readonly KroneckerTerm[], by: Expansion): KroneckerTerm[] {
  const f = coefficientOn(space, by);
  const value = constantValue(f);
  if (value !== undefined) return terms.map((term) => weighted(term, value));
  const [axes, level] = [axesIn(space, f), EPSILON * largest(f.coefficients)];
  return planesOf(f.coefficients).flatMap((plane, p) =>
    outerProducts(plane, lengthsOf(f), level).flatMap((lines) => {
      const sizes = lines.map((line) => largest(vector(line)));
      const tolerance = level / sizes.reduce((a, b) => a * b);
      const parts = lines.map((line, k) =>
        trim({ space: f.space.axes[k], coefficients: vector(line) }, tolerance * sizes[k]),
      );
      const times = (term: KroneckerTerm, part: Expansion, k: number): KroneckerTerm => {
        const constant = constantValue(part);
        if (constant !== undefined) return weighted(term, constant);
        return act(term, axes[k], (range) => Actions.multiplication(range, part));
      };
      return terms.map((term) => parts.reduce(times, weighted(term, p === 0 ? C.ONE : C.I)));
    }),
  );
}

function advance(space: Space, terms: readonly KroneckerTerm[], step: PdeStep): KroneckerTerm[] {
  switch (step.kind) {
    case "multiplication":
      return multiply(space, terms, step.by);
    case "derivative":
      return terms.map((term) => act(term, step.axis, (range) => Actions.derivative(range, 1)));
    case "operator":
      return terms.map((term) => act(term, step.axis, step.on));
    case "integral":
      return terms.map((term) => read(term, step.axis, Actions.integral));
    case "functional":
      return terms.map((term) => read(term, step.axis, step.on));
    case "restriction":
      return terms.map((term) =>
        read(term, step.axis, (range) => Actions.evaluation(range, [step.at], 0), step.at),
      );
  }
}

/** The functional that reads an unknown number, which is stored as the one coefficient of its series. */
const FIRST: LinearFunctional = {
  row: { count: 1, isComplex: false, columns: (length) => resize(singleton(1, 2), [1, length]) },
  order: 0,
};

export function kroneckerTerms(
  system: Pick<PdeSystem, "space"> & Partial<PdeSystem>,
  { unknown, weight, isRate, steps }: PdeTerm,
): KroneckerTerm[] {
  const { space, unknowns = [], constants = 0 } = system;
  const isConstant = constants > 0 && unknown >= unknowns.length - constants;
  const factors = space.axes.map((axis) => ({
    action: Actions.identity(axis),
    ...(isConstant && { functional: FIRST }),
  }));
  return steps
    .reduce<KroneckerTerm[]>(
      (terms, step) => advance(space, terms, step),
      [{ unknown, weight, isRate: isRate ?? false, factors }],
    )
    .filter((term) => !C.isZero(term.weight));
}
