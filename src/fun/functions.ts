/** Elementary functions of numbers and of Funs. A real argument never gives a complex result. */
import { checkSurplus, refuse } from "../core/checks.js";
import { format, isScalar } from "../core/complex.js";
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { entryAt, firstNonFinite } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import { toNdArray } from "../core/values.js";
import type { Value } from "../core/values.js";
import type { Coordinates } from "../spaces/space.js";
import { partsOf, toCurvedFun } from "./curved/object.js";
import type { CurvedFun } from "./curved/types.js";
import { applyChecked } from "./elementary.js";
import type { Widened } from "./fun.js";
import { expansionOf, toExpansion, toFun } from "./object.js";
import type { Fun, Operand, Scalar, WithScalar } from "./types.js";

/** A function of a number or of a Fun, whose result is of the same kind. */
export interface Elementary {
  (f: CurvedFun): CurvedFun;
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<V, P>;
  <V extends Scalar>(x: V): Widened<V>;
}

/** A function of a number or of a Fun, whose result is real. */
export interface RealValued {
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<WithScalar<V, number>, P>;
  (x: Scalar): number;
}

/** A function of a real number or Fun, whose values are whole numbers. */
export interface Stepped {
  <V extends Value, P extends Coordinates>(f: Fun<V, P>): Fun<V, P>;
  (x: number): number;
}

/** A function of two real numbers or Funs. */
export interface Binary {
  (a: number, b: number): number;
  <P extends Coordinates>(a: Operand<number, P>, b: Operand<number, P>): Fun<number, P>;
}

/** Makes a scalar function take Funs as well. The caller states its overloads as F. */
export function lift<F>(f: Pointwise, arity = 1): F {
  const lifted = (...given: readonly unknown[]): unknown => {
    const args = Array.from({ length: arity }, (_, k) => given[k]);
    // Array.from passes an index alone, which cannot be told from a surplus argument.
    if (!(arity === 1 && given.length === 2 && Number.isInteger(given[1])))
      checkSurplus(f.name, given, arity);
    const space = args.map(expansionOf).find((operand) => operand !== undefined)?.space;
    if (space) return toFun(applyChecked(f, ...args.map((arg) => toExpansion(arg, space))));
    const curved = arity === 1 ? partsOf(args[0]) : undefined;
    if (curved) return toCurvedFun(curved).map(f.real);
    const what = `The argument of ${f.name}`;
    const numbers = args.map((arg) => (isScalar(arg) ? arg : refuse(what, "a Fun or a number", arg)));
    const value = apply(f, ...numbers.map((x) => toNdArray(what, x)));
    if (firstNonFinite(value) < 0) return entryAt(value, 0);
    return fail(
      "non-finite",
      `${f.name}(${numbers.map((x) => format(x)).join(", ")}) has no finite value of its argument's kind.`,
    );
  };
  return lifted as F;
}

/** The exponential. */
export const exp: Elementary = lift(ELEMENTARY.exp);
/** The natural logarithm. */
export const log: Elementary = lift(ELEMENTARY.log);
/** The square root. */
export const sqrt: Elementary = lift(ELEMENTARY.sqrt);
/** The sine. */
export const sin: Elementary = lift(ELEMENTARY.sin);
/** The cosine. */
export const cos: Elementary = lift(ELEMENTARY.cos);
/** The tangent. */
export const tan: Elementary = lift(ELEMENTARY.tan);
/** The hyperbolic sine. */
export const sinh: Elementary = lift(ELEMENTARY.sinh);
/** The hyperbolic cosine. */
export const cosh: Elementary = lift(ELEMENTARY.cosh);
/** The hyperbolic tangent. */
export const tanh: Elementary = lift(ELEMENTARY.tanh);
/** The inverse sine. */
export const asin: Elementary = lift(ELEMENTARY.asin);
/** The inverse cosine. */
export const acos: Elementary = lift(ELEMENTARY.acos);
/** The inverse tangent. */
export const atan: Elementary = lift(ELEMENTARY.atan);
/** The inverse hyperbolic sine. */
export const asinh: Elementary = lift(ELEMENTARY.asinh);
/** The inverse hyperbolic cosine. */
export const acosh: Elementary = lift(ELEMENTARY.acosh);
/** The inverse hyperbolic tangent. */
export const atanh: Elementary = lift(ELEMENTARY.atanh);
/** The complex conjugate. */
export const conj: Elementary = lift(ELEMENTARY.conj);
/** The real part. */
export const real: RealValued = lift(ELEMENTARY.real);
/** The imaginary part. */
export const imag: RealValued = lift(ELEMENTARY.imag);
/** The absolute value. */
export const abs: RealValued = lift(ELEMENTARY.abs);
/** The sign: -1, 0 or 1. */
export const sign: Stepped = lift(ELEMENTARY.sign);
/** The greatest whole number that is no greater. */
export const floor: Stepped = lift(ELEMENTARY.floor);
/** The least whole number that is no less. */
export const ceil: Stepped = lift(ELEMENTARY.ceil);
/** The nearest whole number. */
export const round: Stepped = lift(ELEMENTARY.round);
/** The greater of two values, at each point. */
export const max: Binary = lift(BINARY.max, 2);
/** The lesser of two values, at each point. */
export const min: Binary = lift(BINARY.min, 2);
