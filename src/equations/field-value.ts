/** Users' values for an unknown, such as an initial condition or a guess. */
import { fail } from "../core/errors.js";
import { sameShape } from "../core/ndarray.js";
import { isZero } from "./graph.js";
import type { Graph, Node } from "./graph.js";
import { fromInput } from "./inputs.js";
import { Lowering } from "./lower.js";
import { parseExpression } from "./parser.js";
import type { Field, Symbols } from "./symbols.js";
import { kindOf } from "./tensors.js";
import type { Tensor } from "./tensors.js";

/** The components of a value that fits a field, in a graph of their own; or nothing for 0, which fits any. */
export function lowerFieldValue(
  symbols: Symbols,
  { name, shape, axes }: Field,
  what: string,
  given: unknown,
): { readonly graph: Graph; readonly nodes: readonly Node[] } | undefined {
  const lowering = new Lowering(symbols);
  const read = (text: string): Tensor => lowering.lower(parseExpression(text)).value;
  const value = fromInput(lowering.graph, what, given, !symbols.isComplex, read, axes);
  const nodes = value.components;
  if (value.shape.length === 0 && isZero(nodes[0])) return undefined;
  if (!sameShape(value.shape, shape))
    fail("incompatible", `${what} must be ${kindOf({ shape, components: [] })}, not ${kindOf(value)}.`);
  if (nodes.some((node) => node.hasUnknown))
    fail("invalid-argument", `${what} cannot depend on the unknowns.`);
  if (!symbols.isComplex && !nodes.every((node) => node.isReal))
    fail("incompatible", `${what} is complex. Give the Problem complex: true.`);
  const stray = symbols.space.names.find((_, axis) => nodes.some((node) => node.axes & ~axes & (1 << axis)));
  if (stray) fail("incompatible", `${what} may vary along ${stray}, but ${name} does not.`);
  return { graph: lowering.graph, nodes };
}
