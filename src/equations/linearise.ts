/** Exact linearisation: the Fréchet derivative of an expression about a base state, as another expression. */
import * as C from "../core/complex.js";
import { slopeAtZero } from "../core/differences.js";
import { ELEMENTARY } from "../core/elementary.js";
import type { Partials, Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { childrenOf, memoised } from "./graph.js";
import type { Graph, Node } from "./graph.js";

/** The same operation as a node's, on the images of its children. */
export function rebuild(g: Graph, node: Node, image: (child: Node) => Node): Node {
  switch (node.kind) {
    case "sum":
      return g.sum(
        node.terms.map(({ weight, node: term }) => ({ weight, node: image(term) })),
        node.constant,
      );
    case "product":
      return g.multiply(image(node.factors[0]), image(node.factors[1]));
    case "call":
      return g.call(node.f, ...node.args.map(image));
    case "rate":
      return g.rate(image(node.operand));
    case "derivative":
    case "integral":
      return g[node.kind](node.axis, image(node.operand));
    case "covariant":
      return g.covariant(node.operator, node.args.map(image), node.index);
    case "restriction":
      return g.restriction(node.axis, node.at, image(node.operand));
    default:
      return fail(
        "invalid-argument",
        "A function of whole arrays has no known derivative, so only a Simulation can use it.",
      );
  }
}

/** Rewrites the parts of expressions that hold unknowns: by a rule where it gives a node, and else part by part. */
export function rewriter(
  g: Graph,
  rule: (node: Node, rewrite: (part: Node) => Node) => Node | undefined,
): (node: Node) => Node {
  const rewrite = memoised((node: Node): Node =>
    node.hasUnknown
      ? (rule(node, rewrite) ?? (node.kind === "unknown" ? node : rebuild(g, node, rewrite)))
      : node,
  );
  return rewrite;
}

/** An expression with its derivatives in time set to zero. */
export const steady = (g: Graph, root: Node): Node =>
  rewriter(g, (node) => (node.kind === "rate" ? g.constant(0) : undefined))(root);

/** An expression with |z|² written as z z̄, whose factors are smooth where z vanishes. */
export const withSmoothSquares = (g: Graph, root: Node): Node =>
  rewriter(g, (node, rewrite) => {
    const [a, b] = childrenOf(node);
    if (node.kind !== "product" || a !== b || a.kind !== "call" || a.f !== ELEMENTARY.abs) return undefined;
    const z = rewrite(a.args[0]);
    return g.multiply(z, g.call(ELEMENTARY.conj, z));
  })(root);

/** A user's function has no formula to differentiate. Its derivatives are then good to about 13 digits. */
const numericalPartials =
  ({ name, real }: Pointwise): Partials =>
  (k, ...args) =>
    args.map((_, j) => {
      const slope = (...x: number[]): number =>
        slopeAtZero((h) => real(...x.with(j, x[j] + h)), Math.max(1, Math.abs(x[j])) / 8);
      return k.call({ name: `The derivative of ${name}`, real: slope }, ...args);
    });

export const partialsOf = (f: Pointwise): Partials => f.partials ?? numericalPartials(f);

/**
 * Linearises the expressions of a graph with `count` scalar unknowns. The base state stays symbolic, as one stand-in
 * for each unknown, so one linearisation serves every state. Where an expression is not analytic in complex
 * unknowns, its variation also holds their conjugates, as the unknowns from `count` on.
 */
export class Lineariser {
  readonly #g: Graph;
  readonly #count: number;
  readonly #standIns = new Map<Node, number>();

  constructor(g: Graph, count: number) {
    this.#g = g;
    this.#count = count;
  }

  /** The unknown whose base value a node stands for, if any. */
  indexOf(node: Node): number | undefined {
    return this.#standIns.get(node);
  }

  /** Whether a node's value depends on the base state. */
  readonly dependsOnBase = memoised(
    (node: Node): boolean => this.#standIns.has(node) || childrenOf(node).some(this.dependsOnBase),
  );

  /** An expression at the base state, which is steady. */
  readonly frozen = memoised((node: Node): Node => {
    if (!node.hasUnknown) return node;
    if (node.kind !== "unknown") return rebuild(this.#g, node, this.frozen);
    return this.standIn(node.index, node.axes, node.isReal);
  });

  /** A new node that stands for a component of a base state. */
  standIn(index: number, axes: number, isReal: boolean): Node {
    const unsampled = (): never =>
      fail("invalid-argument", "An expression here cannot depend on the base state.");
    const node = this.#g.data(unsampled, axes, isReal);
    this.#standIns.set(node, index);
    return node;
  }

  /** The first-order change in an expression, in which the unknowns are now the changes in themselves. */
  readonly variation = memoised((node: Node): Node => {
    const g = this.#g;
    if (!node.hasUnknown) return g.constant(0);
    switch (node.kind) {
      case "unknown":
        return node;
      case "sum":
        return g.sum(node.terms.map(({ weight, node: term }) => ({ weight, node: this.variation(term) })));
      case "product": {
        const [a, b] = node.factors;
        return g.add(
          g.multiply(this.frozen(a), this.variation(b)),
          g.multiply(this.variation(a), this.frozen(b)),
        );
      }
      case "call":
        return this.#chainRule(node.f, node.args);
      default:
        return rebuild(g, node, this.variation);
    }
  });

  /** δf = Σ ∂f/∂z δz + ∂f/∂z̄ δz̄. */
  #chainRule(f: Pointwise, args: readonly Node[]): Node {
    const g = this.#g;
    const [base, changes] = [args.map(this.frozen), args.map(this.variation)];
    const direct = partialsOf(f)(g, ...base);
    const conjugate = f.conjugatePartials?.(g, ...base) ?? [];
    return g.add(
      ...direct.map((slope, j) => g.multiply(slope, changes[j])),
      ...conjugate.map((slope, j) =>
        g.multiply(slope, args[j].isReal ? changes[j] : this.conjugate(changes[j])),
      ),
    );
  }

  /** The conjugate of a variation, as a linear expression in the conjugates of the unknowns. */
  readonly conjugate = memoised((node: Node): Node => {
    const [g, count] = [this.#g, this.#count];
    if (!node.hasUnknown) return g.call(ELEMENTARY.conj, node);
    if (node.kind === "unknown") return g.unknown((node.index + count) % (2 * count), node.axes, node.isReal);
    if (node.kind !== "sum") return rebuild(g, node, this.conjugate);
    return g.sum(
      node.terms.map(({ weight, node: term }) => ({ weight: C.conj(weight), node: this.conjugate(term) })),
    );
  });
}
