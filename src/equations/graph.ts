/**
 * Scalar expressions as a graph. Equal subexpressions are one node, constants are folded, and constant
 * factors float up to the sums, so that whoever evaluates a graph does each piece of work once.
 */
import * as C from "../core/complex.js";
import { narrow } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { BINARY, ELEMENTARY } from "../core/elementary.js";
import type { Pointwise } from "../core/elementary.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { entryAt, singleton } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply } from "../core/pointwise.js";
import type { CurvedOperator } from "../spaces/curved/operators.js";
import { isCurved } from "../spaces/curved/space.js";
import type { Space } from "../spaces/space.js";
import type { GridFunction } from "./grid-function.js";

export interface Term {
  readonly weight: Complex;
  readonly node: Node;
}

/** A known function of position: its values on a product of grids, with length 1 along axes that it ignores. */
export type Sampler = (grids: readonly Float64Array[]) => NdArray;

type Form =
  /** A constant is a sum with no terms. No term is itself a sum. */
  | { readonly kind: "sum"; readonly constant: Complex; readonly terms: readonly Term[] }
  | { readonly kind: "product"; readonly factors: readonly [Node, Node] }
  | { readonly kind: "call"; readonly f: Pointwise; readonly args: readonly Node[] }
  | { readonly kind: "coordinate"; readonly axis: number }
  | { readonly kind: "time" }
  | { readonly kind: "data"; readonly sample: Sampler }
  /** A field of independent normal values, new at each step. If it is white, they are divided by √step. */
  | { readonly kind: "noise"; readonly seed: number; readonly isWhite: boolean }
  | {
      readonly kind: "array";
      readonly name: string;
      readonly f: GridFunction;
      readonly args: readonly Node[];
    }
  /** One scalar component of the unknowns, which are numbered in order, with a bit for each axis where it is odd. */
  | { readonly kind: "unknown"; readonly index: number; readonly odd: number }
  /** One component of the image of a whole tensor, on a curved space. */
  | {
      readonly kind: "covariant";
      readonly operator: CurvedOperator;
      readonly args: readonly Node[];
      readonly index: number;
    }
  | { readonly kind: "rate"; readonly operand: Node }
  | { readonly kind: "derivative" | "integral"; readonly axis: number; readonly operand: Node }
  | { readonly kind: "restriction"; readonly axis: number; readonly at: number; readonly operand: Node };

interface Traits {
  /** Bit k is set if the value can vary along axis k. */
  readonly axes: number;
  readonly hasUnknown: boolean;
  readonly hasTime: boolean;
  /** Whether the value is sure to be real. */
  readonly isReal: boolean;
}

export type Node = Form & Traits & { readonly id: number; readonly depth: number };

export const variesAlong = (node: Node, axis: number): boolean => (node.axes & (1 << axis)) !== 0;

/** Whether a node is a fixed function of position. */
export const isStatic = (node: Node): boolean => !node.hasUnknown && !node.hasTime;

export const constantOf = (node: Node): Complex | undefined =>
  node.kind === "sum" && node.terms.length === 0 ? node.constant : undefined;

export function isZero(node: Node): boolean {
  const value = constantOf(node);
  return value !== undefined && C.isZero(value);
}

export function childrenOf(form: Form): readonly Node[] {
  if (form.kind === "sum") return form.terms.map((term) => term.node);
  if (form.kind === "product") return form.factors;
  if ("args" in form) return form.args;
  return "operand" in form ? [form.operand] : [];
}

/** The nodes under and including the roots, each once. */
export function descendants(roots: readonly Node[]): Node[] {
  const seen = new Set(roots);
  for (const node of seen) for (const child of childrenOf(node)) seen.add(child);
  return [...seen];
}

/** A function of nodes that computes each result once, as any walk over a graph with shared nodes must. */
export function memoised<T>(compute: (node: Node) => T): (node: Node) => T {
  const done = new Map<Node, T>();
  return (node) => {
    const result = done.get(node) ?? compute(node);
    done.set(node, result);
    return result;
  };
}

const keyOf = (z: Complex): string => `${z.re} ${z.im}`;

/** A node as a constant factor times the rest. */
const factored = (node: Node): Term =>
  node.kind === "sum" && node.terms.length === 1 && C.isZero(node.constant)
    ? node.terms[0]
    : { weight: C.ONE, node };

const isConjugateOf = (a: Node, b: Node): boolean =>
  a.kind === "call" && a.f === ELEMENTARY.conj && a.args[0] === b;

const MAX_NODES = 100_000;

/** Makes the nodes of expressions on one space. Nodes of different graphs do not mix. */
export class Graph {
  readonly #nodes = new Map<string, Node>();
  readonly #functions = new Map<Pointwise, number>();
  /** For each component of a vector, its axis, or -1 if nothing varies in that direction. */
  readonly frame: readonly number[];

  constructor(
    readonly space: Space,
    readonly components: readonly string[] = space.names,
  ) {
    this.frame = components.map((name) => space.names.indexOf(name));
  }

  /** The traits of a node are those of its children, unless given. */
  #intern(key: string, form: Form, traits: Partial<Traits> = {}): Node {
    const children = childrenOf(form);
    const fullKey = `${form.kind} ${key} ${children.map((child) => child.id).join()}`;
    const known = this.#nodes.get(fullKey);
    if (known) return known;
    const node: Node = {
      ...form,
      id: this.#nodes.size,
      depth: 1 + children.reduce((depth, child) => Math.max(depth, child.depth), 0),
      axes: children.reduce((axes, child) => axes | child.axes, 0),
      hasUnknown: children.some((child) => child.hasUnknown),
      hasTime: children.some((child) => child.hasTime),
      isReal: children.every((child) => child.isReal),
      ...traits,
    };
    if (node.depth > LIMITS.expressionDepth || node.id > MAX_NODES) {
      fail(
        "limit",
        `An expression may nest ${LIMITS.expressionDepth} deep and have ${MAX_NODES} parts. Simplify it.`,
      );
    }
    this.#nodes.set(fullKey, node);
    return node;
  }

  get allAxes(): number {
    return (1 << this.space.axes.length) - 1;
  }

  constant(value: number | Complex): Node {
    return this.sum([], C.toComplex(value));
  }

  coordinate(axis: number): Node {
    return this.#intern(`${axis}`, { kind: "coordinate", axis }, { axes: 1 << axis });
  }

  time(): Node {
    return this.#intern("", { kind: "time" }, { hasTime: true });
  }

  data(sample: Sampler, axes: number, isReal: boolean): Node {
    return this.#intern(`${this.#nodes.size}`, { kind: "data", sample }, { axes, isReal });
  }

  noise(seed: number, isWhite: boolean): Node {
    return this.#intern(
      `${seed} ${isWhite}`,
      { kind: "noise", seed, isWhite },
      { axes: this.allAxes, hasTime: true },
    );
  }

  array(name: string, f: GridFunction, args: readonly Node[]): Node {
    return this.#intern(name, { kind: "array", name, f, args }, { axes: this.allAxes, hasTime: true });
  }

  unknown(index: number, axes: number, isReal: boolean, odd = 0): Node {
    return this.#intern(
      `${index} ${isReal}`,
      { kind: "unknown", index, odd },
      { axes, isReal, hasUnknown: true },
    );
  }

  sum(parts: readonly Term[], offset: Complex = C.ZERO): Node {
    const weights = new Map<Node, Complex>();
    let constant = offset;
    for (const { weight, node } of parts) {
      if (node.kind === "sum") constant = C.add(constant, C.mul(weight, node.constant));
      for (const term of node.kind === "sum" ? node.terms : [{ weight: C.ONE, node }]) {
        weights.set(term.node, C.add(weights.get(term.node) ?? C.ZERO, C.mul(weight, term.weight)));
      }
    }
    const terms = Array.from(weights, ([node, weight]) => ({ weight, node }))
      .filter((term) => !C.isZero(term.weight))
      .sort((a, b) => a.node.id - b.node.id);
    const numbers = [constant, ...terms.map((term) => term.weight)];
    if (!numbers.every(C.isFinite)) fail("non-finite", "This has no finite value.");
    if (terms.length === 1 && C.isOne(terms[0].weight) && C.isZero(constant)) return terms[0].node;
    const traits = numbers.some((z) => z.im !== 0) ? { isReal: false } : {};
    return this.#intern(numbers.map(keyOf).join(), { kind: "sum", constant, terms }, traits);
  }

  add(...nodes: readonly Node[]): Node {
    return this.sum(nodes.map((node) => ({ weight: C.ONE, node })));
  }

  subtract(a: Node, b: Node): Node {
    return this.add(a, this.scale(-1, b));
  }

  scale(weight: number | Complex, node: Node): Node {
    return this.sum([{ weight: C.toComplex(weight), node }]);
  }

  multiply(a: Node, b: Node): Node {
    const [first, second] = [constantOf(a), constantOf(b)];
    if (first) return this.scale(first, b);
    if (second) return this.scale(second, a);
    const [p, q] = [factored(a), factored(b)].sort((s, t) => s.node.id - t.node.id);
    const traits = isConjugateOf(q.node, p.node) ? { isReal: true } : {};
    return this.scale(
      C.mul(p.weight, q.weight),
      this.#intern("", { kind: "product", factors: [p.node, q.node] }, traits),
    );
  }

  divide(a: Node, b: Node): Node {
    const reciprocal = (): Node => this.call(BINARY.div, this.constant(1), b);
    return isStatic(b) ? this.multiply(a, reciprocal()) : this.call(BINARY.div, a, b);
  }

  power(base: Node, exponent: Node): Node {
    const { re: n, im } = constantOf(exponent) ?? C.I;
    if (im !== 0 || !Number.isInteger(n) || Math.abs(n) > 64 || constantOf(base))
      return this.call(BINARY.pow, base, exponent);
    if (n < 0) return this.divide(this.constant(1), this.power(base, this.constant(-n)));
    if (n <= 1) return n === 1 ? base : this.constant(1);
    const half = this.power(base, this.constant(n >> 1));
    return this.multiply(half, n % 2 === 0 ? half : this.multiply(half, base));
  }

  call(f: Pointwise, ...args: readonly Node[]): Node {
    const values = args.map(constantOf);
    if (values.every((value) => value !== undefined)) {
      return this.constant(entryAt(apply(f, ...values.map((value) => singleton(narrow(value)))), 0));
    }
    if ((f === ELEMENTARY.conj || f === ELEMENTARY.real) && args[0].isReal) return args[0];
    if (!this.#functions.has(f)) this.#functions.set(f, this.#functions.size);
    return this.#intern(
      `${this.#functions.get(f)}`,
      { kind: "call", f, args },
      f.realValued ? { isReal: true } : {},
    );
  }

  /** A linear operation, with any constant factor of its operand taken outside. */
  #linear(key: string, given: Node, form: (operand: Node) => Form, axes: number): Node {
    const { weight, node } = factored(given);
    return this.scale(weight, this.#intern(key, form(node), { axes }));
  }

  /** The derivative in time. */
  rate(node: Node): Node {
    return isStatic(node)
      ? this.constant(0)
      : this.#linear("", node, (operand) => ({ kind: "rate", operand }), node.axes);
  }

  /** The derivative along an axis, which may be the -1 of `frame`. */
  derivative(axis: number, node: Node): Node {
    if (axis < 0 || !variesAlong(node, axis)) return this.constant(0);
    if (node.kind === "coordinate") return this.constant(1);
    // Mixed derivatives take one order, so that equal ones are one node.
    if (node.kind === "derivative" && node.axis < axis)
      return this.derivative(node.axis, this.derivative(axis, node.operand));
    return this.#linear(`${axis}`, node, (operand) => ({ kind: "derivative", axis, operand }), node.axes);
  }

  /** The unit vectors turn, so the result varies along theta and r even if the components do not. */
  covariant(operator: CurvedOperator, args: readonly Node[], index: number): Node {
    if (args.every(isZero)) return args[0];
    const turning = this.space.axes.reduce(
      (bits, { domain }, k) => bits | (Number(!domain.isPeriodic) << k),
      0,
    );
    const axes = args.reduce((bits, arg) => bits | arg.axes, turning);
    return this.#intern(`${operator.name} ${index}`, { kind: "covariant", operator, args, index }, { axes });
  }

  /** The integral of 1 along an axis. On a curved space, integrals have the axis's factor of the volume element. */
  measure(axis: number): number {
    return isCurved(this.space) ? this.space.measure(axis) : this.space.axes[axis].domain.length;
  }

  integral(axis: number, node: Node): Node {
    if (!variesAlong(node, axis)) return isZero(node) ? node : this.scale(this.measure(axis), node);
    return this.#linear(
      `${axis}`,
      node,
      (operand) => ({ kind: "integral", axis, operand }),
      node.axes & ~(1 << axis),
    );
  }

  /** A restriction goes inside pointwise operations, which are then done exactly and on fewer axes. */
  restriction(axis: number, at: number, root: Node): Node {
    const restrict = memoised((node: Node): Node => {
      if (!variesAlong(node, axis)) return node;
      if (node.kind === "coordinate") return this.constant(at);
      if (node.kind === "sum")
        return this.sum(
          node.terms.map((term) => ({ ...term, node: restrict(term.node) })),
          node.constant,
        );
      if (node.kind === "product") return this.multiply(restrict(node.factors[0]), restrict(node.factors[1]));
      if (node.kind === "call") return this.call(node.f, ...node.args.map(restrict));
      return this.#intern(
        `${axis} ${at}`,
        { kind: "restriction", axis, at, operand: node },
        { axes: node.axes & ~(1 << axis) },
      );
    });
    return restrict(root);
  }
}
