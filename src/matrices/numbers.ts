/** Users' vectors, blocks and matrices, and the types that follow them. */
import { Matrix } from "ml-matrix";
import { isList, isRecord, refuse } from "../core/checks.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { firstNonFinite, planesOf, reshape, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toNdArray, toNumbers } from "../core/values.js";
import type { ComplexArray } from "../core/values.js";
import type { EntryOf, Numbers } from "../fun/fun.js";
import type { ArrayOf, Scalar } from "../fun/types.js";
import { workingCopy } from "../linalg/dense/runs.js";

/** Complex if any of the kinds of number in V is. */
export type Widest<V> = [Extract<V, Complex>] extends [never] ? number : Complex;

/** What a matrix with entries V makes of an array A. */
export type Image<V extends Scalar, A> = ArrayOf<Widest<V | EntryOf<A>>>;

/** A dense matrix: nested rows, an array with a `shape`, or what `toMatrix` gives. A vector is one column. */
export type MatrixLike = Numbers | Matrix | { readonly re: Matrix; readonly im: Matrix };

/** The kind of number in a dense matrix. */
export type EntryOfMatrix<A> = A extends Matrix
  ? number
  : A extends { readonly re: Matrix }
    ? Complex
    : EntryOf<A>;

/** A dense matrix as `toMatrix` gives it. */
export type Dense<V extends Scalar> = V extends number ? Matrix : { re: Matrix; im: Matrix };

const unwrapped = (value: unknown): unknown => (Matrix.isMatrix(value) ? value.to2DArray() : value);

/** A copy of a user's array. A flat one with a `shape`, as we return them, gets its axes back. */
export function readArray(what: string, value: unknown): NdArray {
  const isPair = isRecord(value) && Matrix.isMatrix(value.re);
  const array = toNdArray(
    what,
    isPair ? { re: unwrapped(value.re), im: unwrapped(value.im) } : unwrapped(value),
  );
  if (array.shape.length === 0) refuse(what, "an array", value);
  const shape = typeof value === "object" && value !== null && "shape" in value ? value.shape : array.shape;
  const lengths = isList(shape) ? Array.from(shape, Number) : [];
  const fits =
    lengths.length > 0 &&
    lengths.every((n) => Number.isInteger(n) && n > 0) &&
    sizeOf(lengths) === array.re.length;
  return fits
    ? reshape(array, lengths)
    : refuse(`The shape of ${what.toLowerCase()}`, `lengths whose product is ${array.re.length}`, shape);
}

/** A user's vector, or block of column vectors. */
export function readBlock(what: string, value: unknown): NdArray {
  const array = readArray(what, value);
  return array.shape.length <= 2 ? array : refuse(what, "a vector or a matrix", value);
}

/** A result for a user. It is complex whenever its type says so, even if its imaginary part is zero. */
export function present(x: NdArray, isComplex: boolean): Float64Array | ComplexArray {
  if (firstNonFinite(x) >= 0) fail("non-finite", "The result is too large for floating point. Rescale it.");
  return toNumbers(isComplex && !x.im ? workingCopy(x, true) : x);
}

export function presentMatrix(a: NdArray, isComplex: boolean): Dense<Scalar> {
  const [re, im] = planesOf(workingCopy(a, isComplex)).map((plane) =>
    Matrix.from1DArray(a.shape[0], a.shape[1], plane),
  );
  return im ? { re, im } : re;
}
