/** A problem on a curved space, whose equations stay whole tensors because its bases mix their components. */
import { fail } from "../../core/errors.js";
import { isCurved } from "../../spaces/curved/space.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import type { Graph, Node } from "../graph.js";
import { Lineariser } from "../linearise.js";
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
  /** The parts of a coefficient. A base state is real. */
  readonly split: Splitter;
}

/** Whether a user's problem is on a curved space. */
export const isCurvedProblem = (problem: unknown): boolean => isCurved(symbolsOf(problem).space);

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
  const { graph } = lowering;
  const lineariser = new Lineariser(graph, componentFields(symbols).length);
  const split = splitter(graph, (node) => lineariser.indexOf(node) !== undefined);
  return { space, symbols, graph, equations, lineariser, split };
}

/** The model for a solver whose fields are real. */
export function realModelOf(problem: { readonly equations: readonly string[] }): CurvedModel {
  const model = curvedModelOf(problem);
  if (!model.symbols.isComplex) return model;
  return fail(
    "invalid-argument",
    `On ${String(model.space)}, only stability takes a complex problem. Make the real and imaginary parts two unknowns.`,
  );
}
