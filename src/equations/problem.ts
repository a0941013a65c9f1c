/** A Problem: equations written once, to be solved, stepped or analysed. */
import { checkOptions, isList, refuse } from "../core/checks.js";
import { sameShape } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import type { PointOf } from "../fun/fun.js";
import { isCurved } from "../spaces/curved/space.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { type SpaceLike, toSpace, withValueShape } from "../spaces/tensor.js";
import type { ExpressionLike } from "./expression.js";
import { type Graph, isZero, type Node } from "./graph.js";
import { type GridFunction, isGridFunction } from "./grid-function.js";
import { fromInput, type Input } from "./inputs.js";
import { Lowering } from "./lower.js";
import { checkText, parseEquation, parseExpression } from "./parser.js";
import { across, failAt, type Span } from "./source.js";
import { defineSymbols, type Symbols, type UnknownDefinition, type UnknownKind } from "./symbols.js";
import { kindOf, type Tensor } from "./tensors.js";

export type Unknowns = Readonly<Record<string, UnknownKind | UnknownDefinition>>;

export interface ProblemDefinition<
  U extends Unknowns = Unknowns,
  C extends boolean = boolean,
  S extends SpaceLike = SpaceLike,
> {
  readonly space: S;
  readonly unknowns: U;
  /** Numbers, Funs and functions. A function stands for its value at each point, or may be called on any expressions. */
  readonly parameters?: Readonly<Record<string, Input | GridFunction>>;
  /** Named sub-expressions, which equations, tasks and other definitions may use. */
  readonly definitions?: Readonly<Record<string, ExpressionLike>>;
  /** The directions of a vector's components, by default the axes. Nothing varies along those that are not axes. */
  readonly components?: readonly string[];
  /** The equations with their conditions, in any order. */
  readonly equations: readonly string[];
  /** Whether the unknowns are complex. */
  readonly complex?: C;
}

/** An immutable set of equations that has been parsed and checked. */
export interface Problem<
  U extends Unknowns = Unknowns,
  C extends boolean = boolean,
  P extends Coordinates = Coordinates,
> {
  readonly space: Space<P>;
  readonly unknowns: U;
  readonly parameters: Readonly<Record<string, Input | GridFunction>>;
  readonly definitions: Readonly<Record<string, string>>;
  readonly components: readonly string[];
  readonly equations: readonly string[];
  readonly complex: C;
  toString(): string;
}

/** One side of one scalar equation, with the places in the text that its nodes came from. */
export interface Side {
  readonly node: Node;
  readonly span: Span;
  readonly places: ReadonlyMap<Node, Span>;
}

/** One component of an equation. */
export interface Equation {
  /** The place of its text among the problem's equations. */
  readonly index: number;
  readonly left: Side;
  readonly right: Side;
}

/** A problem's equations as nodes of one graph. */
export interface Model {
  readonly symbols: Symbols;
  readonly graph: Graph;
  readonly equations: readonly Equation[];
}

type TensorSide = Omit<Side, "node"> & { readonly value: Tensor };

/** The sides of an equation, which have one shape. A scalar 0 stands for the zero of any shape. */
export function lowerSides(
  lowering: Lowering,
  text: string,
): { left: TensorSide; right: TensorSide; span: Span } {
  const syntax = parseEquation(text);
  const [left, right] = [syntax.left, syntax.right].map((side) => ({
    ...lowering.lower(side),
    span: side.span,
  }));
  const isPlainZero = ({ shape, components }: Tensor): boolean => shape.length === 0 && isZero(components[0]);
  const whole = across(left.span, right.span);
  if (
    !sameShape(left.value.shape, right.value.shape) &&
    !isPlainZero(left.value) &&
    !isPlainZero(right.value)
  ) {
    failAt(
      whole,
      "incompatible",
      `The left side is ${kindOf(left.value)}, but the right side is ${kindOf(right.value)}.`,
    );
  }
  return { left, right, span: whole };
}

/** The components of an equation, less any that read 0 = 0. */
function lowerEquation(lowering: Lowering, text: string, index: number): Equation[] {
  const { left, right, span: whole } = lowerSides(lowering, text);
  const count = Math.max(left.value.components.length, right.value.components.length);
  const equations = Array.from({ length: count }, (_, k) => {
    const [a, b] = [left, right].map(({ value, span, places }) => ({
      node: value.components[k] ?? value.components[0],
      span,
      places,
    }));
    return { index, left: a, right: b };
  }).filter((equation) => !isZero(equation.left.node) || !isZero(equation.right.node));
  if (
    equations.length === 0 ||
    equations.some((equation) => !equation.left.node.hasUnknown && !equation.right.node.hasUnknown)
  ) {
    failAt(whole, "ill-posed", "This equation, or a component of it, has no unknown in it.");
  }
  return equations;
}

class ProblemObject extends Printable {
  readonly #symbols: Symbols;
  readonly space: Space;
  readonly unknowns: Unknowns;
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly definitions: Readonly<Record<string, string>>;
  readonly components: readonly string[];
  readonly equations: readonly string[];
  readonly complex: boolean;

  constructor(definition: ProblemDefinition) {
    super();
    checkOptions("Problem", definition, [
      "space",
      "unknowns",
      "parameters",
      "definitions",
      "components",
      "equations",
      "complex",
    ]);
    const { unknowns, equations, complex = false } = definition;
    if (typeof complex !== "boolean") refuse("complex", "true or false", complex);
    if (!isList(equations) || equations.length === 0)
      refuse("equations", "a non-empty array of strings", equations);
    this.space = isCurved(definition.space)
      ? definition.space
      : withValueShape(toSpace(definition.space), []);
    this.#symbols = defineSymbols(this.space, definition, complex);
    this.unknowns = Object.freeze(structuredClone({ ...unknowns }));
    this.parameters = Object.freeze(Object.fromEntries(this.#symbols.parameters));
    this.definitions = Object.freeze(Object.fromEntries(this.#symbols.definitions));
    this.components = this.#symbols.components;
    this.equations = Object.freeze(Array.from(equations, checkText));
    this.complex = complex;
    Object.freeze(this);

    // Mistakes are reported now, in unused names too. What a function means depends on how it is used.
    const { graph } = ProblemObject.model(this);
    for (const [name, value] of this.#symbols.parameters) {
      if (typeof value !== "function" && !isGridFunction(value))
        fromInput(graph, `The parameter ${name}`, value, !complex);
    }
    const lowering = new Lowering(this.#symbols);
    for (const name of this.#symbols.definitions.keys()) lowering.lower(parseExpression(name));
  }

  static checked(problem: unknown): ProblemObject {
    return problem instanceof ProblemObject
      ? problem
      : refuse("A problem", "made by Problem({ ... })", problem);
  }

  static symbols(problem: ProblemObject): Symbols {
    return problem.#symbols;
  }

  static model(problem: ProblemObject, lowering = new Lowering(problem.#symbols)): Model {
    const equations = problem.equations.flatMap((text, index) => lowerEquation(lowering, text, index));
    return { symbols: problem.#symbols, graph: lowering.graph, equations };
  }

  override toString(): string {
    const heading = `Problem for ${Object.keys(this.unknowns).join(", ")} on ${String(this.space)}`;
    const definitions = Object.entries(this.definitions).map(([name, text]) => `where ${name} = ${text}`);
    return [heading, ...this.equations, ...definitions].join("\n  ");
  }
}

/** Parses and checks a set of equations. See docs/equations.md for the language. */
export function Problem<const U extends Unknowns, S extends SpaceLike, const C extends boolean = false>(
  definition: ProblemDefinition<U, C, S>,
): Problem<U, C, PointOf<S>> {
  return new ProblemObject(definition) as unknown as Problem<U, C, PointOf<S>>;
}

/** The equations of a user's problem, component by component, in a graph of their own that the caller may extend. */
export function modelOf(given: unknown, lowering?: Lowering): Model {
  return ProblemObject.model(ProblemObject.checked(given), lowering);
}

/** The names that a user's problem defines. */
export const symbolsOf = (problem: unknown): Symbols => ProblemObject.symbols(ProblemObject.checked(problem));

/** A model with both sides of each equation rewritten. */
export const withSides = (model: Model, rewrite: (node: Node) => Node): Model => ({
  ...model,
  equations: model.equations.map(({ index, left, right }) => ({
    index,
    left: { ...left, node: rewrite(left.node) },
    right: { ...right, node: rewrite(right.node) },
  })),
});
