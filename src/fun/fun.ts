/** The ways to make a Fun. */
import { checkInteger, checkOptions, checkPositive, checkTolerance, isList, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import { reshape, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray } from "../core/values.js";
import type { ComplexArray, Value } from "../core/values.js";
import { counted } from "../core/wording.js";
import type { IntervalLike } from "../domains/interval.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { TensorSpace, toAxis, toSpace, withAxes, withValueShape } from "../spaces/tensor.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { approximate, interpolate } from "./construct.js";
import type { FunOptions } from "./construct.js";
import { convert } from "./conversion.js";
import { identityOn } from "./identity.js";
import { interpolant, trim } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { expansionOf, toExpansion, toFun } from "./object.js";
import { isFunction, probeShape, sampleFunction } from "./sampling.js";
import type * as Types from "./types.js";
import type { Scalar, WithScalar } from "./types.js";

export type Fun<V extends Value = number, P extends Coordinates = number> = Types.Fun<V, P>;

/** The type of the points of a space or domain. */
export type PointOf<S> = S extends Space<number> | IntervalLike ? number : number[];

/** A value with literal types widened, so that `() => 1` makes a Fun of numbers. */
export type Widened<V> = (V extends number
  ? number
  : V extends Scalar
    ? V
    : WithScalar<V, Types.ScalarOf<V>>) &
  Value;

/** Numbers as users may give them: a list, nested lists, or real and imaginary parts. */
export type Numbers = ArrayLike<Value> | ComplexArray;

/** The kind of number in an array of them. */
export type EntryOf<A> = A extends ComplexArray
  ? Exclude<Scalar, number>
  : A extends ArrayLike<infer E>
    ? Types.ScalarOf<E>
    : never;

export interface FunConstructor {
  /** Approximates a function of one variable, by default on [-1, 1], to machine precision. */
  <V extends Value>(
    f: ((x: number) => V) | (V & Scalar),
    space?: AxisLike,
    options?: FunOptions,
  ): Fun<Widened<V>>;
  /** Approximates a function of several variables, by default on the square or cube. */
  <V extends Value>(
    f: ((...point: number[]) => V) | (V & Scalar),
    space?: SpaceLike,
    options?: FunOptions,
  ): Fun<Widened<V>, number[]>;
  /** The function x ↦ x. */
  identity(space?: AxisLike): Fun;
  /** The Fun with the given coefficients. For several axes give nested arrays, or a row-major array and its shape. */
  fromCoefficients<S extends SpaceLike, A extends Numbers>(
    space: S,
    coefficients: A,
    options?: { readonly shape?: readonly number[] },
  ): Fun<EntryOf<A>, PointOf<S>>;
  /** The Fun through values at `space.points`, laid out as for `fromCoefficients`. */
  fromValues<S extends SpaceLike, A extends Numbers>(
    space: S,
    values: A,
    options?: { readonly shape?: readonly number[] },
  ): Fun<EntryOf<A>, PointOf<S>>;
}

function checkFunOptions(options: FunOptions): void {
  checkOptions("Fun", options, ["length", "tolerance", "maxLength", "scale"]);
  if (options.tolerance !== undefined) checkTolerance(options.tolerance);
  if (options.maxLength !== undefined) checkInteger("maxLength", options.maxLength, 1);
  if (options.scale !== undefined) checkPositive("scale", options.scale);
}

function fixedLengths(length: unknown, { axes }: Space): number[] {
  const lengths = isList(length) ? Array.from(length) : axes.map(() => length);
  if (lengths.length !== axes.length)
    refuse("length", `a number, or ${counted(axes.length, "number")}`, length);
  return lengths.map((n) => checkInteger("length", n, 1));
}

/** Where no space is given: a Fun's own, or else one axis [-1, 1] for each parameter that the function declares. */
function defaultSpace(f: unknown): Space {
  const arity = isFunction(f) ? Math.min(3, Math.max(1, f.length)) : 1;
  return expansionOf(f)?.space ?? TensorSpace(...Array.from({ length: arity }, () => [-1, 1]));
}

function build(given: unknown, where: unknown, options: FunOptions): Expansion {
  checkFunOptions(options);
  const base = where === undefined ? defaultSpace(given) : toSpace(where);
  if (isScalar(given) && options.length === undefined) return toExpansion(given, base);
  const f = isScalar(given) ? (): Value => given : given;
  if (!isFunction(f)) refuse("The first argument of Fun", "a function or a number", f);
  const space = withValueShape(base, probeShape(f, base));
  const name = "The function";
  const source = {
    name,
    onGrid: (grids: readonly Float64Array[]) => sampleFunction(name, f, space.valueShape, grids),
  };
  if (options.length === undefined) return trim(approximate(source, space, options));
  return interpolate(source, space, fixedLengths(options.length, space));
}

/** A user's array with one axis for each of a space's, after those of its values. */
function arrayFor(
  what: string,
  space: Space,
  data: unknown,
  options: { readonly shape?: readonly number[] },
): NdArray {
  checkOptions("Fun", options, ["shape"]);
  const array = toNdArray(what, data);
  const shape =
    options.shape ??
    (typeof data === "object" && data !== null && "shape" in data ? data.shape : array.shape);
  const lengths = isList(shape) ? Array.from(shape, (n) => checkInteger("A length in shape", n, 1)) : [];
  const rank = space.valueShape.length + space.axes.length;
  if (
    lengths.length !== rank ||
    sizeOf(lengths) !== array.re.length ||
    space.valueShape.some((n, k) => n !== lengths[k])
  ) {
    refuse(
      `The shape of the ${what.toLowerCase()}`,
      `${counted(rank, "length")} with product ${array.re.length}`,
      shape,
    );
  }
  return reshape(array, lengths);
}

/** Makes Funs: immutable functions that are held to machine precision as coefficients in a space. */
export const Fun: FunConstructor = Object.freeze(
  Object.assign(
    <V extends Value, P extends Coordinates>(
      f: unknown,
      space?: unknown,
      options: FunOptions = {},
    ): Fun<V, P> => toFun(build(f, space, options)),
    {
      identity(where: AxisLike = [-1, 1]): Fun {
        const [given, axis] = [toSpace(where), toAxis("The space of Fun.identity", where)];
        const x = identityOn(axis.domain);
        const isHeld = axis.domain.contour
          ? axis.domain.isBounded
          : !axis.domain.isPeriodic && (axis.domain.isBounded || axis.grows);
        const { space, coefficients } = isHeld ? convert(x, axis) : x;
        return toFun({ space: withAxes(given, space.axes), coefficients });
      },
      fromCoefficients<V extends Value, P extends Coordinates>(
        where: unknown,
        data: unknown,
        options = {},
      ): Fun<V, P> {
        const space = toSpace(where);
        return toFun({ space, coefficients: arrayFor("Coefficients", space, data, options) });
      },
      fromValues<V extends Value, P extends Coordinates>(
        where: unknown,
        data: unknown,
        options = {},
      ): Fun<V, P> {
        const space = toSpace(where);
        return toFun(interpolant(space, arrayFor("Values", space, data, options)));
      },
    },
  ),
);
