/** Funs of two variables as series in y whose coefficients are Funs of x. */
import { permute } from "../../core/axes.js";
import { isList, refuse } from "../../core/checks.js";
import { counted } from "../../core/wording.js";
import { toAxis, toSpace, TensorSpace, withValueShape } from "../../spaces/tensor.js";
import type { AxisLike, SpaceLike } from "../../spaces/tensor.js";
import { scalarOperand } from "../approximation/operands.js";
import type { FunOptions } from "../construct.js";
import { commonSpace, convert } from "../conversion.js";
import { componentsOf, fromComponents, lengthsOf, trim } from "../expansion.js";
import { Fun } from "../fun.js";
import type { EntryOf, Numbers, Widened } from "../fun.js";
import { expansionOf, toFun } from "../object.js";
import { isFunction } from "../sampling.js";
import type { Scalar } from "../types.js";

/** The Fun Σ_k c_k(x) b_k(y), for some coefficients c and the basis b of a space. */
export function ProductFun<V extends Scalar>(
  coefficients: readonly Fun<V>[],
  space: AxisLike,
): Fun<V, number[]>;
/** The Fun Σ coefficients[j][k] a_j(x) b_k(y), for the bases of a tensor space. */
export function ProductFun<A extends Numbers>(coefficients: A, space: SpaceLike): Fun<EntryOf<A>, number[]>;
/** Approximates a function of two variables, by default on the square. */
export function ProductFun<V extends Scalar>(
  f: (x: number, y: number) => V,
  space?: SpaceLike,
  options?: FunOptions,
): Fun<Widened<V>, number[]>;
export function ProductFun(given: unknown, where?: SpaceLike, options?: FunOptions): unknown {
  if (isList(given) && expansionOf(given[0])) {
    const parts = Array.from(given, (part) => scalarOperand("ProductFun", part, { variables: 1 }));
    const common = parts.map((part) => part.space).reduce(commonSpace);
    const { coefficients } = fromComponents(
      [parts.length],
      parts.map((part) => convert(part, common)),
    );
    const space = TensorSpace(common.axes[0], toAxis("The space of y", where));
    return toFun({ space, coefficients: permute(coefficients, [1, 0]) });
  }
  const space = toSpace(where ?? expansionOf(given)?.space ?? TensorSpace([-1, 1], [-1, 1]));
  if (space.axes.length !== 2)
    refuse("The space of a ProductFun", "of 2 variables", counted(space.axes.length, "variable"));
  return isFunction(given)
    ? Fun(given as () => Scalar, space, options)
    : Fun.fromCoefficients(space, given as Numbers);
}

/** The Funs of x that multiply each basis function of y: the inverse of `ProductFun`. */
export function coefficientFuns<V extends Scalar>(fun: Fun<V, number[]>): Fun<V>[] {
  const f = scalarOperand("coefficientFuns", fun, { variables: 2 });
  const space = withValueShape(f.space.axes[0], [lengthsOf(f)[1]]);
  return componentsOf({ space, coefficients: permute(f.coefficients, [1, 0]) }).map((part) =>
    toFun(trim(part)),
  );
}
