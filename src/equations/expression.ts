/** Expressions as typed values. Each is its own text, so it goes wherever text does and files can record it. */
import { checkChoice, checkFinite, isRecord, refuse } from "../core/checks.js";
import { isComplex } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import type { ELEMENTARY } from "../core/elementary.js";
import { checkName, checkText, LANDMARKS, parseExpression } from "./parser.js";
import type { Syntax } from "./parser.js";
import { Formula, textOf } from "./source.js";

/** The kind of value that an expression has. A tensor has two or more indices. */
export type ValueKind = "scalar" | "vector" | "tensor";

/** The kind of an outer product, of a contraction, and of a value with one index more or fewer. */
type Outer<A, B> = A extends "scalar" ? B & ValueKind : B extends "scalar" ? A & ValueKind : "tensor";
type Inner<A, B> = A extends "vector" ? Lower<B> : B extends "vector" ? "vector" : "tensor";
type Higher<K> = K extends "scalar" ? "vector" : "tensor";
type Lower<K> = K extends "vector" ? "scalar" : "vector";

type Indexed = "vector" | "tensor";

/** An expression of some kind, or a number where that kind is scalar. */
type Operand<K extends ValueKind> = Expression<K> | (K extends "scalar" ? number | Complex : never);

/** A position along an axis. */
type Position = number | (typeof LANDMARKS)[number];

declare const KIND: unique symbol;

/** An immutable expression of the equation language, whose type says what kind of value it has. */
export interface Expression<K extends ValueKind = ValueKind> {
  readonly [KIND]: K;
  add(other: Operand<K>): Expression<K>;
  sub(other: Operand<K>): Expression<K>;
  neg(): Expression<K>;
  /** The product, which for two vectors is the outer one. */
  mul<B extends ValueKind = "scalar">(other: Expression<B> | number | Complex): Expression<Outer<K, B>>;
  div(divisor: Operand<"scalar">): Expression<K>;
  pow(this: Expression<"scalar">, exponent: Operand<"scalar">): Expression<"scalar">;
  /** Contracts the last index with the other's first. */
  dot<B extends Indexed>(this: Expression<Indexed>, other: Expression<B>): Expression<Inner<K, B>>;
  /** A vector in three dimensions. In two, state the kind: `cross<"scalar">(v)`. */
  cross<R extends "scalar" | "vector" = "vector">(
    this: Expression<"vector">,
    other: Expression<"vector">,
  ): Expression<R>;
  /** An elementary function of this, or a function among the parameters, with any further arguments. */
  apply(
    this: Expression<"scalar">,
    name: keyof typeof ELEMENTARY | (string & {}),
    ...others: Operand<"scalar">[]
  ): Expression<"scalar">;
  /** The derivative along an axis, or in time for "t". */
  derivative(axis: string): Expression<K>;
  gradient(): Expression<Higher<K>>;
  divergence(this: Expression<Indexed>): Expression<Lower<K>>;
  /** A vector in three dimensions. In two, state the kind: `curl<"scalar">()`. */
  curl<R extends "scalar" | "vector" = "vector">(this: Expression<"vector">): Expression<R>;
  laplacian(): Expression<K>;
  skew(this: Expression<Indexed>): Expression<K>;
  trace(this: Expression<"tensor">): Expression<"scalar">;
  transpose(this: Expression<"tensor">): Expression<"tensor">;
  /** The part along one direction of the first index. */
  component(this: Expression<Indexed>, direction: string): Expression<Lower<K>>;
  /** The integral along some axes, by default all. */
  integral(...axes: string[]): Expression<K>;
  /** The average along some axes, by default all. */
  average(...axes: string[]): Expression<K>;
  /** The restriction to some coordinates, as in `at({ z: 0 })`. */
  at(place: Readonly<Record<string, Position>>): Expression<K>;
  /** The text of the equation with this on the left. */
  equals(right: Operand<K> | 0): string;
  toString(): string;
}

/** Text of the equation language, or an expression built as a value. */
export type ExpressionLike = string | Expression;

/** How tightly the outermost operation of some text binds, from the loosest. */
const [SUM, PRODUCT, SIGNED, POWER, ATOM] = [0, 1, 2, 3, 4];

function bindingOf(syntax: Syntax): number {
  if (syntax.kind !== "chain") return syntax.kind === "negation" ? SIGNED : ATOM;
  const operator = textOf(syntax.links[0].operator);
  return "+-".includes(operator) ? SUM : "*/@".includes(operator) ? PRODUCT : POWER;
}

/** An operand's text, in brackets if it binds less tightly than its place needs. */
function operand(value: unknown, needed = SUM): string {
  let part: ExpressionObject;
  if (value instanceof ExpressionObject) part = value;
  else if (isComplex(value))
    part = new ExpressionObject(`${operand(value.re)} + ${operand(value.im, SIGNED)}*i`, SUM);
  else if (typeof value !== "number") refuse("An operand", "an Expression or a number", value);
  else part = new ExpressionObject(String(checkFinite("An operand", value)), value < 0 ? SIGNED : ATOM);
  return part.binding < needed ? `(${part.text})` : part.text;
}

const quoted = (name: unknown): string => `'${checkName("An axis", name)}'`;

class ExpressionObject extends Formula {
  constructor(
    text: string,
    readonly binding: number,
  ) {
    super(checkText(text));
    Object.freeze(this);
  }

  /** Operators group from the left, so the right operand must bind more tightly. */
  #infix(operator: string, binding: number, other: unknown): ExpressionObject {
    return new ExpressionObject(
      `${operand(this, binding)}${operator}${operand(other, binding + 1)}`,
      binding,
    );
  }

  #call(name: string, others: readonly string[] = []): ExpressionObject {
    return new ExpressionObject(`${name}(${[this.text, ...others].join(", ")})`, ATOM);
  }

  add(other: unknown): ExpressionObject {
    return this.#infix(" + ", SUM, other);
  }

  sub(other: unknown): ExpressionObject {
    return this.#infix(" - ", SUM, other);
  }

  neg(): ExpressionObject {
    return new ExpressionObject(`-${operand(this, POWER)}`, SIGNED);
  }

  mul(other: unknown): ExpressionObject {
    return this.#infix("*", PRODUCT, other);
  }

  div(divisor: unknown): ExpressionObject {
    return this.#infix("/", PRODUCT, divisor);
  }

  pow(exponent: unknown): ExpressionObject {
    return new ExpressionObject(`${operand(this, ATOM)}^${operand(exponent, SIGNED)}`, POWER);
  }

  dot(other: unknown): ExpressionObject {
    return this.#infix("@", PRODUCT, other);
  }

  cross(other: unknown): ExpressionObject {
    return this.#call("cross", [operand(other)]);
  }

  apply(name: unknown, ...others: unknown[]): ExpressionObject {
    return this.#call(
      checkName("A function's name", name),
      others.map((other) => operand(other)),
    );
  }

  derivative(axis: unknown): ExpressionObject {
    return this.#call(`d${checkName("An axis", axis)}`);
  }

  gradient(): ExpressionObject {
    return this.#call("grad");
  }

  divergence(): ExpressionObject {
    return this.#call("div");
  }

  curl(): ExpressionObject {
    return this.#call("curl");
  }

  laplacian(): ExpressionObject {
    return this.#call("lap");
  }

  skew(): ExpressionObject {
    return this.#call("skew");
  }

  trace(): ExpressionObject {
    return this.#call("trace");
  }

  transpose(): ExpressionObject {
    return this.#call("transpose");
  }

  component(direction: unknown): ExpressionObject {
    return this.#call("component", [quoted(direction)]);
  }

  integral(...axes: unknown[]): ExpressionObject {
    return this.#call("integ", axes.map(quoted));
  }

  average(...axes: unknown[]): ExpressionObject {
    return this.#call("ave", axes.map(quoted));
  }

  at(place: unknown): ExpressionObject {
    if (!isRecord(place) || Object.keys(place).length === 0)
      refuse("A place", "an object such as { z: 0 }", place);
    const positions = Object.entries(place).map(([axis, at]) => {
      const position =
        typeof at === "string" ? quoted(checkChoice("A position", at, LANDMARKS)) : operand(at);
      return `${checkName("An axis", axis)}=${position}`;
    });
    return new ExpressionObject(`${operand(this, ATOM)}(${positions.join(", ")})`, ATOM);
  }

  equals(right: unknown): string {
    return `${this.text} = ${operand(right)}`;
  }
}

/**
 * A name, or any text of the equation language, as a value to build on. The kind, by default scalar, serves the
 * type checker; names and shapes are checked where the expression is used.
 */
export function Expression<K extends ValueKind = "scalar">(text: string, kind?: K): Expression<K> {
  if (kind !== undefined) checkChoice("A kind", kind, ["scalar", "vector", "tensor"]);
  return new ExpressionObject(
    toText("An expression", text),
    bindingOf(parseExpression(text)),
  ) as unknown as Expression<K>;
}

export const isExpressionLike = (value: unknown): value is ExpressionLike =>
  typeof value === "string" || value instanceof ExpressionObject;

/** The text of a user's string or Expression. */
export const toText = (what: string, value: unknown): string =>
  isExpressionLike(value) ? value.toString() : refuse(what, "a string or an Expression", value);
