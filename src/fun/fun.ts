/** The ways to make a Fun. */
import { checkInteger, checkOptions, checkSurplus, isList, isRecord, refuse } from "../core/checks.js";
import { isScalar } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { reshape, sameShape, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { shapeOfValue, toNdArray } from "../core/values.js";
import type { ComplexArray, Value } from "../core/values.js";
import { counted, describe } from "../core/wording.js";
import type { IntervalLike } from "../domains/interval.js";
import { UnionDomain } from "../domains/product.js";
import type { Contour } from "../domains/types.js";
import { isCurved } from "../spaces/curved/space.js";
import type { CurvedPoint, CurvedSpace } from "../spaces/curved/space.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { isSpace, TensorSpace, toSpace, withValueShape } from "../spaces/tensor.js";
import type { AxisLike, SpaceLike } from "../spaces/tensor.js";
import { gather } from "./algebra.js";
import { fit } from "./approximation/fit.js";
import type { FitOptions } from "./approximation/fit.js";
import { interpolateData } from "./approximation/splines.js";
import type { InterpolationOptions } from "./approximation/splines.js";
import { checkFunOptions, fromPieces, fromSource, identityIn } from "./building.js";
import type { FunOptions } from "./construct.js";
import { convert } from "./conversion.js";
import { curvedFun } from "./curved/construct.js";
import type { CurvedFun } from "./curved/types.js";
import { alongAxes, canonicalSpace, fitted, interpolant } from "./expansion.js";
import type { Expansion } from "./expansion.js";
import { inheriting } from "./formula.js";
import { accuracyOf, noiseOf, withNoise } from "./noise.js";
import { expansionOf, toExpansion, toFun } from "./object.js";
import { isFunction, ofParameters, probeShape, sampleFunction } from "./sampling.js";
import type * as Types from "./types.js";
import type { Operand, Scalar, WithScalar } from "./types.js";

/** An immutable function, held as coefficients in a space. */
export type Fun<V extends Value = number, P extends Coordinates = number> = Types.Fun<V, P>;

/** The type of the points of a space or domain. */
export type PointOf<S> = S extends Space<number> | IntervalLike
  ? number
  : S extends CurvedSpace
    ? CurvedPoint
    : number[];

/** A value with literal types widened, so that `() => 1` makes a Fun of numbers. */
export type Widened<V> = Extract<
  V extends number ? number : V extends Scalar ? V : WithScalar<V, Types.ScalarOf<V>>,
  Value
>;

/** Numbers as users may give them: a list, nested lists, or real and imaginary parts. */
export type Numbers = ArrayLike<Value> | ComplexArray;

/** The kind of number in an array of them. */
export type EntryOf<A> = A extends ComplexArray
  ? Exclude<Scalar, number>
  : A extends ArrayLike<infer E>
    ? Types.ScalarOf<E>
    : never;

/** Text of the equation language, or an `Expression`. */
type Text = string | { equals(right: 0): string };

/** The ways to make a Fun. */
export interface FunConstructor {
  /** Approximates a scalar, vector or tensor field on a curved space. */
  <V extends Value>(
    f: ((...point: number[]) => V) | (V & Scalar),
    space: CurvedSpace,
    options?: FunOptions,
  ): CurvedFun<Widened<V>>;
  /** Approximates a function of the points of a contour. */
  <V extends Value>(f: (z: Complex) => V, contour: Contour, options?: FunOptions): Fun<Widened<V>>;
  /** Approximates a function of one variable, by default on [-1, 1], to machine precision. */
  <V extends Value>(
    f: ((x: number) => V) | (V & Scalar),
    space?: AxisLike,
    options?: FunOptions,
  ): Fun<Widened<V>>;
  /** Approximates a function of a complex variable in a space on a contour. */
  <V extends Value>(f: (z: Complex) => V, space: Space<number>, options?: FunOptions): Fun<Widened<V>>;
  /** Approximates a function of several variables, by default on the square or cube. */
  <V extends Value>(
    f: ((...point: number[]) => V) | (V & Scalar),
    space?: SpaceLike,
    options?: FunOptions,
  ): Fun<Widened<V>, number[]>;
  /** Approximates an expression of the equation language in x. On a domain, its kinks and singularities are found. */
  <V extends Value = number>(text: Text, space?: AxisLike, options?: FunOptions): Fun<V>;
  /** The same on a curved space. */
  <V extends Value = number>(text: Text, space: CurvedSpace, options?: FunOptions): CurvedFun<V>;
  /** The same in the names of several axes. */
  <V extends Value = number>(text: Text, space: SpaceLike, options?: FunOptions): Fun<V, number[]>;
  /** Approximates a function on a union of segments and arcs, which are run through in turn. */
  <V extends Value>(f: (z: Complex) => V, path: UnionDomain, options?: FunOptions): Fun<Widened<V>>;
  /** The function x ↦ x. */
  identity(path: UnionDomain): Fun<Complex>;
  identity(contour: Contour): Fun<Complex>;
  identity(space?: AxisLike): Fun;
  /** The vector or matrix with some Funs and numbers as its entries. */
  array<V extends Scalar = number, P extends Coordinates = number>(
    rows: readonly (readonly Operand<V, P>[])[],
  ): Fun<Widened<V>[][], P>;
  array<V extends Scalar = number, P extends Coordinates = number>(
    entries: readonly Operand<V, P>[],
  ): Fun<Widened<V>[], P>;
  /** The Fun that is each of some others on its own interval. They must ascend, unless they are contours. */
  piecewise<V extends Value>(pieces: readonly Fun<V>[]): Fun<V>;
  /** The Fun nearest, in least squares, to values at any points. By default its domain is their span. */
  fit<A extends Numbers>(
    xs: ArrayLike<number>,
    ys: A,
    space?: AxisLike,
    options?: FitOptions,
  ): Fun<EntryOf<A>>;
  /** The same in several variables, with the points as one array for each coordinate. */
  fit<A extends Numbers>(
    xs: readonly ArrayLike<number>[],
    ys: A,
    space?: SpaceLike,
    options?: FitOptions,
  ): Fun<EntryOf<A>, number[]>;
  /** The piecewise cubic or linear Fun through values at distinct points. */
  interpolate<A extends Numbers>(
    xs: ArrayLike<number>,
    ys: A,
    options?: InterpolationOptions,
  ): Fun<EntryOf<A>>;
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

/** Where no space is given: a Fun's own, or else one axis [-1, 1] for each parameter that the function declares. */
function defaultSpace(f: unknown): Space {
  const arity = isFunction(f) ? Math.min(3, Math.max(1, f.length)) : 1;
  return expansionOf(f)?.space ?? TensorSpace(...Array.from({ length: arity }, () => [-1, 1]));
}

function build(given: unknown, where: unknown, options: FunOptions): Expansion {
  const base = where === undefined ? defaultSpace(given) : toSpace(where);
  const known = isScalar(given) ? toExpansion(given, base) : undefined;
  if (known && options.length === undefined) return convert(known, base);
  const pointwise = isScalar(given) ? (): Value => given : given;
  if (!isFunction(pointwise)) refuse("The first argument of Fun", "a function or a number", pointwise);
  const f = ofParameters(pointwise, base);
  const space = withValueShape(base, probeShape(f, base));
  if (base.valueShape.length > 0 && !sameShape(base.valueShape, space.valueShape))
    fail(
      "incompatible",
      `The function's values have the shape ${describe(space.valueShape)}, which is not that of ${String(base)}.`,
    );
  const name = "The function";
  const source = {
    name,
    onGrid: (grids: readonly Float64Array[]) => sampleFunction(name, f, space.valueShape, grids),
  };
  const [result, fun] = [fromSource(source, space, isSpace(where), options), expansionOf(given)];
  if (!fun || options.length !== undefined) return result;
  return inheriting(fun, withNoise(result, Math.max(noiseOf(result), accuracyOf(fun).noise)));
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
  space.axes.forEach(({ dimension }, k) => {
    if (lengths[space.valueShape.length + k] > dimension)
      refuse(`The number of ${what.toLowerCase()}`, `at most ${dimension}`, shape);
  });
  return reshape(array, lengths);
}

/** A user's nested lists of Funs and numbers as one array-valued expansion. */
function arrayOf(entries: unknown): Expansion {
  const shape = shapeOfValue(entries);
  const flatten = (list: unknown, depth: number): unknown[] => {
    if (depth === shape.length) return [list];
    if (!isList(list) || list.length !== shape[depth])
      refuse("The entries of Fun.array", "rectangular", entries);
    return Array.from(list).flatMap((item) => flatten(item, depth + 1));
  };
  const flat = flatten(entries, 0);
  const first = flat.map(expansionOf).find((f) => f !== undefined);
  if (!first || shape.length === 0)
    refuse("The entries of Fun.array", "a list with at least one Fun", entries);
  const scalars = flat.map((entry) => toExpansion(entry, first.space));
  if (scalars.some((f) => f.space.valueShape.length > 0))
    refuse("The entries of Fun.array", "scalar Funs or numbers", entries);
  return gather(shape, scalars);
}

/** Makes a Fun of a first argument that is no function or number. Text needs the parser, which is of a later layer. */
type Reader = (given: unknown, where: unknown, options: FunOptions) => unknown;

export const funConstructor = (read: Reader): FunConstructor =>
  Object.freeze(
    Object.assign(
      <V extends Value, P extends Coordinates>(
        f: unknown,
        space?: unknown,
        options: FunOptions = {},
        ...surplus: unknown[]
      ): Fun<V, P> & CurvedFun<V> => {
        checkSurplus("Fun", [f, space, options, ...surplus], 3);
        const isPlain = isFunction(f) || isScalar(f) || !isRecord(options);
        if (isPlain) checkFunOptions(options);
        const made = !isPlain
          ? read(f, space, options)
          : isCurved(space)
            ? curvedFun(f, space, options)
            : toFun(build(f, space, options));
        return made as Fun<V, P> & CurvedFun<V>;
      },
      {
        array: <V extends Value, P extends Coordinates>(entries: unknown): Fun<V, P> =>
          toFun(arrayOf(entries)),
        fit: <V extends Value, P extends Coordinates>(
          xs: unknown,
          ys: unknown,
          where?: unknown,
          options?: FitOptions,
        ): Fun<V, P> => toFun(fit(xs, ys, where, options)),
        interpolate: <V extends Value>(xs: unknown, ys: unknown, options?: InterpolationOptions): Fun<V> =>
          toFun(interpolateData(xs, ys, options)),
        piecewise: <V extends Value>(pieces: unknown): Fun<V> => toFun(fromPieces(pieces)),
        identity: <V extends Value>(where: unknown = [-1, 1]): Fun<V> => toFun(identityIn(where)),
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
          const { coefficients } = interpolant(
            canonicalSpace(space),
            arrayFor("Values", space, data, options),
          );
          return toFun({
            space,
            coefficients: alongAxes(space, coefficients, (c, axis, at) => fitted(axis, c, at)),
          });
        },
      },
    ),
  );

/** Makes Funs of functions and numbers, for the layers below the parser. */
export const Fun: FunConstructor = funConstructor((given) =>
  refuse("The first argument of Fun", "a function or a number", given),
);
