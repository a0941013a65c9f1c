/**
 * The derivative of one component along a coordinate. A component such as er@u is not itself a smooth field, so the
 * chain rule takes the derivative down to whole tensors, which are.
 */
import { sizeOf } from "../../core/ndarray.js";
import { alongPhi, alongZ, gradient } from "../../spaces/curved/operators.js";
import { rankOf } from "../../spaces/curved/space.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { digitsOf } from "../../spaces/curved/spin.js";
import { memoised, variesAlong } from "../graph.js";
import type { Graph, Node } from "../graph.js";
import { componentFields } from "../symbols.js";
import type { Symbols } from "../symbols.js";

export function partialAlong(
  g: Graph,
  space: Geometry,
  symbols: Symbols,
  axis: number,
): (node: Node) => Node {
  const [name, dimension] = [space.names[axis], space.names.length];

  /** The tensor that a node belongs to, and its place there. */
  function wholeOf(node: Node): [readonly Node[], number] {
    if (node.kind === "unknown") {
      const { first, shape, axes } = componentFields(symbols)[node.index];
      return [
        Array.from({ length: sizeOf(shape) }, (_, k) => g.unknown(first + k, axes, node.isReal)),
        node.index - first,
      ];
    }
    if (node.kind !== "covariant") return [[node], 0];
    const { rank } = node.operator.result({ dimension }, { rank: rankOf(space, node.args), level: 0 });
    return [
      Array.from({ length: dimension ** rank }, (_, k) => g.covariant(node.operator, node.args, k)),
      node.index,
    ];
  }

  function ofComponent(whole: readonly Node[], index: number): Node {
    if (name === "phi" || name === "z") return g.covariant(name === "z" ? alongZ : alongPhi, whole, index);
    const slope = g.covariant(gradient, whole, axis * whole.length + index);
    if (name === "r") return slope;
    if (!space.radial) return g.scale(space.extent.outer, slope);
    // Along a meridian, er turns towards etheta, and etheta away from er.
    const turns = digitsOf(3, rankOf(space, whole), index).map((direction, k, { length }) => {
      const stride = 3 ** (length - 1 - k);
      return direction === 0
        ? g.constant(0)
        : direction === 1
          ? g.scale(-1, whole[index + stride])
          : whole[index - stride];
    });
    return g.add(g.multiply(g.coordinate(2), slope), ...turns);
  }

  const partial = memoised((node: Node): Node => {
    if (!variesAlong(node, axis)) return g.constant(0);
    switch (node.kind) {
      case "coordinate":
        return g.constant(1);
      case "sum":
        return g.sum(node.terms.map(({ weight, node: term }) => ({ weight, node: partial(term) })));
      case "product":
        return g.add(...node.factors.map((factor, k) => g.multiply(partial(factor), node.factors[1 - k])));
      case "rate":
        return g.rate(partial(node.operand));
      case "restriction":
        return g.restriction(node.axis, node.at, partial(node.operand));
      case "integral":
        return g.integral(node.axis, partial(node.operand));
      default: {
        const slopes = node.kind === "call" ? node.f.partials?.(g, ...node.args) : undefined;
        if (node.kind !== "call" || !slopes || node.f.conjugatePartials) return ofComponent(...wholeOf(node));
        return g.add(...slopes.map((slope, k) => g.multiply(slope, partial(node.args[k]))));
      }
    }
  });
  return partial;
}
