/** The functions that the equation language has of its own. */
import { checkInteger } from "../core/checks.js";
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { constantOf } from "./graph.js";
import type { Graph } from "./graph.js";
import * as T from "./tensors.js";
import type { Tensor } from "./tensors.js";

/** An argument, which the function that receives it reads in one of two ways. */
export interface Given {
  readonly value: () => Tensor;
  /** Its place among the names that it may be, with or without quotes. */
  readonly among: (noun: string, names: readonly string[]) => number;
}

export interface Builtin {
  /** The fewest and the most arguments. */
  readonly arity: readonly [number, number];
  readonly apply: (g: Graph, ...args: Given[]) => Tensor;
}

export const unary = (apply: (g: Graph, a: Tensor) => Tensor): Builtin => ({
  arity: [1, 1],
  apply: (g, a) => apply(g, a.value()),
});

const pointwise = (f: Pointwise, arity: number): Builtin => ({
  arity: [arity, arity],
  apply: (g, ...args) => T.scalar(g.call(f, ...args.map((arg) => T.asScalar(f.name, arg.value())))),
});

function wholeNumber(what: string, given: Given, most: number): number {
  const value = constantOf(T.asScalar(what, given.value()));
  return value?.im === 0
    ? checkInteger(what, value.re, 0, most)
    : fail("parse", `${what} must be a real constant.`);
}

/** Which index of a tensor an operator acts on, counting from 0. */
const indexOf = (a: Tensor, given: Given | undefined, otherwise = 0): number =>
  given ? wholeNumber("An index", given, Math.max(0, a.shape.length - 1)) : otherwise;

/** An operator on the first index, made to act on any. */
export const onIndex = (apply: (g: Graph, a: Tensor, index: number) => Tensor): Builtin => ({
  arity: [1, 2],
  apply(g, given, index?: Given) {
    const a = given.value();
    return apply(g, a, indexOf(a, index));
  },
});

const transpose: Builtin = {
  arity: [1, 3],
  apply(_, given, first?: Given, second?: Given) {
    const a = given.value();
    T.demand(a.shape.length > 1, "transpose", "a tensor", a);
    return T.exchange(a, indexOf(a, first), indexOf(a, second, 1));
  },
};

const component: Builtin = {
  arity: [2, 3],
  apply(g, given, direction, index?: Given) {
    const a = given.value();
    const along = T.unitVector(g, direction.among("directions", g.components));
    const at = indexOf(a, index);
    T.demand(
      a.shape[at] === g.components.length,
      "component",
      `an index of length ${g.components.length}`,
      a,
    );
    return T.dot(g, along, T.toFront(a, at));
  },
};

const integral = (isAverage: boolean): Builtin => ({
  arity: [1, 4],
  apply(g, integrand, ...rest) {
    const named = rest.map((given) => given.among("axes", g.space.names));
    const axes = named.length > 0 ? [...new Set(named)] : g.space.axes.map((_, axis) => axis);
    const weight = (axis: number): number => (isAverage ? 1 / g.measure(axis) : 1);
    return T.map(integrand.value(), (node) =>
      axes.reduce((sum, axis) => g.scale(weight(axis), g.integral(axis, sum)), node),
    );
  },
});

const noise = (isWhite: boolean): Builtin => ({
  arity: [1, 1],
  apply: (g, seed) => T.scalar(g.noise(wholeNumber("A seed", seed, Number.MAX_SAFE_INTEGER), isWhite)),
});

export const BUILTINS: readonly (readonly [string, Builtin])[] = [
  ...Object.values(ELEMENTARY).map((f) => [f.name, pointwise(f, 1)] as const),
  ...[ELEMENTARY.conj, ELEMENTARY.real, ELEMENTARY.imag].map(
    (f) => [f.name, unary((g, a) => T.map(a, (node) => g.call(f, node)))] as const,
  ),
  ...[BINARY.max, BINARY.min, BINARY.atan2].map((f) => [f.name, pointwise(f, 2)] as const),
  ["dt", unary((g, a) => T.map(a, (node) => g.rate(node)))],
  ["grad", unary(T.gradient)],
  ["div", onIndex((g, a, index) => T.divergence(g, T.toFront(a, index)))],
  ["curl", unary(T.curl)],
  ["lap", unary(T.laplacian)],
  ["skew", onIndex((g, a, index) => T.exchange(T.skew(g, T.exchange(a, 0, index)), 0, index))],
  ["trace", unary(T.trace)],
  ["transpose", transpose],
  ["component", component],
  ["cross", { arity: [2, 2], apply: (g, a, b) => T.cross(g, a.value(), b.value()) }],
  ["integ", integral(false)],
  ["ave", integral(true)],
  ["noise", noise(false)],
  ["whitenoise", noise(true)],
];
