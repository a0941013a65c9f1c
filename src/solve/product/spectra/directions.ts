/** The axes of a spectrum: what is kept along each, and the grid that dealiases it. */
import { checkFinite, checkInteger, isList, refuse } from "../../../core/checks.js";
import { tabulate } from "../../../core/ndarray.js";
import { counted } from "../../../core/wording.js";
import type { CanonicalSpace, Space } from "../../../spaces/space.js";
import type { TransformSize } from "../../../transforms/lines.js";

/** Grid points for each mode; or the 2/3 rule, by which `modes` counts the points and the top third is dropped. */
type Padding = number | "2/3";

/** One rule for all axes, or one for each. */
export type Dealias = Padding | readonly Padding[];

/** A mirrored axis holds sines or cosines of a period, on a grid over the first half of it. */
const ROLES = ["periodic", "mirrored", "bounded"] as const;

export interface Direction extends TransformSize {
  readonly role: (typeof ROLES)[number];
  /** Its position among the axes of the space. */
  readonly axis: number;
  readonly space: CanonicalSpace;
}

export function checkModes({ axes }: Space, modes: unknown): readonly number[] {
  const given = isList(modes) ? Array.from(modes) : [modes];
  if (given.length !== axes.length) refuse("modes", `an array of ${counted(axes.length, "integer")}`, modes);
  return Object.freeze(
    given.map((count) => checkInteger("A number of modes", count, 1, Number.MAX_SAFE_INTEGER)),
  );
}

export function checkDealias({ axes }: Space, dealias: unknown): Padding[] {
  const given = isList(dealias) ? Array.from(dealias) : axes.map(() => dealias);
  if (given.length !== axes.length) refuse("dealias", `one rule or an array of ${axes.length}`, dealias);
  return given.map((rule) => {
    if (rule === "2/3") return rule;
    const padding = typeof rule === "number" ? checkFinite("dealias", rule) : NaN;
    return padding >= 1 && padding <= 16
      ? padding
      : refuse("dealias", 'a factor from 1 (none) to 16, or "2/3"', rule);
  });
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
    const common = {
      axis,
      space: canonical,
      points: rule === "2/3" ? count : Math.ceil(rule * count - 1e-9),
    };
    if (canonical.spectrum.kind === "cosine" || given.parity !== undefined) {
      const role = canonical.spectrum.kind === "cosine" ? "bounded" : "mirrored";
      return { ...common, role, kind: "cosine", modes: rule === "2/3" ? Math.ceil((2 * count) / 3) : count };
    }
    const highest = Math.floor((count - 1) / (rule === "2/3" ? 3 : 2));
    if (isHalved) return { ...common, role: "periodic", kind: "complex", modes: 2 * highest + 1 };
    isHalved = true;
    return { ...common, role: "periodic", kind: "real", modes: highest + 1 };
  });
  return directions.sort((a, b) => ROLES.indexOf(a.role) - ROLES.indexOf(b.role));
}

/** The multiple of the lowest wavenumber, or the degree, that an index stands for. */
export const harmonicAt = ({ kind, modes }: Direction, index: number): number =>
  kind === "complex" && 2 * index > modes ? index - modes : index;

export function gridOf({ role, space, points }: Direction): Float64Array {
  const { left, length } = space.domain;
  return role === "mirrored"
    ? tabulate(points, (j) => left + (length * (2 * j + 1)) / (4 * points))
    : space.points(points);
}
