/** Vector calculus in Cartesian coordinates, on arrays of scalar nodes. */
import { fail } from "../core/errors.js";
import { sameShape, sizeOf, unravel } from "../core/ndarray.js";
import type { Graph, Node } from "./graph.js";

/** A scalar, vector or tensor expression, with its components in row-major order. */
export interface Tensor {
  readonly shape: readonly number[];
  readonly components: readonly Node[];
}

const MAX_COMPONENTS = 256;

export const scalar = (node: Node): Tensor => ({ shape: [], components: [node] });

export function build(shape: readonly number[], component: (index: number) => Node): Tensor {
  if (sizeOf(shape) > MAX_COMPONENTS)
    fail("limit", `A tensor may have at most ${MAX_COMPONENTS} components.`);
  return { shape, components: Array.from({ length: sizeOf(shape) }, (_, index) => component(index)) };
}

export const map = (a: Tensor, f: (node: Node) => Node): Tensor => ({
  shape: a.shape,
  components: a.components.map(f),
});

export function kindOf({ shape }: Tensor): string {
  return shape.length === 0
    ? "a scalar"
    : shape.length === 1
      ? `a vector of length ${shape[0]}`
      : `a ${shape.join(" × ")} tensor`;
}

/** Refuses operands of the wrong shape. */
export function demand(
  holds: boolean,
  operation: string,
  needs: string,
  ...operands: readonly Tensor[]
): void {
  if (!holds) fail("incompatible", `${operation} needs ${needs}, not ${operands.map(kindOf).join(" and ")}.`);
}

export function asScalar(operation: string, a: Tensor): Node {
  demand(a.shape.length === 0, operation, "a scalar", a);
  return a.components[0];
}

const sumOver = (g: Graph, count: number, term: (k: number) => Node): Node =>
  g.add(...Array.from({ length: count }, (_, k) => term(k)));

export function add(g: Graph, a: Tensor, b: Tensor): Tensor {
  if (!sameShape(a.shape, b.shape)) {
    fail(
      "incompatible",
      `Cannot add ${kindOf(b)} to ${kindOf(a)}. A scalar times a unit vector such as e${g.space.names[0]} is a vector.`,
    );
  }
  return build(a.shape, (k) => g.add(a.components[k], b.components[k]));
}

/** The outer product, which for a scalar is the ordinary one. */
export function multiply(g: Graph, a: Tensor, b: Tensor): Tensor {
  const size = b.components.length;
  return build([...a.shape, ...b.shape], (k) =>
    g.multiply(a.components[Math.floor(k / size)], b.components[k % size]),
  );
}

/** Contracts the last index of a with the first of b. */
export function dot(g: Graph, a: Tensor, b: Tensor): Tensor {
  const n = b.shape[0];
  demand(b.shape.length > 0 && a.shape.at(-1) === n, "@", "vectors or tensors of matching length", a, b);
  const rest = b.components.length / n;
  return build([...a.shape.slice(0, -1), ...b.shape.slice(1)], (k) =>
    sumOver(g, n, (j) =>
      g.multiply(a.components[Math.floor(k / rest) * n + j], b.components[j * rest + (k % rest)]),
    ),
  );
}

export const unitVector = (g: Graph, direction: number): Tensor =>
  build([g.frame.length], (k) => g.constant(k === direction ? 1 : 0));

/** Entry (i, ...) is ∂_i of entry (...). */
export function gradient(g: Graph, a: Tensor): Tensor {
  const size = a.components.length;
  return build([g.frame.length, ...a.shape], (k) =>
    g.derivative(g.frame[Math.floor(k / size)], a.components[k % size]),
  );
}

/** Contracts the first two indices. */
export function trace(g: Graph, a: Tensor): Tensor {
  const [n, m, ...rest] = a.shape;
  demand(m !== undefined && n === m, "trace", "a square tensor", a);
  return build(rest, (k) => sumOver(g, n, (j) => a.components[(j * n + j) * sizeOf(rest) + k]));
}

export function divergence(g: Graph, a: Tensor): Tensor {
  const n = g.frame.length;
  demand(a.shape[0] === n, "div", `a vector or tensor of length ${n}`, a);
  const rest = a.components.length / n;
  return build(a.shape.slice(1), (k) =>
    sumOver(g, n, (j) => g.derivative(g.frame[j], a.components[j * rest + k])),
  );
}

export const laplacian = (g: Graph, a: Tensor): Tensor => divergence(g, gradient(g, a));

/** Index k of the result is index order[k] of a. */
function reorder(a: Tensor, order: readonly number[]): Tensor {
  const shape = order.map((index) => a.shape[index]);
  const strides = order.map((index) => sizeOf(a.shape.slice(index + 1)));
  return build(shape, (k) => a.components[unravel(k, shape).reduce((at, i, n) => at + i * strides[n], 0)]);
}

/** Exchanges two indices. */
export const exchange = (a: Tensor, i: number, j: number): Tensor =>
  reorder(
    a,
    a.shape.map((_, k) => (k === i ? j : k === j ? i : k)),
  );

/** Moves one index before the others, which keep their order. */
export const toFront = (a: Tensor, index: number): Tensor =>
  reorder(
    a,
    a.shape.map((_, k) => (k === 0 ? index : k <= index ? k - 1 : k)),
  );

/** ε_ijk T_jk in three dimensions, and the scalar T_01 - T_10 in two. */
function axial(g: Graph, n: number, entry: (j: number, k: number) => Node): Tensor {
  const minor = (j: number, k: number): Node => g.subtract(entry(j, k), entry(k, j));
  if (n === 2) return scalar(minor(0, 1));
  // The directions x, y, z are right-handed in whatever order they are listed. Any others are so in their own order.
  const sign = ["xzy", "yxz", "zyx"].includes(g.components.join("")) ? -1 : 1;
  return build([3], (i) => g.scale(sign, minor((i + 1) % 3, (i + 2) % 3)));
}

export function cross(g: Graph, a: Tensor, b: Tensor): Tensor {
  const [n] = a.shape;
  demand(
    (n === 2 || n === 3) && sameShape(a.shape, [n]) && sameShape(b.shape, [n]),
    "cross",
    "two vectors of length 2 or 3",
    a,
    b,
  );
  return axial(g, n, (j, k) => g.multiply(a.components[j], b.components[k]));
}

export function curl(g: Graph, a: Tensor): Tensor {
  const n = g.frame.length;
  demand(n > 1 && sameShape(a.shape, [n]), "curl", "a vector in two or three dimensions", a);
  return axial(g, n, (j, k) => g.derivative(g.frame[j], a.components[k]));
}

/** Turns the first index by a right angle in the plane: (a, b) ↦ (-b, a). */
export function skew(g: Graph, a: Tensor): Tensor {
  demand(a.shape[0] === 2, "skew", "a vector or tensor of length 2", a);
  const half = a.components.length / 2;
  return build(a.shape, (k) => (k < half ? g.scale(-1, a.components[k + half]) : a.components[k - half]));
}
