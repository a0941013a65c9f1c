/** What the equation language means on a curved space, where components are along the unit vectors of the coordinates. */
import { ELEMENTARY } from "../../core/elementary.js";
import { fail } from "../../core/errors.js";
import * as O from "../../spaces/curved/operators.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import { onIndex, unary } from "../builtins.js";
import type { Builtin } from "../builtins.js";
import type { Graph, Node } from "../graph.js";
import type { Symbols } from "../symbols.js";
import * as T from "../tensors.js";
import type { Tensor } from "../tensors.js";
import { partialAlong } from "./partials.js";

function covariant(g: Graph, operator: O.CurvedOperator, a: Tensor, leastRank = 0): Tensor {
  const [dimension, rank] = [g.frame.length, a.shape.length];
  const needs = `${leastRank > 0 ? "a" : "a scalar,"} vector or tensor with components along (${g.components.join(", ")})`;
  T.demand(rank >= leastRank && a.shape.every((length) => length === dimension), operator.name, needs, a);
  const shape = tensorShape(dimension, operator.result({ dimension }, { rank, level: 0 }).rank);
  return T.build(shape, (index) => g.covariant(operator, a.components, index));
}

/** The value of an expression in which only the degree varies. */
function atDegree(node: Node, ell: Node, degree: number): number {
  const value = (part: Node): number => atDegree(part, ell, degree);
  if (node === ell) return degree;
  if (node.kind === "sum")
    return node.terms.reduce((total, term) => total + term.weight.re * value(term.node), node.constant.re);
  if (node.kind === "product") return value(node.factors[0]) * value(node.factors[1]);
  if (node.kind === "call") return node.f.real(...node.args.map(value));
  return fail("incompatible", "The factor in degrees(f, factor) may depend on ell alone.");
}

/** degrees(f, factor) multiplies the part of f of each harmonic degree by an expression in ell. */
const degrees = (ell: Node): Builtin => ({
  arity: [2, 2],
  apply(g, field, given) {
    const node = T.asScalar("A factor", given.value());
    const factor = (degree: number): number => {
      const value = atDegree(node, ell, degree);
      return Number.isFinite(value)
        ? value
        : fail("non-finite", `The factor in degrees(f, factor) is ${value} at ell = ${degree}.`);
    };
    if (!node.isReal) fail("incompatible", "The factor in degrees(f, factor) must be real.");
    factor(0);
    return covariant(
      g,
      { ...O.multiplier(`degrees ${node.id}`, (_, { key }) => ({ re: factor(key), im: 0 })), isAdHoc: true },
      field.value(),
    );
  },
});

/** The Cartesian coordinates, and their unit vectors where these are tangent to the space. */
function cartesian(g: Graph, space: Geometry): [string, Tensor][] {
  const coordinate = (name: string): Node => g.coordinate(space.names.indexOf(name));
  const r = space.radial ? coordinate("r") : g.constant(space.extent.outer);
  const [cos, sin] = [ELEMENTARY.cos, ELEMENTARY.sin].map(
    (f) => (name: string) => g.call(f, coordinate(name)),
  );
  const [outward, upward] = space.isSpherical ? [sin("theta"), cos("theta")] : [g.constant(1), g.constant(0)];
  const directions = {
    x: [g.scale(-1, sin("phi")), g.multiply(upward, cos("phi")), g.multiply(outward, cos("phi"))],
    y: [cos("phi"), g.multiply(upward, sin("phi")), g.multiply(outward, sin("phi"))],
    ...(space.isSpherical && { z: [g.constant(0), g.scale(-1, outward), upward] }),
  };
  return Object.entries(directions).flatMap(([name, parts]): [string, Tensor][] => {
    const unit: Tensor = { shape: [g.frame.length], components: space.gather(parts) };
    const position: [string, Tensor] = [name, T.scalar(g.multiply(r, parts[2]))];
    return space.radial ? [position, [`e${name}`, unit]] : [position];
  });
}

/** The Cartesian coordinates x, y and, in three dimensions, z. */
export function positionOf(g: Graph, space: Geometry): Node[] {
  const across = cartesian(g, space).flatMap(([, { shape, components }]) =>
    shape.length === 0 ? components : [],
  );
  return space.extent.length ? [...across, g.coordinate(1)] : across;
}

/** The functions and values that a curved space adds to the language, or puts in place of the Cartesian ones. */
export function curvedLanguage(
  g: Graph,
  space: Geometry,
  symbols: Symbols,
): { functions: [string, Builtin][]; values: [string, Tensor][] } {
  const { names, orientation, isSpherical, radial } = space;
  const unit = (name: string): Tensor => T.unitVector(g, names.indexOf(name));
  const oriented = (a: Tensor): Tensor => T.map(a, (node) => g.scale(orientation, node));
  const part = (name: string): Builtin => onIndex((_, a, index) => T.dot(g, unit(name), T.toFront(a, index)));
  const ell = g.data(
    () => fail("parse", "ell has a meaning only in the factor of degrees(f, factor)."),
    0,
    true,
  );
  const angular = onIndex((_, a, index) => {
    T.demand(a.shape[index] === names.length, "angular", "a vector or tensor", a);
    const stride = names.length ** (a.shape.length - 1 - index);
    return T.build(a.shape, (k) =>
      names[Math.floor(k / stride) % names.length] === "r" ? g.constant(0) : a.components[k],
    );
  });
  const partials = names.map((name, axis): [string, Builtin] => {
    const partial = partialAlong(g, space, symbols, axis);
    return [`d${name}`, unary((_, a) => T.map(a, partial))];
  });
  const functions: Record<string, Builtin> = {
    grad: unary((_, a) => covariant(g, O.gradient, a)),
    lap: unary((_, a) => covariant(g, O.laplacian, a)),
    div: onIndex((_, a, index) => covariant(g, O.divergence, T.toFront(a, index), 1)),
    curl: unary((_, a) => {
      T.demand(a.shape.length === 1, "curl", "a vector", a);
      return covariant(g, O.curl, a, 1);
    }),
    cross: { arity: [2, 2], apply: (_, a, b) => oriented(T.cross(g, a.value(), b.value())) },
    skew: onIndex((_, a, index) => oriented(T.exchange(T.skew(g, T.exchange(a, 0, index)), 0, index))),
    azimuthal: part("phi"),
    ...(radial && { radial: part("r"), angular }),
    ...(isSpherical && { degrees: degrees(ell) }),
  };
  const values = cartesian(g, space);
  if (isSpherical) values.push(["ell", T.scalar(ell)]);
  return { functions: [...partials, ...Object.entries(functions)], values };
}
