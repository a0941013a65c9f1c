/** Equations in one variable, rewritten in the unknowns and their derivatives as variables of their own. */
import * as C from "../../core/complex.js";
import { ELEMENTARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import { childrenOf, descendants, Graph, memoised, type Node } from "../../equations/graph.js";
import { partialsOf, rebuild } from "../../equations/linearise.js";

/** Rewrites expressions so that t is the coordinate, and dt the derivative along it. */
export function timeAsAxis(g: Graph): (node: Node) => Node {
  const rewrite = memoised((node: Node): Node => {
    if (node.kind === "time") return g.coordinate(0);
    if (node.kind === "rate") return g.derivative(0, rewrite(node.operand));
    if (node.kind === "noise") fail("invalid-argument", "Noise needs a Simulation.");
    return childrenOf(node).length === 0 ? node : rebuild(g, node, rewrite);
  });
  return rewrite;
}

/** The kth derivative of unknown j, among `count`, is the variable with the index k · count + j. */
export class Variables {
  constructor(
    readonly g: Graph,
    readonly count: number,
    readonly isReal: boolean,
  ) {}

  at(unknown: number, order: number): Node {
    return this.g.unknown(order * this.count + unknown, 1, this.isReal);
  }

  /** The total derivative of an expression in the variables, by the chain rule. */
  readonly #slope = memoised((node: Node): Node => {
    const { g } = this;
    if (!node.hasUnknown) return g.derivative(0, node);
    if (node.kind === "unknown") return this.at(node.index, 1);
    if (node.kind === "product") {
      const [a, b] = node.factors;
      return g.add(g.multiply(this.#slope(a), b), g.multiply(a, this.#slope(b)));
    }
    if (node.kind === "sum")
      return g.sum(node.terms.map(({ weight, node: term }) => ({ weight, node: this.#slope(term) })));
    if (node.kind !== "call") return rebuild(g, node, this.#slope);
    const slopes = node.args.map(this.#slope);
    return g.add(
      ...partialsOf(node.f)(g, ...node.args).map((partial, j) => g.multiply(partial, slopes[j])),
      ...(node.f.conjugatePartials?.(g, ...node.args) ?? []).map((partial, j) =>
        g.multiply(partial, g.call(ELEMENTARY.conj, slopes[j])),
      ),
    );
  });

  /** A local expression in the variables. A restriction is dropped, so a condition holds wherever it is evaluated. */
  readonly flat = memoised((node: Node): Node => {
    if (!node.hasUnknown || node.kind === "unknown") return node;
    if (node.kind === "derivative") return this.#slope(this.flat(node.operand));
    return node.kind === "restriction" ? this.flat(node.operand) : rebuild(this.g, node, this.flat);
  });

  /** The highest derivative of each unknown in some flat expressions. */
  ordersIn(nodes: readonly Node[]): number[] {
    const orders = Array.from({ length: this.count }, () => 0);
    for (const node of descendants(nodes))
      if (node.kind === "unknown")
        orders[node.index % this.count] = Math.max(
          orders[node.index % this.count],
          Math.floor(node.index / this.count),
        );
    return orders;
  }
}

/** A variable from an equation R = 0 in which it stands once, alone or as a factor of a term. */
export function solvedFor(g: Graph, residual: Node, variable: Node): Node | undefined {
  const holds = (node: Node): boolean => descendants([node]).includes(variable);
  const terms = residual.kind === "sum" ? residual.terms : [{ weight: C.ONE, node: residual }];
  const [own, other] = terms.filter(({ node }) => holds(node));
  if (!own || other) return undefined;
  const factors = own.node.kind === "product" ? own.node.factors : [own.node, g.constant(1)];
  const factor = factors[factors[0] === variable ? 1 : 0];
  if (!factors.includes(variable) || holds(factor)) return undefined;
  return g.divide(g.subtract(g.sum([own]), residual), g.scale(own.weight, factor));
}
