/** The meaning of the equation language: from syntax to tensors of scalar nodes, with names and shapes checked. */
import { I } from "../core/complex.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { counted, suggestion } from "../core/wording.js";
import { expansionOf } from "../fun/object.js";
import { isFunction } from "../fun/sampling.js";
import { isCurved } from "../spaces/curved/space.js";
import { BUILTINS, unary } from "./builtins.js";
import type { Given } from "./builtins.js";
import { curvedLanguage } from "./curved/language.js";
import { constantOf, Graph } from "./graph.js";
import type { Node } from "./graph.js";
import { isGridFunction } from "./grid-function.js";
import { fromInput, funAlong, joinEntries, toPointwise } from "./inputs.js";
import { LANDMARKS, parseExpression } from "./parser.js";
import type { Argument, Syntax } from "./parser.js";
import type { Symbols } from "./symbols.js";
import { across, failAt, locate, textOf } from "./source.js";
import type { Span } from "./source.js";
import * as T from "./tensors.js";
import type { Tensor } from "./tensors.js";

function placeAmong(noun: string, names: readonly string[], name: string, span: Span): number {
  return names.includes(name)
    ? names.indexOf(name)
    : failAt(span, "parse", `"${name}" is not one of the ${noun} ${names.join(", ")}.`);
}

/** Lowers expressions that share one graph. Users' names shadow the built-in ones. */
export class Lowering {
  readonly graph: Graph;
  readonly #symbols: Symbols;
  readonly #values = new Map<string, () => Tensor>();
  readonly #functions = new Map(BUILTINS);
  readonly #pointwise = new Map<string, Pointwise>();
  /** The definitions in hand, and the depth of syntax through all of them. */
  readonly #expanding = new Set<string>();
  #depth = 0;
  /** Where each node was first met in the latest expression. */
  #places = new Map<Node, Span>();

  constructor(symbols: Symbols) {
    this.#symbols = symbols;
    const { space, components, isComplex } = symbols;
    const g = (this.graph = new Graph(space, components));
    const define = (name: string, make: () => Tensor): void => {
      let value: Tensor | undefined;
      this.#values.set(name, () => (value ??= make()));
    };
    define("t", () => T.scalar(g.time()));
    define("pi", () => T.scalar(g.constant(Math.PI)));
    define("i", () => T.scalar(g.constant(I)));
    components.forEach((name, k) => {
      this.#functions.set(
        `d${name}`,
        unary((_, a) => T.map(a, (node) => g.derivative(g.frame[k], node))),
      );
      define(`e${name}`, () => T.unitVector(g, k));
    });
    if (isCurved(space)) {
      const { functions, values } = curvedLanguage(g, space, symbols);
      for (const [name, builtin] of functions) this.#functions.set(name, builtin);
      for (const [name, value] of values) define(name, () => value);
    }
    space.names.forEach((name, axis) => define(name, () => T.scalar(g.coordinate(axis))));
    for (const [name, value] of symbols.parameters) {
      define(name, () =>
        isGridFunction(value)
          ? T.scalar(g.array(name, value, []))
          : fromInput(g, `The parameter ${name}`, value, !isComplex),
      );
    }
    for (const [name, text] of symbols.definitions) define(name, () => this.#expand(name, text));
    for (const { name, shape, first, axes, odd } of symbols.fields)
      define(name, () => T.build(shape, (k) => g.unknown(first + k, axes, !isComplex, odd[k])));
  }

  #expand(name: string, text: string): Tensor {
    if (this.#expanding.has(name)) fail("parse", `${name} is defined in terms of itself.`);
    this.#expanding.add(name);
    try {
      return this.#lower(parseExpression(text));
    } finally {
      this.#expanding.delete(name);
    }
  }

  /** An expression's value, and the places at which its nodes were written. */
  lower(syntax: Syntax): { value: Tensor; places: ReadonlyMap<Node, Span> } {
    const places = (this.#places = new Map());
    return { value: this.#lower(syntax), places };
  }

  #lower(syntax: Syntax): Tensor {
    try {
      if (++this.#depth > LIMITS.expressionDepth)
        failAt(
          syntax.span,
          "limit",
          `An expression may nest ${LIMITS.expressionDepth} deep, counting its definitions.`,
        );
      return this.#at(syntax.span, () => this.#evaluate(syntax));
    } finally {
      this.#depth--;
    }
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
          "Quotes belong around an axis in integ(f, 'x'), or around 'left', 'center' or 'right' in f(x='left').",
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
    const functions = [...this.#functions.keys()];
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
    const builtin = isPositional && !this.#values.has(name) ? this.#functions.get(name) : undefined;
    if (builtin) {
      const [least, most] = builtin.arity;
      if (args.length < least || args.length > most)
        fail("parse", `${name} takes ${least < most ? `${least} to ` : ""}${counted(most, "argument")}.`);
      return builtin.apply(this.graph, ...args.map((arg) => this.#given(arg)));
    }
    const parameter = this.#symbols.parameters.get(name);
    if (isPositional && isGridFunction(parameter)) {
      const nodes = values().flatMap((value) => value.components);
      if (!nodes.every((node) => node.isReal))
        fail("incompatible", `${name} takes real values. Apply real, imag or abs to its arguments.`);
      return T.scalar(this.graph.array(name, parameter, nodes));
    }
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
    const axes = args.map(({ label }) =>
      label ? placeAmong("axes", this.graph.space.names, textOf(label), label) : 0,
    );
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

  #given({ value }: Argument): Given {
    return {
      value: () => this.#lower(value),
      among: (noun, names) =>
        placeAmong(noun, names, "name" in value ? value.name : textOf(value.span), value.span),
    };
  }

  #position(axis: number, syntax: Syntax): number {
    const { domain } = this.graph.space.axes[axis];
    const landmark = syntax.kind === "quoted" ? LANDMARKS.findIndex((name) => name === syntax.name) : -1;
    if (landmark >= 0) return [domain.left, (domain.left + domain.right) / 2, domain.right][landmark];
    const at = constantOf(T.asScalar("A position", this.#lower(syntax)));
    if (at?.im !== 0)
      return fail(
        "parse",
        "A position must be a real constant, 'left', 'center' or 'right'. To multiply, write *.",
      );
    if (!domain.contains(at.re))
      fail("outside-domain", `The position ${at.re} is outside ${String(domain)}.`);
    return at.re;
  }
}
