/** Functions of two variables that are held as sums of products. */
import { contract } from "../../core/axes.js";
import {
  checkInteger,
  checkOptions,
  checkPositive,
  checkTolerance,
  isList,
  refuse,
} from "../../core/checks.js";
import { isScalar, sub } from "../../core/complex.js";
import { BINARY } from "../../core/elementary.js";
import type { Pointwise } from "../../core/elementary.js";
import { LIMITS } from "../../core/limits.js";
import { entryAt, largest, reshape, scaled, tabulate, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import { INSPECT } from "../../core/printable.js";
import { toNumbers } from "../../core/values.js";
import { multiply, norm, scaleColumns, transpose } from "../../linalg/dense/matrix.js";
import type { AxisSpace, Space } from "../../spaces/space.js";
import {
  aperiodicAxis,
  naturalAxis,
  spaceOf,
  TensorSpace,
  toSpace,
  withAxes,
  withValueShape,
} from "../../spaces/tensor.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { CHEBYSHEV_BASIS, convertJacobi } from "../../transforms/jacobi-conversion.js";
import { axisIndex } from "../arguments.js";
import { differentiate, integrate } from "../calculus.js";
import { refuseSurplus } from "../callable.js";
import type { FunOptions, Source } from "../construct.js";
import { checkSameDomain } from "../conversion.js";
import { componentsOf, lengthsOf, trim, valuesOnGrid } from "../expansion.js";
import type { Expansion } from "../expansion.js";
import type { Widened } from "../fun.js";
import { expansionOf, toExpansion, toFun } from "../object.js";
import { isFunction, sampleFunction } from "../sampling.js";
import type { ArrayOf, Axis, Extremum, Fun, Part, Promote, Scalar } from "../types.js";
import { crossApproximate, factorValues, gridValues, singularTerms } from "./cross.js";
import type { Factored } from "./cross.js";

/** A low-rank function, a Fun of two variables, or a number that stands for a constant. */
type LowRankOperand<W extends Scalar> = LowRankFun<W> | Fun<W, number[]> | W;
type Arithmetic<V> = <W extends Scalar = number>(
  other: LowRankOperand<W>,
) => LowRankFun<Promote<V, W> & Scalar>;

/** An immutable function Σ σ_k φ_k(x) ψ_k(y). Call it to evaluate it. Its methods mean what those of a Fun do. */
export interface LowRankFun<V extends Scalar = number> {
  (x: number, y: number): V;
  readonly space: Space<number[]>;
  readonly domain: Space<number[]>["domain"];
  /** The number of products that it is held as. */
  readonly rank: number;
  /** The singular values σ_k, descending, each with its φ_k and ψ_k. Both families are orthonormal. */
  terms(): { readonly value: number; readonly x: Fun<V>; readonly y: Fun<V> }[];
  evaluate(xs: ArrayLike<number>, ys: ArrayLike<number>): ArrayOf<V>;
  readonly add: Arithmetic<V>;
  readonly sub: Arithmetic<V>;
  readonly mul: Arithmetic<V>;
  readonly div: Arithmetic<V>;
  neg(): LowRankFun<V>;
  derivative(orders: readonly number[]): LowRankFun<V>;
  /** The integral over the rectangle. */
  integral(): V;
  /** The integral along one axis, as a Fun of the other. */
  integral(axis: Axis): Fun<V>;
  integral(axis: Axis, from: number, to: number): Fun<V>;
  /** The Fun of the other axis that is left when one coordinate is fixed. */
  slice(axis: Axis, at: number): Fun<V>;
  /** The norm of order 2. */
  norm(): number;
  norm(p: number): number;
  maximum(): Extremum<number[]>;
  maximum(within: Part): Extremum<number[]>;
  minimum(): Extremum<number[]>;
  minimum(within: Part): Extremum<number[]>;
  /** The same function with all its coefficients, for operators and everything else that takes a Fun. */
  toFun(): Fun<V, number[]>;
  toString(): string;
}

const FACTORED = new WeakMap<object, Factored>();

const factorsOf = (f: Factored, k: number): Expansion => ({
  space: withValueShape(f.space.axes[k], [f.x.shape[0]]),
  coefficients: k === 0 ? f.x : f.y,
});

const expanded = ({ space, x, y }: Factored): Expansion => ({
  space,
  coefficients: multiply(transpose(x), y),
});

/** The expansion of a LowRankFun, or nothing if the value is none. */
export function lowRankExpansion(value: unknown): Expansion | undefined {
  const f = isFunction(value) ? FACTORED.get(value) : undefined;
  return f && expanded(f);
}

/** Takes rows of coefficients to those of an orthonormal basis, with power 1, or back, with power -1. */
function orthonormalised({ domain }: AxisSpace, rows: NdArray, power: 1 | -1): NdArray {
  if (domain.isPeriodic)
    return scaleColumns(
      rows,
      tabulate(rows.shape[1], (k) => (domain.length / (k === 0 ? 1 : 2)) ** (power / 2)),
    );
  const legendre = { beta: 0, alpha: 0, size: (k: number) => Math.sqrt((2 * k + 1) / domain.length) };
  return power === 1
    ? convertJacobi(CHEBYSHEV_BASIS, legendre, rows, 1)
    : convertJacobi(legendre, CHEBYSHEV_BASIS, rows, 1);
}

function singularExpansion(f: Factored): { values: Float64Array; factors: Expansion[][] } {
  const { axes } = f.space;
  const { values, x, y } = singularTerms(
    orthonormalised(axes[0], f.x, 1),
    orthonormalised(axes[1], f.y, 1),
    0,
  );
  const g = { space: f.space, x: orthonormalised(axes[0], x, -1), y: orthonormalised(axes[1], y, -1) };
  return { values, factors: [0, 1].map((k) => componentsOf(factorsOf(g, k))) };
}

/** The function of the other axis whose weight on each term is taken from axis k. */
function collapsed(f: Factored, k: number, weights: NdArray): Fun<Scalar> {
  const { axes, names } = f.space;
  const coefficients = multiply(transpose(k === 0 ? f.y : f.x), reshape(weights, [weights.re.length]));
  return toFun(trim({ space: spaceOf([axes[1 - k]], [names[1 - k]]), coefficients }));
}

/** Something with values on grids, and the most coefficients that it has along an axis. */
interface Operand {
  readonly space: Space;
  readonly onGrid: Source["onGrid"];
  readonly length: number;
}

function operandOf(value: unknown): Operand | undefined {
  const [f, g] = [isFunction(value) ? FACTORED.get(value) : undefined, expansionOf(value)];
  if (f)
    return {
      space: f.space,
      onGrid: (grids) => gridValues(f, grids),
      length: Math.max(f.x.shape[1], f.y.shape[1]),
    };
  if (g && (g.space.valueShape.length > 0 || g.space.axes.some((axis) => axis.pieces.length > 1)))
    refuse("An operand of a LowRankFun", "scalar and without breakpoints", String(g.space));
  return (
    g && { space: g.space, onGrid: (grids) => valuesOnGrid(g, grids), length: Math.max(...lengthsOf(g)) }
  );
}

function combine(operation: Pointwise, self: unknown, other: unknown): LowRankFun<Scalar> {
  const a = operandOf(self) as Operand;
  const b =
    operandOf(isScalar(other) ? toFun(toExpansion(other, a.space)) : other) ??
    refuse("An operand", "a LowRankFun, a Fun or a number", other);
  checkSameDomain(a.space, b.space);
  const axes = a.space.axes.map((axis, k) =>
    b.space.axes[k].domain.isPeriodic ? axis : aperiodicAxis(axis.domain),
  );
  const onGrid: Source["onGrid"] = (grids) => apply(operation, a.onGrid(grids), b.onGrid(grids));
  // A sum may cancel, and keeps the rounding errors of its terms.
  const least = Math.max(a.length, b.length);
  const scale =
    operation === BINARY.mul || operation === BINARY.div
      ? 0
      : 16 * largest(a.onGrid(axes.map((axis) => axis.points(Math.min(least, 256)))));
  return wrap(
    crossApproximate(
      { name: `The result of ${operation.name}`, onGrid },
      withAxes(a.space, axes),
      { scale },
      least,
    ),
  );
}

function evaluate(f: Factored, xs: unknown, ys: unknown): NdArray {
  if (!isList(xs) || !isList(ys) || xs.length !== ys.length)
    refuse("Points", "two arrays of one length", [xs, ys]);
  if (xs.length === 0) return zeros([0], f.x.im !== null);
  const [a, b] = [xs, ys].map((points, k) => factorValues(f, k, points as ArrayLike<number>));
  return contract(vector(tabulate(a.shape[0], () => 1)), apply(BINARY.mul, a, b), 0);
}

function differentiated(f: Factored, orders: unknown): Factored {
  if (!isList(orders) || orders.length !== 2)
    refuse("The order of a derivative", "an array of 2 integers", orders);
  const [x, y] = [0, 1].map(
    (k) =>
      differentiate(factorsOf(f, k), [checkInteger("The order of a derivative", orders[k], 0, LIMITS.order)])
        .coefficients,
  );
  return { space: f.space, x, y };
}

const SUBTRACT: Pointwise = { name: "-", real: (a, b) => a - b, complex: sub };

function wrap(f: Factored): LowRankFun<Scalar> {
  const { space } = f;
  const rank = largest(f.x) === 0 || largest(f.y) === 0 ? 0 : f.x.shape[0];
  const full = (): Fun<Scalar, number[]> => toFun(trim(expanded(f)));
  const toString = (): string => `LowRankFun(${String(space)}, rank ${rank})`;
  const self: object = Object.assign((x: number, y: number) => entryAt(evaluate(f, [x], [y]), 0), {
    space,
    domain: space.domain,
    rank,
    terms() {
      const { values, factors } = singularExpansion(f);
      return Array.from(values.subarray(0, rank), (value, k) => ({
        value,
        x: toFun(factors[0][k]),
        y: toFun(factors[1][k]),
      }));
    },
    evaluate: (xs: unknown, ys: unknown) => toNumbers(evaluate(f, xs, ys)),
    add: (other: unknown) => combine(BINARY.add, self, other),
    sub: (other: unknown) => combine(SUBTRACT, self, other),
    mul: (other: unknown) => combine(BINARY.mul, self, other),
    div: (other: unknown) => combine(BINARY.div, self, other),
    neg: () => wrap({ ...f, x: scaled(f.x, -1) }),
    derivative: (orders: unknown) => wrap(differentiated(f, orders)),
    integral(axis?: unknown, from?: number, to?: number) {
      if (from !== undefined || to !== undefined)
        return full().integral(axis as Axis, from as number, to as number);
      const k = axis === undefined ? 0 : axisIndex(space, axis);
      const partial = collapsed(f, k, integrate(factorsOf(f, k)));
      return axis === undefined ? partial.integral() : partial;
    },
    slice(axis: unknown, at: number) {
      const k = axisIndex(space, axis);
      return collapsed(f, k, factorValues(f, k, [at]));
    },
    norm: (p?: number) => ((p ?? 2) === 2 ? norm(vector(singularExpansion(f).values)) : full().norm(p)),
    maximum: (within: Part) => full().maximum(within),
    minimum: (within: Part) => full().minimum(within),
    toFun: full,
    toString,
    [INSPECT]: toString,
  });
  refuseSurplus(self, {});
  FACTORED.set(self, f);
  return Object.freeze(self) as LowRankFun<Scalar>;
}

/**
 * Approximates a function or Fun of two variables, by default on the square, as a sum of products. The factors
 * are Fourier series along a periodic axis, and Chebyshev series along any other.
 */
export function LowRankFun<V extends Scalar>(
  f: (x: number, y: number) => V,
  where?: SpaceLike,
  options: Pick<FunOptions, "tolerance" | "maxLength" | "scale"> = {},
): LowRankFun<Widened<V> & Scalar> {
  checkOptions("LowRankFun", options, ["tolerance", "maxLength", "scale"]);
  if (options.tolerance !== undefined) checkTolerance(options.tolerance);
  if (options.maxLength !== undefined) checkInteger("maxLength", options.maxLength, 1);
  if (options.scale !== undefined) checkPositive("scale", options.scale);
  if (!isFunction(f)) refuse("The first argument of LowRankFun", "a function", f);
  const operand = operandOf(f);
  const given = toSpace(where ?? operand?.space ?? TensorSpace([-1, 1], [-1, 1]));
  const domains = given.axes.map((axis) => axis.domain);
  if (
    domains.length !== 2 ||
    given.valueShape.length > 0 ||
    domains.some((d) => !d.isBounded || d.contour || d.pieces.length > 1)
  )
    refuse("The space of a LowRankFun", "on a rectangle without breakpoints", String(given));
  if (operand && operand.space.axes.length !== 2)
    refuse("The first argument of LowRankFun", "of two variables", String(operand.space));
  const name = "The function";
  const onGrid = operand?.onGrid ?? ((grids: readonly Float64Array[]) => sampleFunction(name, f, [], grids));
  const factored = crossApproximate(
    { name, onGrid },
    withAxes(given, domains.map(naturalAxis)),
    options,
    operand?.length,
  );
  return wrap(factored) as LowRankFun<Widened<V> & Scalar>;
}
