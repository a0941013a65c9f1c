/** Wraps recipes as immutable operators and functionals, and checks the arguments of their methods. */
import { Matrix } from "ml-matrix";
import { multiplyAlong, sliceAlong } from "../core/axes.js";
import { checkInteger, refuse } from "../core/checks.js";
import { format, isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { entryAt, planesOf, reshape, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { toNdArray, toValue } from "../core/values.js";
import type { Value } from "../core/values.js";
import { convert } from "../fun/conversion.js";
import { trim } from "../fun/expansion.js";
import { expansionOf, toExpansion, toFun } from "../fun/object.js";
import type { Fun, Scalar } from "../fun/types.js";
import { applyAlong, corner } from "../linalg/banded.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { spaceOf, toAxis } from "../spaces/tensor.js";
import { multiplication, scaling } from "./action.js";
import type { Action } from "./action.js";
import {
  functionalProduct,
  functionalSum,
  inferSpace,
  NO_CLUES,
  operatorProduct,
  operatorSum,
  pooled,
} from "./recipe.js";
import type { Clues, Recipe } from "./recipe.js";
import type { Functional, Operator } from "./types.js";

/** The space in which nothing else decides. */
export const DEFAULT_SPACE: AxisSpace = toAxis("The default space", [-1, 1]);

/** The clues that a user's Fun gives, and none for a number. */
export function cluesOf(value: unknown): Clues {
  const f = expansionOf(value);
  return f ? { ...NO_CLUES, near: [toAxis("The space of a Fun used with an operator", f.space)] } : NO_CLUES;
}

/** What operators and functionals share. The methods are documented on the interfaces in types.ts. */
abstract class Linear<M> extends Printable {
  #matrix: M | undefined;

  constructor(readonly recipe: Recipe<M>) {
    super();
    Object.freeze(this);
  }

  protected abstract with(recipe: Recipe<M>): this;
  protected abstract corner(rows: number, columns: number): NdArray;
  abstract mul(other: unknown): this;

  protected get matrix(): M {
    return (this.#matrix ??= this.recipe.on(this.domainSpace));
  }

  get domainSpace(): AxisSpace {
    return (
      inferSpace(this.recipe.clues) ??
      fail(
        "invalid-argument",
        `${this.recipe.text} has no matrix until it has a space. Call on(space) first.`,
      )
    );
  }

  on(where: unknown): this {
    const { recipe } = this;
    const space = toAxis("The space of an operator", where);
    const bound = this.with({ ...recipe, clues: { ...pooled([recipe.clues]), space } });
    bound.#matrix = recipe.on(bound.domainSpace);
    return bound;
  }

  neg(): this {
    return this.mul(-1);
  }

  /** A user's function in the space where this acts on it. A basis that has the operator's matrix is kept. */
  protected operand(value: unknown): { space: AxisSpace; coefficients: NdArray } {
    const { clues } = this.recipe;
    const [own] = cluesOf(value).near;
    const inferred = inferSpace(pooled([clues, cluesOf(value)])) ?? DEFAULT_SPACE;
    const space = !clues.space && own?.canonical.equals(inferred) ? own : inferred;
    return { space, coefficients: convert(toExpansion(value, space), space).coefficients };
  }

  toMatrix(rows: unknown, columns: unknown = rows): Matrix | { re: Matrix; im: Matrix } {
    const [m, n] = [
      checkInteger("The number of rows", rows, 1),
      checkInteger("The number of columns", columns, 1),
    ];
    const [re, im] = planesOf(this.corner(m, n)).map((plane) => Matrix.from1DArray(m, n, plane));
    return im ? { re, im } : re;
  }

  override toString(): string {
    const { text, clues } = this.recipe;
    return clues.space ? `${text} on ${String(clues.space)}` : text;
  }
}

class OperatorObject extends Linear<Action> {
  protected with(recipe: Recipe<Action>): this {
    return new OperatorObject(recipe) as this;
  }

  protected corner(rows: number, columns: number): NdArray {
    return corner(this.matrix.matrix, rows, columns);
  }

  get rangeSpace(): Space {
    return this.matrix.range;
  }

  get bandwidths(): [number, number] {
    return [this.matrix.matrix.lower, this.matrix.matrix.upper];
  }

  entry(i: unknown, j: unknown): number | Complex {
    const { lower, upper, rows, isComplex } = this.matrix.matrix;
    const row = checkInteger("A row", i);
    const offset = checkInteger("A column", j) - row;
    return offset < -lower || offset > upper
      ? entryAt(zeros([], isComplex), 0)
      : entryAt(rows(row, row + 1), offset + lower);
  }

  add(other: unknown): this {
    return this.with(operatorSum(this.recipe, operatorRecipe(other)));
  }

  sub(other: unknown): this {
    const subtrahend = operatorRecipe(other);
    const negated = operatorProduct(operatorRecipe(-1), subtrahend);
    const recipe = operatorSum(this.recipe, negated);
    return this.with({ ...recipe, text: recipe.text.replace("+ -1 * ", "- ") });
  }

  mul(other: unknown): this {
    return this.with(operatorProduct(this.recipe, operatorRecipe(other)));
  }

  pow(exponent: unknown): this {
    const count = checkInteger("The power of an operator", exponent, 0, LIMITS.order);
    const factors = Array.from({ length: count }, () => this.recipe);
    return this.with(
      count === 0 ? { ...operatorRecipe(1), clues: this.recipe.clues } : factors.reduce(operatorProduct),
    );
  }

  apply(f: unknown): Fun {
    const { space, coefficients } = this.operand(f);
    const { range, matrix } = this.recipe.on(space);
    return toFun(trim({ space: range, coefficients: applyAlong(matrix, coefficients, 0) }));
  }
}

class FunctionalObject extends Linear<DenseRows> {
  protected with(recipe: Recipe<DenseRows>): this {
    return new FunctionalObject(recipe) as this;
  }

  protected corner(rows: number, columns: number): NdArray {
    checkInteger("The number of rows", rows, 1, this.matrix.count);
    return sliceAlong(this.matrix.columns(columns), 0, 0, rows);
  }

  get rangeSpace(): Space {
    return spaceOf([], [], [this.matrix.count]);
  }

  get bandwidths(): [number, number] {
    return [this.matrix.count - 1, Infinity];
  }

  entry(i: unknown, j: unknown): number | Complex {
    const block = this.corner(
      checkInteger("A row", i, 0, this.matrix.count - 1) + 1,
      checkInteger("A column", j) + 1,
    );
    return entryAt(block, block.re.length - 1);
  }

  add(other: unknown): this {
    return this.with(functionalSum(this.recipe, functionalRecipe(other)));
  }

  sub(other: unknown): this {
    return this.add(this.with(functionalRecipe(other)).neg());
  }

  mul(other: unknown): this {
    return this.with(functionalProduct(this.recipe, operatorRecipe(other)));
  }

  apply(f: unknown): Value {
    const { space, coefficients } = this.operand(f);
    const values = multiplyAlong(this.recipe.on(space).columns(coefficients.re.length), coefficients, 0);
    return toValue(values.re.length === 1 ? reshape(values, []) : values);
  }
}

export const isFunctional = (value: unknown): boolean => value instanceof FunctionalObject;

/** The recipe of a user's operator, or of multiplication by a user's Fun or number. */
export function operatorRecipe(value: unknown): Recipe<Action> {
  if (value instanceof OperatorObject) return value.recipe;
  if (isScalar(value)) {
    const factor = entryAt(toNdArray("A factor", value), 0);
    return { text: format(factor), clues: NO_CLUES, on: (space) => scaling(space, factor) };
  }
  if (isFunctional(value))
    fail("incompatible", `${String(value)} is a condition, which cannot stand where an operator does.`);
  const f = expansionOf(value) ?? refuse("An operator", "an operator, a Fun or a number", value);
  return { text: "Multiplication(f)", clues: cluesOf(value), on: (space) => multiplication(space, f) };
}

/** The recipe of a user's functional. */
export const functionalRecipe = (value: unknown): Recipe<DenseRows> =>
  value instanceof FunctionalObject
    ? value.recipe
    : refuse("A condition", "a functional such as Dirichlet() or Evaluation(0)", value);

/** The operator of a recipe. Whether it is real is the caller's claim about the data. */
export const toOperator = <V extends Scalar = number>(recipe: Recipe<Action>): Operator<V> =>
  new OperatorObject(recipe) as unknown as Operator<V>;

export const toFunctional = <R extends number | number[]>(recipe: Recipe<DenseRows>): Functional<number, R> =>
  new FunctionalObject(recipe) as unknown as Functional<number, R>;
