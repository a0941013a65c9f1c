/** Operators that are made from the matrix of another: its transpose, its partial inverse and its cache. */
import { sliceAlong } from "../core/axes.js";
import * as C from "../core/complex.js";
import { fail } from "../core/errors.js";
import type { NdArray } from "../core/ndarray.js";
import { partialInverse } from "../linalg/banded-inverse.js";
import { cached, transposed } from "../linalg/banded.js";
import type { LazyBanded } from "../linalg/banded.js";
import type { DenseRows } from "../linalg/dense-rows.js";
import type { AxisSpace } from "../spaces/space.js";
import { after, conversion } from "./action.js";
import type { Action } from "./action.js";
import { bracketed, brief, inOneVariable } from "./recipe.js";
import type { UnboundOperator } from "./recipe.js";

/** Steps up the ladder of derivatives in which to look for the space that an operator maps to a given one. */
const LADDER = 16;

/** The operator on the space that it was given, or else on one that it maps to the given range. */
function actionInto(recipe: UnboundOperator<Action>, range: AxisSpace): Action {
  const given = recipe.constraints.space;
  if (given) return recipe.on(given.axes[0]);
  const candidates = [range, range.canonical];
  while (candidates.length < LADDER) candidates.push(candidates[candidates.length - 1].derivative().range);
  const source = candidates.find((space) => recipe.on(space).range.equals(range));
  return source
    ? recipe.on(source)
    : fail(
        "incompatible",
        `${recipe.text} maps no known space to ${String(range)}. Give it a space with on(space) first.`,
      );
}

/** An operator from another's range back to its domain, whose matrix is made from the other's. */
function reversed(
  text: string,
  recipe: UnboundOperator<Action>,
  reverse: (matrix: LazyBanded, columns?: number) => LazyBanded,
): UnboundOperator<Action> {
  const { constraints } = recipe;
  if (constraints.space && constraints.space.axes.length > 1)
    fail(
      "incompatible",
      `${text} needs an operator in one variable. Use it on each factor of a Kronecker product.`,
    );
  return inOneVariable({
    text,
    parts: recipe.parts,
    constraints: { ...constraints, space: constraints.space && recipe.on(constraints.space.axes[0]).range },
    on(space, columns) {
      const { domain, range, matrix, head, order } = actionInto(recipe, space);
      if (head) fail("incompatible", `${text} needs a banded operator, and ${recipe.text} has dense rows.`);
      const action = {
        domain: range,
        range: domain,
        matrix: reverse(matrix, columns),
        order: -order,
        leading: () => C.ONE,
      };
      return after(action, conversion(space, range));
    },
  });
}

export const transposeOf = (recipe: UnboundOperator<Action>): UnboundOperator<Action> =>
  reversed(brief(`${bracketed(recipe.text, / [-+*] /)}.transpose()`), recipe, transposed);

/** With no bandwidth it is the whole inverse, which is triangular and so is exact in any first columns. */
export function partialInverseOf(
  recipe: UnboundOperator<Action>,
  bandwidth?: number,
): UnboundOperator<Action> {
  const text = brief(`PartialInverse(${recipe.text}${bandwidth === undefined ? "" : `, ${bandwidth}`})`);
  return reversed(text, recipe, (matrix, columns) => {
    if (matrix.lower !== 0)
      fail(
        "incompatible",
        `${text} needs an upper triangular operator with a full diagonal, such as a Conversion.`,
      );
    return partialInverse(
      matrix,
      bandwidth ?? columns ?? fail("incompatible", `${text} is not banded. Give it a bandwidth.`),
    );
  });
}

function cachedRows(rows: DenseRows): DenseRows {
  let kept = rows.columns(1);
  const columns = (length: number): NdArray => {
    if (length > kept.shape[1]) kept = rows.columns(Math.max(length, 2 * kept.shape[1]));
    return sliceAlong(kept, 1, 0, length);
  };
  return { ...rows, columns };
}

/** The same operator, which keeps its entries on each space where it is used. It must be banded below any dense rows. */
export function cacheOf(recipe: UnboundOperator<Action>): UnboundOperator<Action> {
  const kept: Action[] = [];
  return {
    ...recipe,
    on(space) {
      const known = kept.find(({ domain }) => domain.equals(space));
      if (known) return known;
      const action = recipe.on(space);
      kept.push({ ...action, matrix: cached(action.matrix), head: action.head && cachedRows(action.head) });
      return kept[kept.length - 1];
    },
  };
}
