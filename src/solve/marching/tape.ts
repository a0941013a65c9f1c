/** Expressions in one variable as functions of a time and a state, for work at one point after another. */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { entryAt } from "../../core/ndarray.js";
import { childrenOf, type Node } from "../../equations/graph.js";
import { sampleKnown } from "../../equations/known.js";
import type { Space } from "../../spaces/space.js";
import type { StateFunction } from "./ode.js";

/** The place in the state of each unknown node. A complex one takes the next place too. */
export type Places = (node: Node) => number;

const ARITHMETIC: readonly Node["kind"][] = ["sum", "product", "call"];

/** The nodes that some others need, each after its parts. Known functions that are not arithmetic count as leaves. */
function inOrder(roots: readonly Node[]): Node[] {
  const seen = new Set(roots);
  for (const node of seen)
    if (ARITHMETIC.includes(node.kind)) for (const child of childrenOf(node)) seen.add(child);
  return [...seen].sort((a, b) => a.id - b.id);
}

const knownAt = (space: Space, node: Node, t: number): number | Complex =>
  node.kind === "coordinate" ? t : entryAt(sampleKnown(space, node, [Float64Array.of(t)], 0), 0);

function realTape(space: Space, roots: readonly Node[], placeOf: Places): StateFunction {
  const nodes = inOrder(roots);
  const slots = new Map(nodes.map((node, k) => [node, k]));
  const slotOf = (node: Node): number => slots.get(node) ?? 0;
  const values = new Float64Array(nodes.length);
  const operations = nodes.map((node, k): ((t: number, y: Float64Array) => void) => {
    const parts = Int32Array.from(ARITHMETIC.includes(node.kind) ? childrenOf(node) : [], slotOf);
    const [a, b] = parts;
    switch (node.kind) {
      case "unknown": {
        const place = placeOf(node);
        return (_, y) => void (values[k] = y[place]);
      }
      case "product":
        return () => void (values[k] = values[a] * values[b]);
      case "sum": {
        const [offset, weights] = [
          node.constant.re,
          Float64Array.from(node.terms, ({ weight }) => weight.re),
        ];
        return () => {
          let sum = offset;
          for (let j = 0; j < parts.length; j++) sum += weights[j] * values[parts[j]];
          values[k] = sum;
        };
      }
      case "call": {
        const { real } = node.f;
        if (parts.length === 1) return () => void (values[k] = real(values[a]));
        if (parts.length === 2) return () => void (values[k] = real(values[a], values[b]));
        return () => void (values[k] = real(...Array.from(parts, (part) => values[part])));
      }
      default:
        return (t) => void (values[k] = C.toComplex(knownAt(space, node, t)).re);
    }
  });
  const outputs = Int32Array.from(roots, slotOf);
  return (t, y, out) => {
    for (let k = 0; k < operations.length; k++) operations[k](t, y);
    for (let k = 0; k < outputs.length; k++) out[k] = values[outputs[k]];
  };
}

/** Each value is written as its real and its imaginary part. */
function complexTape(space: Space, roots: readonly Node[], placeOf: Places): StateFunction {
  const nodes = inOrder(roots);
  const values: Complex[] = [];
  function valueOf(node: Node, t: number, y: Float64Array): Complex {
    switch (node.kind) {
      case "unknown":
        return { re: y[placeOf(node)], im: y[placeOf(node) + 1] };
      case "product":
        return C.mul(values[node.factors[0].id], values[node.factors[1].id]);
      case "sum":
        return node.terms.reduce(
          (sum, { weight, node: term }) => C.add(sum, C.mul(weight, values[term.id])),
          node.constant,
        );
      case "call": {
        const { real, complex, name } = node.f;
        const args = node.args.map(({ id }) => values[id]);
        if (node.args.every(({ isReal }) => isReal)) return C.toComplex(real(...args.map(({ re }) => re)));
        return (
          complex?.(...args) ??
          fail("invalid-argument", `${name} takes real values. Apply real, imag or abs to its arguments.`)
        );
      }
      default:
        return C.toComplex(knownAt(space, node, t));
    }
  }
  return (t, y, out) => {
    for (const node of nodes) values[node.id] = valueOf(node, t, y);
    roots.forEach(({ id }, k) => {
      out[2 * k] = values[id].re;
      out[2 * k + 1] = values[id].im;
    });
  };
}

export const tapeOf = (
  space: Space,
  roots: readonly Node[],
  placeOf: Places,
  isComplex: boolean,
): StateFunction => (isComplex ? complexTape : realTape)(space, roots, placeOf);
