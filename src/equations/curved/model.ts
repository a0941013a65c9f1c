/** A problem on a curved space, whose equations stay whole tensors because its bases mix their components. */
import { fail } from "../../core/errors.js";
import { isCurved } from "../../spaces/curved/space.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import type { Graph, Node } from "../graph.js";
import { Lineariser, withSmoothSquares } from "../linearise.js";
import { Lowering } from "../lower.js";
import { lowerSides, symbolsOf } from "../problem.js";
import { failAt } from "../source.js";
import type { Span } from "../source.js";
import { componentFields } from "../symbols.js";
import type { Symbols } from "../symbols.js";
import { kindOf } from "../tensors.js";
import { splitter } from "./parts.js";
import type { Splitter } from "./parts.js";

export interface TensorEquation {
  readonly rank: number;
  readonly left: readonly Node[];
  readonly right: readonly Node[];
  readonly span: Span;
}

export interface CurvedModel {
  readonly space: Geometry;
  readonly symbols: Symbols;
  readonly graph: Graph;
  readonly lineariser: Lineariser;
  readonly equations: readonly TensorEquation[];
  /** The parts of a coefficient. Those of a complex base state are numbered as `splitSymbols` has them. */
  readonly split: Splitter;
}

export function curvedModelOf(problem: { readonly equations: readonly string[] }): CurvedModel {
  const symbols = symbolsOf(problem);
  const { space } = symbols;
  if (!isCurved(space)) return fail("invalid-argument", `${String(space)} is not curved.`);
  const lowering = new Lowering(symbols);
  const equations = problem.equations.map((text) => {
    const { left, right, span } = lowerSides(lowering, text);
    const { shape, components } = (left.value.shape.length > 0 ? left : right).value;
    if (shape.join() !== tensorShape(space.names.length, shape.length).join())
      failAt(
        span,
        "incompatible",
        `This is ${kindOf({ shape, components })}, but components on ${String(space)} lie along (${space.names.join(", ")}).`,
      );
    const [a, b] = [left, right].map(({ value }) =>
      components.map((_, k) => value.components[k] ?? value.components[0]),
    );
    return { rank: shape.length, left: a, right: b, span };
  });
  return modelWith(space, symbols, lowering.graph, equations);
}

function modelWith(
  space: Geometry,
  symbols: Symbols,
  graph: Graph,
  equations: readonly TensorEquation[],
): CurvedModel {
  const count = componentFields(symbols).length;
  const lineariser = new Lineariser(graph, count);
  const split = splitter(graph, symbols, (node) => {
    const index = node.isReal ? undefined : lineariser.indexOf(node);
    return index === undefined
      ? undefined
      : [index, index + count].map((part) => lineariser.standIn(part, node.axes, true));
  });
  return { space, symbols, graph, equations, lineariser, split };
}

/** Some symbols with a second copy of each field at the end, named as a function of it. */
export function doubled(symbols: Symbols, operation: "imag" | "conj"): Symbols {
  const count = componentFields(symbols).length;
  const others = symbols.fields.map((field) => ({
    ...field,
    name: `${operation}(${field.name})`,
    first: field.first + count,
  }));
  return { ...symbols, fields: [...symbols.fields, ...others] };
}

/** The real fields that hold some unknowns: themselves, or their real parts and then their imaginary parts. */
export const splitSymbols = (symbols: Symbols): Symbols =>
  symbols.isComplex ? { ...doubled(symbols, "imag"), isSplit: true } : symbols;

/** The model for a solver whose fields are real. A complex problem becomes one of twice the size. */
export function realModelOf(problem: { readonly equations: readonly string[] }): CurvedModel {
  const model = curvedModelOf(problem);
  const { space, symbols: own, graph } = model;
  if (!own.isComplex) return model;
  const symbols = splitSymbols(own);
  const split = splitter(graph, symbols);
  const equations = [0, 1].flatMap((plane) =>
    model.equations.map((equation) => {
      const [left, right] = [equation.left, equation.right].map((side) =>
        side.map((node) => split(withSmoothSquares(graph, node))[plane]),
      );
      return { ...equation, left, right };
    }),
  );
  return modelWith(space, symbols, graph, equations);
}
