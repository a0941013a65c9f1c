/** Equations with singular coefficients, such as u'' + u'/r = 0, multiplied through so that every term is smooth. */
import { BINARY } from "../core/elementary.js";
import { EPSILON } from "../core/limits.js";
import { largest } from "../core/ndarray.js";
import { constantOf, isStatic, memoised } from "./graph.js";
import type { Graph, Node } from "./graph.js";
import { sampleKnown } from "./known.js";

/** A numerator over a product of known factors, among which repeats are listed. */
interface Fraction {
  readonly top: Node;
  readonly bottom: readonly Node[];
}

/** Whether a known function of one coordinate is zero at an end of that axis. */
function vanishesAtAnEnd({ space }: Graph, node: Node): boolean {
  const axis = Math.log2(node.axes);
  if (!isStatic(node) || !Number.isInteger(axis)) return false;
  const sizeOn = (points: Float64Array): number =>
    largest(
      sampleKnown(
        space,
        node,
        space.axes.map((other, k) => (k === axis ? points : other.pieces[0].points(1))),
        0,
      ),
    );
  const size = sizeOn(space.axes[axis].points(8 * space.axes[axis].pieces.length));
  return space.axes[axis].domain.boundary.some((end) => sizeOn(Float64Array.of(end)) <= 100 * EPSILON * size);
}

/** The factors of `all` that are left when those of `some` are taken out, each as often as it is listed. */
const without = (all: readonly Node[], some: readonly Node[]): readonly Node[] =>
  some.reduce((rest, node) => (rest.includes(node) ? rest.toSpliced(rest.indexOf(node), 1) : rest), all);

/** An expression times the least factor that clears those of its divisors that vanish at an end; and that factor. */
export function clearDenominators(g: Graph, root: Node): { node: Node; factor: Node } {
  const product = (nodes: readonly Node[]): Node => nodes.reduce((a, b) => g.multiply(a, b), g.constant(1));
  const reciprocal = (node: Node): Fraction => {
    if (node.kind === "product") return times(node.factors.map(reciprocal));
    if (node.kind === "sum" && node.terms.length === 1 && node.constant.re === 0 && node.constant.im === 0) {
      const [{ weight, node: rest }] = node.terms;
      return times([reciprocal(g.constant(weight)), reciprocal(rest)]);
    }
    const one = g.constant(1);
    return vanishesAtAnEnd(g, node) ? { top: one, bottom: [node] } : { top: g.divide(one, node), bottom: [] };
  };
  const times = (parts: readonly Fraction[]): Fraction => ({
    top: product(parts.map(({ top }) => top)),
    bottom: parts.flatMap(({ bottom }) => bottom),
  });

  const combine = (node: Node): Fraction | undefined => {
    if (node.kind === "product") return times(node.factors.map(fraction));
    if (node.kind === "call" && node.f === BINARY.div && constantOf(node.args[0]))
      return times([fraction(node.args[0]), reciprocal(node.args[1])]);
    if (node.kind === "derivative") {
      const { top, bottom } = fraction(node.operand);
      const divisor = product(bottom);
      const slope = (part: Node): Node => g.derivative(node.axis, part);
      const rule = g.subtract(g.multiply(divisor, slope(top)), g.multiply(slope(divisor), top));
      return { top: rule, bottom: [...bottom, ...bottom] };
    }
    if (node.kind !== "sum") return undefined;
    // A source such as sin(x)/x is sampled as a whole, so it adds nothing to the common denominator.
    const parts = [g.constant(node.constant), ...node.terms.map((term) => g.scale(term.weight, term.node))];
    const fractions = parts.map((part, k): Fraction => {
      if (k === 0 || (node.hasUnknown && !part.hasUnknown)) return { top: part, bottom: [] };
      const { top, bottom } = fraction(node.terms[k - 1].node);
      return { top: g.scale(node.terms[k - 1].weight, top), bottom };
    });
    const bottom = fractions.reduce<readonly Node[]>(
      (all, part) => [...all, ...without(part.bottom, all)],
      [],
    );
    const tops = fractions.map((part) => g.multiply(part.top, product(without(bottom, part.bottom))));
    return { top: g.add(...tops), bottom };
  };
  const fraction = memoised((node: Node): Fraction => {
    const found = combine(node);
    return found && found.bottom.length > 0 ? found : { top: node, bottom: [] };
  });

  const { top, bottom } = fraction(root);
  return { node: top, factor: product(bottom) };
}
