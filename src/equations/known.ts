/** Expressions without unknowns, evaluated exactly on any grid or approximated as Funs. */
import { broadcast } from "../core/axes.js";
import { narrow } from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { reshape, scaled, singleton } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { apply, sumOfProducts } from "../core/pointwise.js";
import { differentiate, integrateAlong } from "../fun/calculus.js";
import { approximate } from "../fun/construct.js";
import { valuesOnGrid } from "../fun/expansion.js";
import type { Expansion } from "../fun/expansion.js";
import type { Space } from "../spaces/space.js";
import { aperiodicAxis, spaceOf } from "../spaces/tensor.js";
import { memoised, variesAlong } from "./graph.js";
import type { Node } from "./graph.js";

const axesOf = (space: Space, node: Node): number[] =>
  space.axes.flatMap((_, axis) => (variesAlong(node, axis) ? [axis] : []));

/** The derivatives and integrals that have been approximated. They are of static nodes, so they never change. */
const approximations = new WeakMap<Node, Expansion>();

/** A static node as a function of the axes that it varies along, which need not be periodic in any. */
export function approximateKnown(space: Space, node: Node, name: string): Expansion {
  const axes = axesOf(space, node);
  const onGrid = (own: readonly Float64Array[]): NdArray => {
    const grids = space.axes.map(
      ({ domain }, axis) => own[axes.indexOf(axis)] ?? Float64Array.of(domain.left),
    );
    const values = broadcast(
      sampleKnown(space, node, grids, 0),
      grids.map((grid) => grid.length),
    );
    return reshape(
      values,
      own.map((grid) => grid.length),
    );
  };
  const target = spaceOf(
    axes.map((axis) => aperiodicAxis(space.axes[axis].domain)),
    axes.map((axis) => space.names[axis]),
  );
  return approximate({ name, onGrid }, target);
}

/** A node's values on a product of grids, with length 1 along the axes that it ignores. */
export function sampleKnown(space: Space, root: Node, grids: readonly Float64Array[], time: number): NdArray {
  const rank = grids.length;
  const shapeOf = (node: Node): number[] =>
    grids.map((grid, axis) => (variesAlong(node, axis) ? grid.length : 1));
  /** weight · node as a product of two arrays, so that a term of a sum needs no array of its own. */
  const factorsOf = (node: Node, weight: number | Complex): [NdArray, NdArray] => {
    if (node.kind !== "product") return [singleton(weight), sample(node)];
    const [small, large] = node.factors.map(sample).toSorted((a, b) => a.re.length - b.re.length);
    return [weight === 1 ? small : scaled(small, weight), large];
  };
  const compute = (node: Node): NdArray => {
    switch (node.kind) {
      case "sum":
        return sumOfProducts([
          [singleton(narrow(node.constant), rank), singleton(1)],
          ...node.terms.map((term) => factorsOf(term.node, narrow(term.weight))),
        ]);
      case "product":
        return sumOfProducts([factorsOf(node, 1)]);
      case "call":
        return apply(node.f, ...node.args.map(sample));
      case "coordinate":
        return { shape: shapeOf(node), re: grids[node.axis], im: null };
      case "time":
        return singleton(time, rank);
      case "data":
        return node.sample(grids);
      case "restriction":
        return sampleKnown(space, node.operand, grids.with(node.axis, Float64Array.of(node.at)), time);
      case "derivative":
      case "integral": {
        let f = approximations.get(node);
        if (f === undefined) {
          const axes = axesOf(space, node.operand);
          const operand = approximateKnown(space, node.operand, `A known expression under a ${node.kind}`);
          f =
            node.kind === "integral"
              ? integrateAlong(operand, axes.indexOf(node.axis))
              : differentiate(
                  operand,
                  axes.map((axis) => (axis === node.axis ? 1 : 0)),
                );
          approximations.set(node, f);
        }
        return reshape(
          valuesOnGrid(
            f,
            axesOf(space, node).map((axis) => grids[axis]),
          ),
          shapeOf(node),
        );
      }
      case "noise":
      case "array":
        return fail(
          "invalid-argument",
          "Noise and a GridFunction need a Simulation's grid, so they cannot stand here.",
        );
      case "covariant":
      case "unknown":
      case "rate":
        return fail("invalid-argument", "An expression here cannot depend on the unknowns.");
    }
  };
  const sample = memoised(compute);
  return sample(root);
}
