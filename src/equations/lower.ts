/** The meaning of the equation language: from syntax to tensors of scalar nodes, with names and shapes checked. */
import { I } from "../core/complex.js";
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { counted, suggestion } from "../core/wording.js";
import { expansionOf } from "../fun/object.js";
import { isFunction } from "../fun/sampling.js";
import { constantOf, Graph } from "./graph.js";
import type { Node } from "./graph.js";
import { fromInput, funAlong, joinEntries, toPointwise } from "./inputs.js";
import type { Argument, Syntax } from "./parser.js";
import type { Symbols } from "./symbols.js";
import { across, failAt, locate, textOf } from "./source.js";
import type { Span } from "./source.js";
import * as T from "./tensors.js";
import type { Tensor } from "./tensors.js";

/** A built-in function, of a fixed number of tensors. */
interface Builtin {
  readonly arity: number;
  readonly apply: (g: Graph, ...args: Tensor[]) => Tensor;
}

const unary = (apply: (g: Graph, a: Tensor) => Tensor): Builtin => ({ arity: 1, apply });

const pointwise = (f: Pointwise, arity: number): Builtin => ({
  arity,
  apply: (g, ...args) => T.scalar(g.call(f, ...args.map((arg) => T.asScalar(f.name, arg)))),
});

const BUILTINS: readonly (readonly [string, Builtin])[] = [
  ...Object.values(ELEMENTARY).map((f) => [f.name, pointwise(f, 1)] as const),
  ...[ELEMENTARY.conj, ELEMENTARY.real, ELEMENTARY.imag].map(
    (f) => [f.name, unary((g, a) => T.map(a, (node) => g.call(f, node)))] as const,
  ),
  ...[BINARY.max, BINARY.min, BINARY.atan2].map((f) => [f.name, pointwise(f, 2)] as const),
  ["dt", unary((g, a) => T.map(a, (node) => g.rate(node)))],
  ["grad", unary(T.gradient)],
  ["div", unary(T.divergence)],
  ["curl", unary(T.curl)],
  ["lap", unary(T.laplacian)],
  ["skew", unary(T.skew)],
  ["trace", unary(T.trace)],
  ["transpose", unary(T.transpose)],
  ["cross", { arity: 2, apply: T.cross }],
];

const INTEGRALS = ["integ", "ave"];

/** Lowers expressions that share one graph. Users' names shadow the built-in ones. */
export class Lowering {
  readonly graph: Graph;
  readonly #symbols: Symbols;
  readonly #values = new Map<string, () => Tensor>();
  readonly #functions = new Map(BUILTINS);
  readonly #pointwise = new Map<string, Pointwise>();
  /** Where each node was first met in the latest expression. */
  #places = new Map<Node, Span>();

  constructor(symbols: Symbols) {
    this.#symbols = symbols;
    const g = (this.graph = new Graph(symbols.space));
    const define = (name: string, make: () => Tensor): void => {
      let value: Tensor | undefined;
      this.#values.set(name, () => (value ??= make()));
    };
    define("t", () => T.scalar(g.time()));
    define("pi", () => T.scalar(g.constant(Math.PI)));
    define("i", () => T.scalar(g.constant(I)));
    symbols.space.names.forEach((name, axis) => {
      this.#functions.set(
        `d${name}`,
        unary((_, a) => T.map(a, (node) => g.derivative(axis, node))),
      );
      define(`e${name}`, () => T.unitVector(g, axis));
    });
    symbols.space.names.forEach((name, axis) => define(name, () => T.scalar(g.coordinate(axis))));
    for (const [name, value] of symbols.parameters) {
      define(name, () => fromInput(g, `The parameter ${name}`, value, !symbols.isComplex));
    }
    for (const { name, shape, first, isConstant } of symbols.fields) {
      define(name, () =>
        T.build(shape, (k) => g.unknown(first + k, isConstant ? 0 : g.allAxes, !symbols.isComplex)),
      );
    }
  }

  /** An expression's value, and the places at which its nodes were written. */
  lower(syntax: Syntax): { value: Tensor; places: ReadonlyMap<Node, Span> } {
    const places = (this.#places = new Map());
    return { value: this.#lower(syntax), places };
  }

  #lower(syntax: Syntax): Tensor {
    return this.#at(syntax.span, () => this.#evaluate(syntax));
  }

  #at(span: Span, step: () => Tensor): Tensor {
    const value = locate(span, step);
    for (const node of value.components) {
      if (!node.isReal && !this.#symbols.isComplex) {
        failAt(
          span,
          "incompatible",
          "This is complex, but the problem is real. Give the Problem complex: true.",
        );
      }
      for (const part of node.kind === "sum" ? [node, ...node.terms.map((term) => term.node)] : [node]) {
        if (!this.#places.has(part)) this.#places.set(part, span);
      }
    }
    return value;
  }

  #evaluate(syntax: Syntax): Tensor {
    const g = this.graph;
    switch (syntax.kind) {
      case "number":
        return T.scalar(g.constant(syntax.value));
      case "name":
        return this.#values.get(syntax.name)?.() ?? this.#unknownName(syntax.name);
      case "quoted":
        return fail(
          "parse",
          "Quotes belong around an axis in integ(f, 'x'), or around 'left' or 'right' in f(x='left').",
        );
      case "negation":
        return T.map(this.#lower(syntax.operand), (node) => g.scale(-1, node));
      case "prime":
        if (g.space.axes.length > 1)
          fail("parse", `A prime needs one dimension. Write d${g.space.names[0]}(...) instead.`);
        return T.map(this.#lower(syntax.operand), (node) => g.derivative(0, node));
      case "vector":
        return joinEntries(
          "A vector",
          syntax.entries.map((entry) => this.#lower(entry)),
        );
      case "chain":
        return syntax.links.reduce((left, { operator, operand }) => {
          const right = this.#lower(operand);
          const combined = locate(operator, () => this.#binary(textOf(operator), left, right));
          return this.#at(across(syntax.first.span, operand.span), () => combined);
        }, this.#lower(syntax.first));
      case "call":
        return this.#call(syntax.callee, syntax.args);
    }
  }

  #unknownName(name: string): never {
    const functions = [...this.#functions.keys(), ...INTEGRALS];
    if (functions.includes(name)) fail("parse", `${name} is a function: write ${name}(...).`);
    const known = [...[...this.#values.keys()].reverse(), ...functions];
    return fail(
      "parse",
      `The name "${name}" is not an unknown, a parameter, a coordinate or a function.${suggestion(name, known)}`,
    );
  }

  #binary(operator: string, a: Tensor, b: Tensor): Tensor {
    const g = this.graph;
    if (operator === "+") return T.add(g, a, b);
    if (operator === "-")
      return T.add(
        g,
        a,
        T.map(b, (node) => g.scale(-1, node)),
      );
    if (operator === "*") return T.multiply(g, a, b);
    if (operator === "@") return T.dot(g, a, b);
    if (operator === "/") return T.map(a, (node) => g.divide(node, T.asScalar("A divisor", b)));
    return T.scalar(g.power(T.asScalar("A power", a), T.asScalar("An exponent", b)));
  }

  #call(callee: Syntax, args: readonly Argument[]): Tensor {
    const name = callee.kind === "name" ? callee.name : "";
    const isPositional = args.every(({ label }) => label === undefined);
    const values = (): Tensor[] => args.map(({ value }) => this.#lower(value));
    if (isPositional && !this.#values.has(name)) {
      const builtin = this.#functions.get(name);
      if (builtin && args.length !== builtin.arity)
        fail("parse", `${name} takes ${counted(builtin.arity, "argument")}.`);
      if (builtin) return builtin.apply(this.graph, ...values());
      if (INTEGRALS.includes(name)) return this.#integral(name, args);
    }
    const parameter = this.#symbols.parameters.get(name);
    const isEnd = args[0].value.kind === "quoted";
    if (isPositional && isFunction(parameter) && !isEnd) return this.#userCall(name, parameter, values());
    const restricted = this.#lower(callee);
    if (
      args.some(({ label }) => label === undefined) &&
      (args.length > 1 || this.graph.space.axes.length > 1)
    ) {
      fail(
        "parse",
        `To restrict this, name the axis, as in f(${this.graph.space.names[0]}=0). To multiply, write *.`,
      );
    }
    const axes = args.map(({ label }) => (label ? locate(label, () => this.#axis(textOf(label))) : 0));
    if (new Set(axes).size < axes.length) fail("parse", "An axis is named twice.");
    if (callee.kind === "number") fail("parse", "A number cannot be called. To multiply, write *.");
    return args.reduce((a, { value }, k) => {
      const at = locate(value.span, () => this.#position(axes[k], value));
      return T.map(a, (node) => this.graph.restriction(axes[k], at, node));
    }, restricted);
  }

  /** A Fun of coordinates is laid along their axes; any other call is made point by point. */
  #userCall(name: string, f: (...x: number[]) => unknown, args: readonly Tensor[]): Tensor {
    const nodes = args.map((arg) => T.asScalar(name, arg));
    const axes = new Set(nodes.flatMap((node) => (node.kind === "coordinate" ? [node.axis] : [])));
    const expansion = expansionOf(f);
    if (expansion && axes.size === nodes.length && axes.size === expansion.space.axes.length) {
      return funAlong(this.graph, expansion, [...axes]);
    }
    const pointwise = this.#pointwise.get(name) ?? toPointwise(name, f);
    this.#pointwise.set(name, pointwise);
    return T.scalar(this.graph.call(pointwise, ...nodes));
  }

  #integral(name: string, [integrand, ...rest]: readonly Argument[]): Tensor {
    const { graph: g } = this;
    const named = rest.map(({ value }) =>
      locate(value.span, () =>
        this.#axis(value.kind === "quoted" || value.kind === "name" ? value.name : textOf(value.span)),
      ),
    );
    const axes = named.length > 0 ? [...new Set(named)] : g.space.axes.map((_, axis) => axis);
    const weight = (axis: number): number => (name === "ave" ? 1 / g.space.axes[axis].domain.length : 1);
    return T.map(this.#lower(integrand.value), (node) =>
      axes.reduce((sum, axis) => g.scale(weight(axis), g.integral(axis, sum)), node),
    );
  }

  #axis(name: string): number {
    const { names } = this.graph.space;
    return names.includes(name)
      ? names.indexOf(name)
      : fail("parse", `"${name}" is not one of the axes ${names.join(", ")}.`);
  }

  #position(axis: number, syntax: Syntax): number {
    const { domain } = this.graph.space.axes[axis];
    if (syntax.kind === "quoted" && (syntax.name === "left" || syntax.name === "right"))
      return domain[syntax.name];
    const at = constantOf(T.asScalar("A position", this.#lower(syntax)));
    if (at?.im !== 0)
      return fail("parse", "A position must be a real constant, 'left' or 'right'. To multiply, write *.");
    if (!domain.contains(at.re))
      fail("outside-domain", `The position ${at.re} is outside ${String(domain)}.`);
    return at.re;
  }
}
