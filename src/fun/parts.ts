/** Taking an expansion apart without changing a coefficient: into pieces, into terms, or off its map. */
import { resize } from "../core/axes.js";
import type { Contour } from "../domains/types.js";
import { interlace, strandOf } from "../linalg/interlace.js";
import { chartOf, mappedBy, onContour } from "../spaces/mapped.js";
import { piecewiseOf, sumOf } from "../spaces/piecewise.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { withAxes } from "../spaces/tensor.js";
import { inCanonicalSpace, trim, worstOf } from "./expansion.js";
import type { Expansion } from "./expansion.js";

/** The same coefficients with another basis along axis k. */
export const relabel = (
  { space, coefficients, noise }: Expansion,
  k: number,
  axis: AxisSpace,
): Expansion => ({
  space: withAxes(space, space.axes.with(k, axis)),
  coefficients,
  noise,
});

function strands(f: Expansion, k: number, parts: readonly AxisSpace[]): Expansion[] {
  if (parts.length === 1) return [f];
  const at = f.space.valueShape.length + k;
  const { space, coefficients, noise } = f;
  const isEach = typeof noise === "object" && noise.length === parts.length;
  return parts.map((part, p) => {
    const strand = strandOf(coefficients, at, p, parts.length);
    return trim(relabel({ space, coefficients: strand, noise: isEach ? noise[p] : worstOf(noise) }, k, part));
  });
}

/** Interlaces along axis k some expansions whose other axes are the same. */
function woven(
  parts: readonly Expansion[],
  k: number,
  build: (axes: readonly AxisSpace[]) => AxisSpace,
): Expansion {
  if (parts.length === 1) return parts[0];
  const [{ space }] = parts;
  const at = space.valueShape.length + k;
  const shape = parts.reduce<readonly number[]>(
    (most, { coefficients }) => coefficients.shape.map((n, axis) => Math.max(n, most[axis] ?? 1)),
    [],
  );
  const arrays = parts.map(({ coefficients }) =>
    resize(coefficients, shape.with(at, coefficients.shape[at])),
  );
  const noise = parts.map((part) => part.noise ?? 0);
  return relabel(
    { space, coefficients: interlace(arrays, at), noise: space.axes.length === 1 ? noise : worstOf(noise) },
    k,
    build(parts.map((part) => part.space.axes[k])),
  );
}

/** The first axis that is in pieces, or -1. */
export const brokenAxis = ({ axes }: Space): number => axes.findIndex((axis) => axis.pieces.length > 1);

export const piecesOf = (f: Expansion, k = 0): Expansion[] => strands(f, k, f.space.axes[k].pieces);

/** The inverse of `piecesOf`. The parts may themselves be in pieces. */
export const joinPieces = (parts: readonly Expansion[], k = 0): Expansion =>
  woven(
    parts.flatMap((part) => piecesOf(part, k)),
    k,
    piecewiseOf,
  );

export const termsOf = (f: Expansion, k = 0): Expansion[] => strands(f, k, f.space.axes[k].terms);

/** The inverse of `termsOf`. */
export const joinTerms = (terms: readonly Expansion[], k = 0): Expansion => woven(terms, k, sumOf);

export const contoursOf = ({ axes }: Space): (Contour | undefined)[] =>
  axes.map((axis) => axis.domain.contour);

export const isOnContour = ({ axes }: Space): boolean =>
  axes.some(({ domain }) => domain.contour !== undefined);

/** The space on the parameters of a canonical space's contours. */
export const parameterSpace = (space: Space): Space =>
  withAxes(
    space,
    space.axes.map((axis) => (axis.domain.contour ? axis.parts[0] : axis)),
  );

/** A function on contours as one of their parameters. */
export function pullBack(f: Expansion): Expansion {
  const { space, coefficients } = f.space.axes.every((axis) => !axis.domain.contour || chartOf(axis))
    ? f
    : inCanonicalSpace(f);
  return { space: parameterSpace(space), coefficients, noise: f.noise };
}

/** The inverse of `pullBack`. */
export const pushForward = (
  { space, coefficients, noise }: Expansion,
  contours: readonly (Contour | undefined)[],
): Expansion => ({
  space: withAxes(
    space,
    space.axes.map((axis, k) => onContour(contours[k], axis)),
  ),
  coefficients,
  noise,
});

/** An unbroken function of one variable, as one of the base coordinate if its space is mapped. */
export function unmapped(f: Expansion): Expansion {
  const [axis] = f.space.axes;
  return chartOf(axis) ? relabel(f, 0, axis.parts[0]) : f;
}

/** A base carried by the chart of a space, if that has one. */
export function remapped(like: AxisSpace, base: AxisSpace): AxisSpace {
  const chart = chartOf(like);
  return chart ? mappedBy(chart, base) : base;
}
