/** Tensor products of one-dimensional spaces, with scalar or array values. */
import { isList, isRecord, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { counted } from "../core/wording.js";
import { isAxisDomain, toInterval } from "../domains/interval.js";
import type { Interval, IntervalLike } from "../domains/interval.js";
import { factorsOf, productOf } from "../domains/product.js";
import type { Domain, ProductDomain } from "../domains/product.js";
import { Chebyshev } from "./chebyshev.js";
import { isCurved } from "./curved/space.js";
import { Fourier } from "./fourier.js";
import { Laurent } from "./laurent.js";
import { AxisSpace } from "./space.js";
import type { Coordinates, Space } from "./space.js";

/** A one-dimensional space, or a domain that stands for its natural space. */
export type AxisLike = Space<number> | IntervalLike;

/** A space, or a domain that stands for its natural space. */
export type SpaceLike = Space | IntervalLike | ProductDomain;

const POSITIONAL_NAMES = ["x", "y", "z"];

class ProductSpace extends Printable implements Space {
  readonly domain: Domain;

  constructor(
    readonly axes: readonly AxisSpace[],
    readonly names: readonly string[],
    readonly valueShape: readonly number[],
  ) {
    super();
    this.domain = productOf(axes.map((axis) => axis.domain));
    for (const part of [axes, names, valueShape, this]) Object.freeze(part);
  }

  get dimension(): number {
    return sizeOf([...this.valueShape, ...this.axes.map((axis) => axis.dimension)]);
  }

  points(count: Coordinates): Float64Array | Float64Array[] {
    const counts = typeof count === "number" ? this.axes.map(() => count) : count;
    if (!isList(counts) || counts.length !== this.axes.length) {
      refuse("The size of a grid", counted(this.axes.length, "number"), count);
    }
    const grids = this.axes.map((axis, k) => axis.points(counts[k]));
    return grids.length === 1 ? grids[0] : grids;
  }

  override toString(): string {
    const scalar = `TensorSpace({ ${this.axes.map((axis, k) => `${this.names[k]}: ${String(axis)}`).join(", ")} })`;
    if (this.valueShape.length === 0) return scalar;
    return `ArraySpace(${this.axes.length === 0 ? "constants" : scalar}, ${this.valueShape.join(", ")})`;
  }
}

/** The space with the given parts. A scalar space of x alone is its one axis. */
export function spaceOf(
  axes: readonly AxisSpace[],
  names: readonly string[],
  valueShape: readonly number[] = [],
): Space {
  if (axes.length === 1 && names[0] === "x" && valueShape.length === 0) return axes[0];
  return new ProductSpace([...axes], [...names], [...valueShape]);
}

/** A space like another, with other bases along its axes. */
export const withAxes = (space: Space, axes: readonly AxisSpace[]): Space =>
  axes.every((axis, k) => axis === space.axes[k]) ? space : spaceOf(axes, space.names, space.valueShape);

/** A space like another, with values of another shape. */
export const withValueShape = (space: Space, valueShape: readonly number[]): Space =>
  valueShape.length + space.valueShape.length === 0 ? space : spaceOf(space.axes, space.names, valueShape);

/** The natural space of an interval: Fourier on a period, Laurent on a closed contour, and otherwise Chebyshev. */
export const naturalAxis = (interval: Interval): AxisSpace =>
  (interval.isPeriodic ? (interval.contour ? Laurent : Fourier) : Chebyshev)(interval).axes[0];

/** The space for all smooth functions between the ends of an interval, periodic or not. */
export const aperiodicAxis = (interval: Interval): AxisSpace => naturalAxis(toInterval(interval, false));

export const isSpace = (value: unknown): value is Space =>
  value instanceof AxisSpace || value instanceof ProductSpace;

/** A user's space, or the natural space of a user's domain. */
export function toSpace(value: unknown): Space {
  if (isSpace(value)) return value;
  if (isCurved(value))
    fail(
      "invalid-argument",
      `${String(value)} is curved, and this takes flat spaces only. Use it in Fun(f, space) or in a Problem.`,
    );
  const factors = factorsOf(value) ?? [toInterval(value)];
  return spaceOf(factors.map(naturalAxis), POSITIONAL_NAMES.slice(0, factors.length));
}

/** A user's space of scalar functions of one variable. */
export function toAxis(what: string, value: unknown): AxisSpace {
  const { axes, valueShape } = toSpace(value);
  if (axes.length === 1 && valueShape.length === 0) return axes[0];
  return fail(
    "invalid-argument",
    `${what} must be a space of scalar functions of one variable, not ${String(value)}.`,
  );
}

/** The tensor product of one to three spaces. An object names the axes; otherwise they are x, y and z. */
export function TensorSpace(axes: Readonly<Record<string, AxisLike>>): Space<number[]>;
export function TensorSpace(...axes: readonly AxisLike[]): Space<number[]>;
export function TensorSpace(...given: readonly unknown[]): Space {
  const [first] = given;
  const isNamed = given.length === 1 && isRecord(first) && !isSpace(first) && !isAxisDomain(first);
  const entries = isNamed
    ? Object.entries(first)
    : given.map((axis, k) => [POSITIONAL_NAMES[k], axis] as const);
  if (entries.length < 1 || entries.length > 3) {
    fail("invalid-argument", `A TensorSpace has one to three axes, not ${entries.length}.`);
  }
  for (const [name] of entries) {
    if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(name) || name === "t")
      refuse("An axis name", 'a word other than "t"', name);
  }
  return spaceOf(
    entries.map(([name, axis]) => toAxis(`Axis ${name}`, axis)),
    entries.map(([name]) => name),
  );
}
