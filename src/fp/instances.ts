/** fp-ts instances. The algebraic laws hold up to rounding, as they do for numbers. */
import type { Eq } from "fp-ts/lib/Eq.js";
import type { Group } from "fp-ts/lib/Group.js";
import type { Monoid } from "fp-ts/lib/Monoid.js";
import type { Ring } from "fp-ts/lib/Ring.js";
import type { Show } from "fp-ts/lib/Show.js";
import { refuse } from "../core/checks.js";
import { sameShape } from "../core/ndarray.js";
import type { Value } from "../core/values.js";
import { trim } from "../fun/expansion.js";
import { Fun } from "../fun/fun.js";
import type { PointOf } from "../fun/fun.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Scalar } from "../fun/types.js";
import { IdentityMap } from "../maps/affine.js";
import type { FunctionMap } from "../maps/types.js";
import { Multiplication } from "../operators/library.js";
import type { Operator } from "../operators/types.js";
import type { Coordinates } from "../spaces/space.js";
import type { SpaceLike } from "../spaces/tensor.js";

/**
 * A commutative group A on which numbers S act, so that
 * scale(1, a) = a, scale(s·t, a) = scale(s, scale(t, a)), and scale distributes over both kinds of sum.
 */
export interface Module<S, A> extends Group<A> {
  readonly scale: (factor: S, a: A) => A;
}

/** Funs are equal if they have the same space and the same coefficients, trailing zeros apart. This is exact, so it is transitive. */
export const FunEq: Eq<Fun<Value, Coordinates>> = {
  equals(first, second) {
    const [f, g] = [first, second].map((fun) => trim(expansionOf(fun) ?? refuse("An operand", "a Fun", fun)));
    const [a, b] = [f.coefficients, g.coefficients];
    return (
      String(f.space) === String(g.space) &&
      sameShape(a.shape, b.shape) &&
      a.re.every((re, k) => re === b.re[k] && (a.im?.[k] ?? 0) === (b.im?.[k] ?? 0))
    );
  },
};

/** A Fun as its space and its first coefficients. Equal Funs are shown alike. */
export const FunShow: Show<Fun<Value, Coordinates>> = {
  show(fun) {
    const { space, coefficients } = trim(expansionOf(fun) ?? refuse("An operand", "a Fun", fun));
    const im = coefficients.im?.some((part) => part !== 0) ? coefficients.im : null;
    return String(toFun({ space, coefficients: { ...coefficients, im } }));
  },
};

/** The commutative ring of scalar Funs on the domain of a space. A Fun on another domain makes it throw. */
export function getRing<V extends Scalar = number, S extends SpaceLike = readonly number[]>(
  space: S,
): Ring<Fun<V, PointOf<S>>>;
export function getRing(space: SpaceLike): unknown {
  return {
    zero: Fun(0, space),
    one: Fun(1, space),
    add: (f, g) => f.add(g),
    sub: (f, g) => f.sub(g),
    mul: (f, g) => f.mul(g),
  } satisfies Ring<Fun<number, number[]>>;
}

/** Scalar Funs on the domain of a space, as a module over their own kind of number. */
export function getModule<V extends Scalar = number, S extends SpaceLike = readonly number[]>(
  space: S,
): Module<V, Fun<V, PointOf<S>>>;
export function getModule(space: SpaceLike): unknown {
  return {
    empty: Fun(0, space),
    concat: (f, g) => f.add(g),
    inverse: (f) => f.neg(),
    scale: (factor, f) => f.mul(factor),
  } satisfies Module<number, Fun<number, number[]>>;
}

/** Maps of numbers, or of vectors of some length, under composition: `concat(f, g)` is f after g. */
export function getMapMonoid<X extends Scalar = number>(): Monoid<FunctionMap<X, X>>;
export function getMapMonoid(dimension: number): Monoid<FunctionMap<readonly number[], readonly number[]>>;
export function getMapMonoid(dimension?: number): unknown {
  const empty: unknown = dimension === undefined ? IdentityMap() : IdentityMap(dimension);
  return { empty, concat: (f: FunctionMap, g: FunctionMap) => f.compose(g) };
}

/** Operators under composition: `concat(A, B)` is A after B. */
export function getOperatorMonoid<V extends Scalar = number>(): Monoid<Operator<V>>;
export function getOperatorMonoid(): Monoid<Operator> {
  return { empty: Multiplication(1), concat: (a, b) => a.mul(b) };
}
