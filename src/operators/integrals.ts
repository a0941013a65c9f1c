/** Integral operators. Each is banded apart from a few dense rows, so equations in them are solved like any other. */
import { checkInteger, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { EPSILON, LIMITS } from "../core/limits.js";
import { remembered } from "../core/memo.js";
import { type NdArray, reshape, scaled, tabulate, vector } from "../core/ndarray.js";
import { approximateKernel } from "../fun/bivariate/kernels.js";
import { convert } from "../fun/conversion.js";
import type { Expansion } from "../fun/expansion.js";
import type { Widened } from "../fun/fun.js";
import { conjugate as conjugateFun } from "../fun/norms.js";
import { expansionOf } from "../fun/object.js";
import { isFunction, sampleFunction } from "../fun/sampling.js";
import type { Scalar } from "../fun/types.js";
import { monomialInverse } from "../linalg/banded-inverse.js";
import { column, conjugate, multiply as matrixProduct, transpose } from "../linalg/dense/matrix.js";
import { svd } from "../linalg/dense/svd.js";
import { chartOf, mappedBy, resolve } from "../spaces/mapped.js";
import { piecewiseOf } from "../spaces/piecewise.js";
import type { AxisSpace } from "../spaces/space.js";
import { type AxisLike, spaceOf } from "../spaces/tensor.js";
import {
  type Action,
  after,
  asConstant,
  conversion,
  evaluation,
  identity,
  integral,
  interlaced,
  multiplication,
  outer,
  rowsAfter,
  scaling,
  sum,
} from "./action.js";
import { type SpaceConstraints, UNCONSTRAINED, withSpace } from "./inference.js";
import { toOperator } from "./object.js";
import { inOneVariable, numberRecipe, operatorProduct, type UnboundOperator } from "./recipe.js";
import type { Operator, OperatorMatrix } from "./types.js";

/** A banded antiderivative, with any constant: the inverse of a derivative that takes each basis function to another. */
function primitive(space: AxisSpace): Action {
  const chart = chartOf(space);
  if (chart && space.domain.isBounded) {
    const [base] = space.parts;
    const slope = { space: base.multipliers, coefficients: resolve(base.multipliers, chart.slope) };
    const action = after(primitive(base), multiplication(base, slope));
    return { ...action, domain: space, range: mappedBy(chart, action.range) };
  }
  const { range } = space.derivative();
  const target = space.conversionTo(range) ? space : range;
  const forward = target.derivative();
  const matrix =
    monomialInverse(forward.matrix) ??
    fail(
      "incompatible",
      `${String(space)} has no banded integral. A Fun's antiderivative works in any space.`,
    );
  return after(
    { ...identity(forward.range), range: target, matrix, order: -1 },
    conversion(space, forward.range),
  );
}

const minus = (a: Action, b: Action): Action => sum(a, after(scaling(b.range, -1), b));

/** Each piece has its own integral, and the whole integrals of those before it. */
function acrossPieces(space: AxisSpace): Action {
  const own = space.pieces.map(fromLeft);
  const blocks = own.map((action, p) =>
    space.pieces.map((piece, q) =>
      q < p ? asConstant(piece, integral(piece), action.range) : q === p ? action : undefined,
    ),
  );
  return {
    ...identity(space),
    ...interlaced(blocks),
    range: piecewiseOf(own.map(({ range }) => range)),
    order: -1,
  };
}

/** The integral from the left end, or from 0 if that is infinite. */
function fromLeft(space: AxisSpace): Action {
  if (space.pieces.length > 1) return acrossPieces(space);
  const action = primitive(space);
  if (action.range.parity === "odd") return action;
  const { left, right } = space.domain;
  const atStart = evaluation(action.range, [left > -Infinity ? left : Math.min(0, right)], 0);
  return minus(action, asConstant(space, rowsAfter(atStart, action), action.range));
}

/** The integral over the domain, as a constant function. */
const overAll = (space: AxisSpace): Action => asConstant(space, integral(space));

const toRight = (space: AxisSpace): Action => minus(overAll(space), fromLeft(space));

type Integration = (space: AxisSpace) => Action;

/** Integrals look at the ends, so they are taken in a periodic space only if they are given one. */
const AT_ENDS: SpaceConstraints = { ...UNCONSTRAINED, usesEnds: true };

const INTEGRAL: UnboundOperator<Action> = inOneVariable({
  text: "Integral()",
  constraints: AT_ENDS,
  on: fromLeft,
  adjoint: () =>
    inOneVariable({
      text: "Integral().adjoint()",
      constraints: AT_ENDS,
      on: toRight,
      adjoint: () => INTEGRAL,
    }),
});

/** The integral from the left end, taken some number of times, by default once. In a periodic space it ignores the mean. */
export function Integral(order?: number): Operator;
export function Integral(space: AxisLike, order?: number): Operator & OperatorMatrix;
export function Integral(...args: readonly unknown[]): Operator {
  const [{ space }, given = 1] = withSpace("Integral", args);
  const length = checkInteger("The order of an integral", given, 0, LIMITS.order);
  const repeated = Array.from({ length }, () => INTEGRAL).reduce(operatorProduct, numberRecipe(1));
  const operator = toOperator({ ...repeated, text: `Integral(${length === 1 ? "" : length})` });
  return space ? operator.on(space) : operator;
}

/** A kernel on a space. */
interface Kernel {
  /** Its coefficients on the square; or those that hold for y < x, and perhaps those for y > x. */
  readonly sides: readonly NdArray[];
  readonly isWhole: boolean;
  /** The pairs f, g of the shortest sum Σ f(x) g(y). A pair may hold only for y < x (side 0) or y > x. */
  readonly pairs: () => (readonly [Expansion, Expansion, side?: number])[];
}

function kernelOf(space: AxisSpace, sides: readonly NdArray[], isWhole: boolean): Kernel {
  let pairs: ReturnType<Kernel["pairs"]> | undefined;
  const separate = (coefficients: NdArray, side: number): ReturnType<Kernel["pairs"]> => {
    const { u, values, v } = svd(coefficients);
    const rank = Math.max(1, values.filter((value) => value > EPSILON * values[0]).length);
    return Array.from(
      { length: rank },
      (_, k) =>
        [
          { space, coefficients: scaled(column(u, k), values[k]) },
          { space, coefficients: conjugate(column(v, k)) },
          isWhole ? undefined : side,
        ] as const,
    );
  };
  return { sides, isWhole, pairs: () => (pairs ??= sides.flatMap(separate)) };
}

function readKernel(name: string, kernel: unknown): (space: AxisSpace) => Kernel {
  if (!isFunction(kernel)) refuse(`The kernel of ${name}`, "a function of x and y", kernel);
  const given = expansionOf(kernel);
  if (given && given.coefficients.shape.length !== 2)
    refuse(`The kernel of ${name}`, "a scalar function of x and y", kernel);
  const known = new Map<string, Kernel>();
  const onSpace = (space: AxisSpace): Kernel => {
    const [square, what] = [spaceOf([space, space], ["x", "y"]), `The kernel of ${name}`];
    const sides = given
      ? [convert(given, square)]
      : approximateKernel({ name: what, onGrid: (grids) => sampleFunction(what, kernel, [], grids) }, square);
    return kernelOf(
      space,
      sides.slice(0, name === "Volterra" ? 1 : 2).map(({ coefficients }) => coefficients),
      sides.length === 1,
    );
  };
  return ({ multipliers }) => remembered(known, String(multipliers), () => onSpace(multipliers));
}

/** The same sum at once for Chebyshev series, in which ∫ T_j T_k is the mean of ∫ T_(j+k) and ∫ T_|j-k|. */
function wholeKernel(space: AxisSpace, kernel: NdArray): Action {
  const degrees = kernel.shape[1];
  const columns = (length: number): NdArray => {
    const moments = integral(space).columns(degrees + length).re;
    const gram = tabulate(degrees * length, (at) => {
      const [j, k] = [Math.floor(at / length), at % length];
      return (moments[j + k] + moments[Math.abs(j - k)]) / 2;
    });
    return matrixProduct(kernel, reshape(vector(gram), [degrees, length]));
  };
  return {
    ...scaling(space, 0),
    head: { count: kernel.shape[0], isComplex: kernel.im !== null, columns },
    order: -1,
  };
}

/** u ↦ Σ f ∫ g u. Its adjoint has the kernel conj K(y, x), and the adjoint integration. */
function kernelRecipe(
  text: string,
  constraints: SpaceConstraints,
  kernelOn: (space: AxisSpace) => Kernel,
  [integrate, dual]: readonly Integration[],
): UnboundOperator<Action> {
  const flipped = (space: AxisSpace): Kernel => {
    const { sides, isWhole, pairs } = kernelOn(space);
    return {
      sides: sides.toReversed().map((side) => conjugate(transpose(side))),
      isWhole,
      pairs: () =>
        pairs().map(([f, g, side]) => [
          conjugateFun(g),
          conjugateFun(f),
          side === undefined ? side : 1 - side,
        ]),
    };
  };
  return inOneVariable({
    text,
    constraints,
    on(space) {
      const { sides, isWhole, pairs } = kernelOn(space);
      if (integrate === overAll && space.family === "Chebyshev" && isWhole)
        return wholeKernel(space, sides[0]);
      const terms = pairs().map(([f, g, side]) => {
        const inner = multiplication(space, g);
        if (integrate === overAll && side === undefined)
          return outer(space, f, rowsAfter(integral(space), inner), space.multipliers);
        const integrated = after((side === undefined ? integrate : [fromLeft, toRight][side])(space), inner);
        return after(multiplication(integrated.range, f), integrated);
      });
      return terms.reduce(sum);
    },
    adjoint: () => kernelRecipe(`${text}.adjoint()`, constraints, flipped, [dual, integrate]),
  });
}

function kernelOperator<V extends Scalar>(
  name: string,
  kernel: unknown,
  constraints: SpaceConstraints,
  integrations: readonly Integration[],
): Operator<V> {
  const near = expansionOf(kernel)?.space.axes ?? [];
  return toOperator<V>(
    kernelRecipe(`${name}(K)`, { ...constraints, near }, readKernel(name, kernel), integrations),
  ).cached();
}

/** The operator u ↦ ∫ K(x, y) u(y) dy over the domain, for a kernel that is smooth on each side of the diagonal: a function or a Fun of x and y. */
export const Fredholm = <V extends Scalar>(
  kernel: (x: number, y: number) => V,
): Operator<Widened<V> & Scalar> => kernelOperator("Fredholm", kernel, UNCONSTRAINED, [overAll, overAll]);

/** The operator u ↦ ∫ K(x, y) u(y) dy from the left end to x, for a kernel that is smooth on each side of the diagonal. */
export const Volterra = <V extends Scalar>(
  kernel: (x: number, y: number) => V,
): Operator<Widened<V> & Scalar> => kernelOperator("Volterra", kernel, AT_ENDS, [fromLeft, toRight]);
