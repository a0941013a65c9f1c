/** Wraps recipes as immutable operators and functionals, and checks the arguments of their methods. */
import type { Matrix } from "ml-matrix";
import { multiplyAlong } from "../core/axes.js";
import { checkInteger, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { entryAt, reshape } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { toNdArray, toValue } from "../core/values.js";
import { convert } from "../fun/conversion.js";
import { trim } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import { expansionOf, toExpansion, toFun } from "../fun/object.js";
import type { Fun, Scalar } from "../fun/types.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { applyAction } from "./action.js";
import type { Action } from "./action.js";
import { chooseSpace, commonConstraints, constraintsOf, inferSpace, toScalarSpace } from "./inference.js";
import type { SpaceConstraints } from "./inference.js";
import { cacheOf, transposeOf } from "./matrices.js";
import {
  adjointOf,
  asOperator,
  functionalProduct,
  functionalSum,
  funRecipe,
  numberRecipe,
  operatorDifference,
  operatorProduct,
  operatorSum,
} from "./recipe.js";
import type { UnboundOperator } from "./recipe.js";
import { applyTerms, namedAs } from "./terms.js";
import type { Functional, Operator } from "./types.js";
import { actionView, entryOf, matrixOf, printCorner, rowsView, termsView } from "./views.js";
import type { View } from "./views.js";

/** A user's function in the space where an operator acts on it. A basis that has the operator's matrix is kept. */
export function operandFor(constraints: SpaceConstraints, value: unknown): Expansion {
  const [own] = constraintsOf(value).near;
  const inferred = chooseSpace(commonConstraints([constraints, constraintsOf(value)]));
  const serves = (axis: AxisSpace, k: number): boolean =>
    axis.domain.isPeriodic === inferred.axes[k].domain.isPeriodic &&
    axis.pieces.length === inferred.axes[k].pieces.length &&
    axis.isComplete;
  const space = !constraints.space && own?.axes.every(serves) ? own : inferred;
  return namedAs(convert(toExpansion(value, space), space), space);
}

/** The image of a function that is already in the operator's space. */
export function imageOf(recipe: UnboundOperator<Action>, f: Expansion): Expansion {
  const { space, coefficients } = f;
  if (space.axes.length > 1) return applyTerms(recipe.terms(space)[0], f);
  const action = recipe.on(space.axes[0], coefficients.re.length);
  return trim({ space: action.range, coefficients: applyAction(action, coefficients, 0) });
}

/** What operators and functionals share. The methods are documented on the interfaces in types.ts. */
abstract class Linear<M> extends Printable {
  #view: View | undefined;

  constructor(readonly recipe: UnboundOperator<M>) {
    super();
    Object.freeze(this);
  }

  protected abstract with(recipe: UnboundOperator<M>): this;
  protected abstract viewOf(upTo: (columns?: number) => M): View;
  abstract mul(other: unknown): this;

  #look(): View {
    if (this.#view) return this.#view;
    const { recipe, domainSpace: space } = this;
    return (this.#view =
      space.axes.length > 1
        ? termsView(space, recipe.terms(space))
        : this.viewOf((columns) => recipe.on(space.axes[0], columns)));
  }

  get domainSpace(): Space {
    return (
      inferSpace(this.recipe.constraints) ??
      fail(
        "invalid-argument",
        `${this.recipe.text} has no matrix until it has a space. Call on(space) first.`,
      )
    );
  }

  get rangeSpace(): Space {
    return this.#look().range();
  }

  get bandwidths(): [number, number] {
    return [...this.#look().bandwidths];
  }

  on(where: unknown): this {
    const { recipe } = this;
    const space = toScalarSpace("The space of an operator", where);
    const bound = this.with({
      ...recipe,
      constraints: { ...commonConstraints([recipe.constraints]), space },
    });
    bound.#look();
    return bound;
  }

  neg(): this {
    return this.mul(-1);
  }

  entry(i: unknown, j: unknown): number | Complex {
    return entryOf(this.#look(), i, j);
  }

  toMatrix(rows: unknown, columns: unknown = rows): Matrix | { re: Matrix; im: Matrix } {
    return matrixOf(this.#look(), rows, columns);
  }

  override toString(): string {
    const { text, constraints } = this.recipe;
    return constraints.space ? `${text} on ${String(constraints.space)}\n${printCorner(this.#look())}` : text;
  }
}

class OperatorObject extends Linear<Action> {
  protected with(recipe: UnboundOperator<Action>): this {
    return new OperatorObject(recipe) as this;
  }

  protected viewOf(upTo: (columns?: number) => Action): View {
    return actionView(upTo);
  }

  add(other: unknown): this {
    return this.with(operatorSum(this.recipe, operatorRecipe(other)));
  }

  sub(other: unknown): this {
    return this.with(operatorDifference(this.recipe, operatorRecipe(other)));
  }

  mul(other: unknown): this {
    const inner = other instanceof FunctionalObject ? asOperator(other.recipe) : operatorRecipe(other);
    return this.with(operatorProduct(this.recipe, inner));
  }

  pow(exponent: unknown): this {
    const count = checkInteger("The power of an operator", exponent, 0, LIMITS.order);
    const factors = Array.from({ length: count }, () => this.recipe);
    return this.with(
      count === 0
        ? { ...numberRecipe(1), constraints: this.recipe.constraints }
        : factors.reduce(operatorProduct),
    );
  }

  commutator(other: unknown): this {
    const [a, b] = [this.recipe, operatorRecipe(other)];
    return this.with(operatorDifference(operatorProduct(a, b), operatorProduct(b, a)));
  }

  transpose(): this {
    return this.with(transposeOf(this.recipe));
  }

  adjoint(): this {
    return this.with({ ...adjointOf(this.recipe), constraints: this.recipe.constraints });
  }

  cached(): this {
    return this.with(cacheOf(this.recipe));
  }

  apply(f: unknown): Fun {
    return toFun(imageOf(this.recipe, operandFor(this.recipe.constraints, f)));
  }
}

class FunctionalObject extends Linear<DenseRows> {
  protected with(recipe: UnboundOperator<DenseRows>): this {
    return new FunctionalObject(recipe) as this;
  }

  protected viewOf(upTo: (columns?: number) => DenseRows): View {
    return rowsView({ ...upTo(1), columns: (length) => upTo(length).columns(length) });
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

  apply(value: unknown): unknown {
    const f = operandFor(this.recipe.constraints, value);
    const { space, coefficients } = f;
    if (space.axes.length > 1) {
      const images = this.recipe.terms(space).map((terms) => applyTerms(terms, f));
      const results = images.map((image) =>
        image.space.axes.length === 0 ? toValue(image.coefficients) : toFun(image),
      );
      return results.length === 1 ? results[0] : results;
    }
    const { length } = coefficients.re;
    const values = multiplyAlong(this.recipe.on(space.axes[0], length).columns(length), coefficients, 0);
    return toValue(values.re.length === 1 ? reshape(values, []) : values);
  }
}

export const isFunctional = (value: unknown): boolean => value instanceof FunctionalObject;

/** The recipe of a user's operator, or of multiplication by a user's Fun or number. */
export function operatorRecipe(value: unknown): UnboundOperator<Action> {
  if (value instanceof OperatorObject) return value.recipe;
  if (isScalar(value)) return numberRecipe(entryAt(toNdArray("A factor", value), 0));
  if (value instanceof FunctionalObject) {
    const { text } = value.recipe;
    fail(
      "incompatible",
      `${text} is a condition, which cannot stand where an operator does. For the function f times its value, write Multiplication(f).mul(${text}).`,
    );
  }
  return funRecipe(
    expansionOf(value) ?? refuse("An operator", "an operator, a Fun or a number", value),
    constraintsOf(value),
  );
}

/** The recipe of a user's functional. */
export const functionalRecipe = (value: unknown): UnboundOperator<DenseRows> =>
  value instanceof FunctionalObject
    ? value.recipe
    : refuse("A condition", "a functional such as Dirichlet() or Evaluation(0)", value);

/** The operator of a recipe. Whether it is real is the caller's claim about the data. */
export const toOperator = <V extends Scalar = number>(recipe: UnboundOperator<Action>): Operator<V> =>
  new OperatorObject(recipe) as unknown as Operator<V>;

export const toFunctional = <R extends number | number[]>(
  recipe: UnboundOperator<DenseRows>,
): Functional<number, R> => new FunctionalObject(recipe) as unknown as Functional<number, R>;
