/** The ways to make a LinearOperator. */
import { checkInteger, checkOptions, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { mapPlanes, vector } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import type { Scalar } from "../fun/types.js";
import { stackRows } from "../linalg/dense-rows.js";
import { chooseSpace, commonConstraints } from "../operators/inference.js";
import { functionalRecipe, operatorRecipe } from "../operators/object.js";
import { toAxis } from "../spaces/tensor.js";
import { unwrapBand } from "./banded-matrix.js";
import { lowRankMap, projectionMap } from "./low-rank.js";
import { bandMap, denseMap } from "./maps.js";
import type { BlockMap, FullMap } from "./maps.js";
import { present } from "./numbers.js";
import { byColumns, readMatrix, toLinearOperator } from "./object.js";
import { sectionMap } from "./sections.js";
import * as Types from "./types.js";

export type LinearOperator<V extends Scalar = number> = Types.LinearOperator<V>;

const ACTIONS = ["apply", "applyAdjoint", "solve", "solveAdjoint"] as const;

type UserActions = Types.LinearActions<never> & { readonly complex?: boolean };

const checkFlag = (what: string, value: unknown = false): boolean =>
  typeof value === "boolean" ? value : refuse(what, "true or false", value);

function userMap(actions: UserActions): FullMap {
  checkOptions("LinearOperator", actions, ["rows", "columns", "complex", ...ACTIONS]);
  const rows = checkLength(checkInteger("rows", actions.rows, 1));
  const columns = checkLength(checkInteger("columns", actions.columns ?? rows, 1));
  const isComplex = checkFlag("complex", actions.complex);
  const adapt = (name: (typeof ACTIONS)[number], length: number): BlockMap => {
    const action: unknown = actions[name];
    if (action === undefined && name !== "apply")
      return () =>
        fail(
          "invalid-argument",
          `The operator was given no ${name}. Give it one${name === "applyAdjoint" ? "" : ", or use withGmres"}.`,
        );
    if (typeof action !== "function") refuse(name, "a function", action);
    const call = (x: NdArray): NdArray => {
      const y = toNdArray(`The result of ${name}`, action(present(x, isComplex)));
      if (y.re.length !== length)
        fail("incompatible", `The result of ${name} must have ${length} entries, not ${y.re.length}.`);
      if (y.im && !isComplex)
        fail("incompatible", `The result of ${name} is complex. Give the option complex: true.`);
      return vector(y.re, y.im);
    };
    return byColumns(isComplex ? call : (x) => mapPlanes(x, [length], (plane) => call(vector(plane)).re));
  };
  return {
    rows,
    columns,
    isComplex,
    apply: adapt("apply", rows),
    applyAdjoint: adapt("applyAdjoint", columns),
    solve: adapt("solve", columns),
    solveAdjoint: adapt("solveAdjoint", rows),
  };
}

function operatorMap(operator: unknown, options: Types.SectionOptions): FullMap {
  checkOptions("LinearOperator.fromOperator", options, ["modes", "space", "conditions"]);
  const { conditions = [] } = options;
  if (!isList(conditions)) refuse("conditions", "an array of functionals", conditions);
  const [recipe, functionals] = [
    operatorRecipe(operator),
    conditions.map((condition) => functionalRecipe(condition)),
  ];
  const {
    space: where = chooseSpace(
      commonConstraints([recipe, ...functionals].map(({ constraints }) => constraints)),
    ),
  } = options;
  const space = toAxis("space", where);
  const modes = space.canonical.gridSize(checkLength(checkInteger("modes", options.modes, 1)));
  return sectionMap(
    recipe.on(space),
    stackRows(functionals.map((functional) => functional.on(space))),
    modes,
  );
}

/** Makes matrix-free operators on coefficient vectors. */
export const LinearOperator: Types.LinearOperatorConstructor = Object.freeze(
  Object.assign(<V extends Scalar>(actions: UserActions) => toLinearOperator<V>(userMap(actions)), {
    fromMatrix<V extends Scalar>(matrix: unknown): LinearOperator<V> {
      const band = unwrapBand(matrix);
      return toLinearOperator(band ? bandMap(band) : denseMap(readMatrix("A matrix", matrix)));
    },
    fromOperator: <V extends Scalar>(operator: unknown, options: Types.SectionOptions) =>
      toLinearOperator<V>(operatorMap(operator, options)),
    lowRank: <V extends Scalar>(u: unknown, sigma: unknown, v: unknown) =>
      toLinearOperator<V>(lowRankMap(readMatrix("U", u), readMatrix("Σ", sigma), readMatrix("V", v))),
    projection<V extends Scalar>(
      phi: unknown,
      psi: unknown,
      options: { readonly complement?: boolean } = {},
    ): LinearOperator<V> {
      checkOptions("LinearOperator.projection", options, ["complement"]);
      return toLinearOperator(
        projectionMap(
          readMatrix("Φ", phi),
          readMatrix("Ψ", psi),
          checkFlag("complement", options.complement),
        ),
      );
    },
  }),
);
