/** How the space of an operator is inferred from its parts and from what it is used with. */
import { isComplex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { commonSpace } from "../fun/conversion.js";
import { expansionOf } from "../fun/object.js";
import { piecewiseOf } from "../spaces/piecewise.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { aperiodicAxis, toSpace, withAxes } from "../spaces/tensor.js";
import { isWeighted, unweighted } from "../spaces/weighted.js";

/** What the parts of an operator say about where it acts. */
export interface SpaceConstraints {
  /** The space that it was given, if any. */
  readonly space?: Space;
  /** The spaces of the Funs in it. */
  readonly near: readonly Space[];
  /** Whether it looks at the ends of the domain, which a periodic one lacks. */
  readonly usesEnds: boolean;
  /** The space to take if nothing else decides, where that is not Chebyshev's on [-1, 1]. */
  readonly fallback?: Space;
}

export const UNCONSTRAINED: SpaceConstraints = { near: [], usesEnds: false };

/** A user's space of scalar functions. One of a single variable is its axis. */
export function toScalarSpace(what: string, value: unknown): Space {
  const space = toSpace(value);
  if (space.valueShape.length === 0 && space.axes.length > 0)
    return space.axes.length === 1 ? space.axes[0] : space;
  return fail("invalid-argument", `${what} must be a space of scalar functions, not ${String(value)}.`);
}

/** The constraints that a user's Fun gives, and none for a number. */
export function constraintsOf(value: unknown): SpaceConstraints {
  const f = expansionOf(value);
  return f
    ? { ...UNCONSTRAINED, near: [toScalarSpace("The space of a Fun used with an operator", f.space)] }
    : UNCONSTRAINED;
}

const convertsTo = (a: Space, b: Space): boolean =>
  a.axes.length === b.axes.length && a.axes.every((axis, k) => axis.conversionTo(b.axes[k]));

/** The constraints of operators that act on the same function. */
export function commonConstraints(all: readonly SpaceConstraints[]): SpaceConstraints {
  const given = all.flatMap(({ space }) => (space ? [space] : []));
  return {
    space: given.reduce<Space | undefined>((a, b) => (a && convertsTo(a, b) ? a : b), undefined),
    near: [...new Set([...given, ...all.flatMap((constraints) => constraints.near)])],
    usesEnds: all.some((constraints) => constraints.usesEnds),
    fallback: all.find((constraints) => constraints.fallback)?.fallback,
  };
}

/** The constraints of one operator after another: only the inner one's given space is that of the whole. */
export const chained = (outer: SpaceConstraints, inner: SpaceConstraints): SpaceConstraints => ({
  ...commonConstraints([outer, inner]),
  space: inner.space,
});

/** The space that the constraints point to, if they point to any. A single axis is periodic only if nothing forbids that. */
export function inferSpace({ space, near, usesEnds }: SpaceConstraints): Space | undefined {
  if (near.length === 0) return space;
  const common = near.reduce(commonSpace, space ?? near[0]);
  if (space) return space;
  const isSingle = common.axes.length === 1;
  const plain = ({ canonical, domain }: AxisSpace): AxisSpace => {
    if (usesEnds && isSingle && domain.isPeriodic) return aperiodicAxis(domain);
    return canonical.pieces.length > 1 && canonical.pieces.some(isWeighted)
      ? piecewiseOf(canonical.pieces.map(unweighted))
      : unweighted(canonical);
  };
  return withAxes(common, common.axes.map(plain));
}

export const chooseSpace = (constraints: SpaceConstraints): Space =>
  inferSpace(constraints) ?? constraints.fallback ?? toSpace([-1, 1]);

/** Splits an optional leading space from the other arguments. A list is a space unless `listIsSpace` says not. */
export function withSpace(
  name: string,
  args: readonly unknown[],
  listIsSpace = true,
): [SpaceConstraints, ...unknown[]] {
  if (typeof args[0] !== "object" || isComplex(args[0]) || (Array.isArray(args[0]) && !listIsSpace))
    return [UNCONSTRAINED, ...args];
  return [{ ...UNCONSTRAINED, space: toScalarSpace(`The space of ${name}`, args[0]) }, ...args.slice(1)];
}
