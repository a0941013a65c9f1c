/** The axes of a spectrum: what is kept along each, and the grid that dealiases it. */
import { tabulate } from "../../../core/ndarray.js";
import type { CanonicalSpace, Space } from "../../../spaces/space.js";
import type { TransformSize } from "../../../transforms/lines.js";
import { checkDealias } from "../../discrete/modes.js";

/** A mirrored axis holds sines or cosines of a period, on a grid over the first half of it. */
const ROLES = ["periodic", "mirrored", "bounded"] as const;

export interface Direction extends TransformSize {
  readonly role: (typeof ROLES)[number];
  /** Its position among the axes of the space. */
  readonly axis: number;
  readonly space: CanonicalSpace;
  /** The number of its pieces. Those of a bounded axis have their coefficients, and their points, interlaced. */
  readonly pieces: number;
}

/**
 * Periodic axes first, then mirrored ones, then bounded ones. A product is free of aliasing on n points if
 * waves stop below n/3, and cosines below 2n/3 (Orszag, 1971).
 */
export function directionsOf(
  space: Space,
  counts: readonly number[],
  dealias: unknown,
  isComplex: boolean,
): Direction[] {
  const rules = checkDealias(space, dealias);
  let isHalved = isComplex;
  const directions = space.axes.map((given, axis): Direction => {
    const [count, rule, { canonical }] = [counts[axis], rules[axis], given];
    const { length: pieces } = canonical.pieces;
    const common = {
      axis,
      space: canonical,
      pieces,
      points: pieces * (rule === "2/3" ? count : Math.ceil(rule * count - 1e-9)),
    };
    if (canonical.spectrum.kind !== "exponential" || given.parity !== undefined) {
      const role = canonical.spectrum.kind === "exponential" ? "mirrored" : "bounded";
      return {
        ...common,
        role,
        kind: "cosine",
        modes: pieces * (rule === "2/3" ? Math.ceil((2 * count) / 3) : count),
      };
    }
    const highest = Math.floor((count - 1) / (rule === "2/3" ? 3 : 2));
    if (isHalved) return { ...common, role: "periodic", kind: "complex", modes: 2 * highest + 1 };
    isHalved = true;
    return { ...common, role: "periodic", kind: "real", modes: highest + 1 };
  });
  return directions.sort((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role));
}

/** The multiple of the lowest wavenumber, or the degree, that an index stands for. */
export const harmonicAt = ({ kind, modes, pieces }: Direction, index: number): number =>
  kind === "complex" && 2 * index > modes ? index - modes : Math.floor(index / pieces);

export function gridOf({ role, space, points }: Direction): Float64Array {
  const { left, length } = space.domain;
  return role === "mirrored"
    ? tabulate(points, (j) => left + (length * (2 * j + 1)) / (4 * points))
    : (points === 1 ? space.pieces[0] : space).points(points);
}

/** 1/Δx at ascending points: the grid is even, or Chebyshev's with Δx = (π/N) √((x - a)(b - x)), or else is differenced. */
export function inverseSpacingOf({ space, pieces }: Direction, points: Float64Array): Float64Array {
  const [last, count] = [points.length - 1, points.length / pieces];
  return points.map((x, j) => {
    const { domain, canonical } = space.pieces[Math.floor(j / count)];
    if (domain.isPeriodic) return 1 / (count > 1 ? points[1] - points[0] : domain.length);
    if (canonical.spectrum.kind === "cosine")
      return count / (Math.PI * Math.sqrt((x - domain.left) * (domain.right - x)));
    const [below, above] = [Math.max(0, j - 1), Math.min(last, j + 1)];
    return (above - below) / (points[above] - points[below]) || 0;
  });
}
