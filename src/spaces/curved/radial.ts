/**
 * Bases along the radius. Each has a level, which a derivative raises by one so that its matrix is banded, and a
 * degree μ, which is that of the harmonic that it multiplies.
 */
import { diagonal, product, sum, times } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import { derivative, eulerDerivative, jacobiTable, raiseA, raiseB, timesT, unitRule } from "./jacobi.js";

export interface RadialRule {
  readonly nodes: Float64Array;
  /** The weights of ∫ f r^(d - 1) dr. */
  readonly volume: Float64Array;
  /** The weights for which the functions of a level are orthonormal. */
  readonly weights: (level: number) => Float64Array;
}

export interface Radial {
  /** The radii of the boundaries, ascending. */
  readonly walls: readonly number[];
  readonly hasCentre: boolean;
  readonly rule: (count: number) => RadialRule;
  /** A row for each function, and a column for each radius. */
  readonly table: (level: number, degree: number, size: number, radii: Float64Array) => Float64Array;
  /** The identity, into the next level. */
  readonly conversion: (level: number, degree: number, size: number) => Triplets;
  /** d/dr - μ/r into the degree μ + 1, or d/dr + (μ + d - 2)/r into μ - 1; both into the next level. */
  readonly ladder: (level: number, degree: number, isUp: boolean, size: number) => Triplets;
}

/** Zernike's ρ^μ p_n^(k, μ + d/2 - 1)(ρ²) with ρ = r/radius, which are regular at the centre in d dimensions. */
export function centredRadial(dimension: number, radius: number): Radial {
  const shift = dimension / 2 - 1;
  return {
    walls: [radius],
    hasCentre: true,
    rule(count) {
      const { nodes, weights } = unitRule(count, shift);
      return {
        nodes: nodes.map((t) => radius * Math.sqrt(t)),
        volume: weights.map((w) => (w * radius ** dimension) / 2),
        weights: (level) => weights.map((w, j) => w * (1 - nodes[j]) ** level),
      };
    },
    table(level, degree, size, radii) {
      const [t, envelope] = [2, degree].map((power) => radii.map((r) => (r / radius) ** power));
      return jacobiTable(level, degree + shift, size, t, envelope);
    },
    conversion: (level, degree, size) => raiseA(level, degree + shift, size),
    ladder: (level, degree, isUp, size) =>
      times(2 / radius, (isUp ? derivative : eulerDerivative)(level, degree + shift, size)),
  };
}

/** ρ^-k p_n^(k, k)(t), with ρ = r/outer and t running from wall to wall. The power of ρ takes up each 1/r. */
export function hollowRadial(dimension: number, inner: number, outer: number): Radial {
  const gap = outer - inner;
  const raise = (k: number, size: number): Triplets => product(raiseA(k, k + 1, size), raiseB(k, k, size));
  const timesRho = (k: number, size: number): Triplets =>
    sum(
      diagonal(size, 0, () => inner / outer),
      times(gap / outer, timesT(k, k, size)),
    );
  return {
    walls: [inner, outer],
    hasCentre: false,
    rule(count) {
      const { nodes, weights } = unitRule(count, 0);
      const radii = nodes.map((t) => inner + gap * t);
      return {
        nodes: radii,
        volume: weights.map((w, j) => w * gap * radii[j] ** (dimension - 1)),
        weights: (level) =>
          weights.map((w, j) => w * (nodes[j] * (1 - nodes[j]) * (radii[j] / outer) ** 2) ** level),
      };
    },
    table: (level, _, size, radii) =>
      jacobiTable(
        level,
        level,
        size,
        radii.map((r) => (r - inner) / gap),
        radii.map((r) => (outer / r) ** level),
      ),
    conversion: (level, _, size) => product(timesRho(level + 1, size), raise(level, size)),
    ladder: (level, degree, isUp, size) =>
      sum(
        times(1 / gap, product(timesRho(level + 1, size), derivative(level, level, size))),
        times(((isUp ? -degree : degree + dimension - 2) - level) / outer, raise(level, size)),
      ),
  };
}
