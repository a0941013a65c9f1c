/** The spaces that users build from other spaces, and what they can ask of any. */
import { checkFinite, checkInteger, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { mapChart } from "../domains/charts.js";
import { fromCanonical } from "../domains/interval.js";
import type { FunctionMap } from "../maps/types.js";
import type { GaussRule } from "../transforms/gauss.js";
import { jacobiOn } from "./jacobi.js";
import { mappedBy } from "./mapped.js";
import { piecewiseOf, sumOf } from "./piecewise.js";
import { lacks } from "./space.js";
import type { AxisSpace, Coordinates, Space } from "./space.js";
import { toAxis, toSpace, withValueShape } from "./tensor.js";
import type { AxisLike, SpaceLike } from "./tensor.js";
import { UnboundedSpace } from "./unbounded.js";
import { takesWeight, unweighted, withWeight } from "./weighted.js";
import type { Ends } from "./weighted.js";

function checkEnds(beta: unknown, alpha: unknown): Ends {
  const check = (name: string, value: unknown): number =>
    Math.abs(checkFinite(name, value)) <= LIMITS.order
      ? Number(value)
      : refuse(name, `at most ${LIMITS.order} in size`, value);
  return [check("beta", beta), check("alpha", alpha)];
}

function toWeightable(name: string, space: AxisLike): AxisSpace {
  const axis = toAxis(`The space of ${name}`, space);
  return takesWeight(unweighted(axis))
    ? axis
    : refuse(`The space of ${name}`, "one of polynomials on a bounded interval", String(axis));
}

/** The functions of a space times (1 + x)^β (1 - x)^α, where x is its interval mapped to [-1, 1]. */
export const JacobiWeight = (beta: number, alpha: number, space: AxisLike = [-1, 1]): Space<number> =>
  withWeight({ powers: checkEnds(beta, alpha) }, toWeightable("JacobiWeight", space));

/** The functions of a space times log((1 + x)^β (1 - x)^α), where x is its interval mapped to [-1, 1]. */
export function LogWeight(beta: number, alpha: number, space: AxisLike = [-1, 1]): Space<number> {
  const logs = checkEnds(beta, alpha);
  if (beta === 0 && alpha === 0)
    fail("invalid-argument", "LogWeight(0, 0) is the weight zero. Make beta or alpha nonzero.");
  return withWeight({ powers: [0, 0], logs }, toWeightable("LogWeight", space));
}

/** The same orthogonal polynomials, scaled to norm 1 for their weight on the canonical domain. */
export function Normalized(space: AxisLike): Space<number> {
  const axis = toAxis("The space of Normalized", space);
  if (axis instanceof UnboundedSpace) return axis.grows ? axis.scaledAs("normalized") : axis;
  const { beta, alpha } =
    axis.jacobiBasis ?? lacks(axis, "normalized form", "Use a family of orthogonal polynomials.");
  return jacobiOn(beta, alpha, axis.domain, true);
}

function toParts(name: string, spaces: readonly AxisLike[]): AxisSpace[] {
  if (spaces.length === 0) fail("invalid-argument", `A ${name} needs at least one space.`);
  return spaces.map((space) => toAxis(`A part of a ${name}`, space));
}

/** One space on each of some ascending intervals. Coefficient k of piece p, of P, is at kP + p. */
export const PiecewiseSpace = (...pieces: readonly AxisLike[]): Space<number> =>
  piecewiseOf(toParts("PiecewiseSpace", pieces));

/** The sums of one function from each of some spaces on one domain. Coefficient k of term p, of P, is at kP + p. */
export const SumSpace = (...terms: readonly AxisLike[]): Space<number> =>
  sumOf(toParts("SumSpace", terms).flatMap((term) => term.terms));

/** The functions f(m⁻¹(x)), for f in a space on a bounded interval and a monotonic map m with an inverse. */
export function MappedSpace(space: AxisLike, map: FunctionMap<number, number>): Space<number> {
  const base = toAxis("The space of MappedSpace", space);
  if (!takesWeight(base))
    refuse("The space of MappedSpace", "one of polynomials on a bounded interval", String(base));
  return mappedBy(mapChart(map, base.domain), base);
}

/** The functions whose values are arrays of some shape, with every entry in one space. */
export function ArraySpace<P extends Coordinates = number>(
  space: Space<P> | SpaceLike,
  ...shape: readonly number[]
): Space<P>;
export function ArraySpace(space: SpaceLike, ...shape: readonly number[]): Space {
  const entries = toSpace(space);
  return withValueShape(entries, [
    ...shape.map((n) => checkInteger("A length of an ArraySpace", n, 1)),
    ...entries.valueShape,
  ]);
}

/** The Gauss rule with some number of nodes for the weight of an orthogonal family, moved to its domain. */
export function gaussRule(space: AxisLike, count: number): GaussRule {
  const axis = toAxis("The space of gaussRule", space);
  const { nodes, weights } = axis.gaussRule(checkInteger("The number of nodes", count, 1));
  const { domain } = axis;
  return {
    nodes: nodes.map((s) => fromCanonical(domain, s)),
    weights: weights.map((weight) => weight * Math.abs(domain.scale)),
  };
}
