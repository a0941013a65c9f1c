/** Funs on curved spaces as plain data, and from the values that an output recorded. */
import { checkInteger, isList, isRecord } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { firstNonFinite, planesOf, sameShape, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { Basis } from "../../spaces/curved/basis.js";
import { describeCurved, reviveCurved } from "../../spaces/curved/space.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { tensorShape } from "../../spaces/curved/spin.js";
import type { Parts } from "./algebra.js";
import { project } from "./field.js";

const shapeOf = (basis: Basis, rank: number): number[] => [
  basis.components(rank),
  basis.keys,
  basis.radialSize,
  basis.orders,
  2,
];

/** A description, and the coefficients of the real part and of any imaginary part as its two planes. */
export function storedParts([{ basis, rank, level, data }, imaginary]: Parts): {
  description: object;
  coefficients: NdArray;
} {
  return {
    description: { ...describeCurved(basis.space), sizes: basis.sizes, rank, level },
    coefficients: { shape: shapeOf(basis, rank), re: data, im: imaginary?.data ?? null },
  };
}

/** The reverse of `storedParts`, or nothing if the description is of no curved space. */
export function revivedParts(description: unknown, coefficients: NdArray): Parts | undefined {
  const space = reviveCurved(description);
  if (!space || !isRecord(description)) return undefined;
  const sizes = isList(description.sizes)
    ? Array.from(description.sizes, (size) => checkInteger("A size", size, 1))
    : [];
  const [rank, level] = [
    checkInteger("The rank", description.rank, 0, 4),
    checkInteger("The level", description.level, 0, 200),
  ];
  const [basis, { shape, re, im }] = [new Basis(space, sizes), coefficients];
  if (
    sizes.length !== space.axes.length ||
    !sameShape(shape, shapeOf(basis, rank)) ||
    sizeOf(shape) !== re.length ||
    firstNonFinite(coefficients) >= 0
  )
    fail("incompatible", `Its coefficients do not fit ${String(space)}.`);
  return (im ? [re, im] : [re]).map((data) => ({ basis, rank, level, data }));
}

/** The field with the given values on one of the space's own grids. */
export function partsFromValues(
  what: string,
  space: Geometry,
  values: NdArray,
  coordinates: readonly (Float64Array | undefined)[],
): Parts {
  const rank = values.shape.length - space.axes.length;
  const counts = values.shape.slice(rank);
  const isOwn = (grid: Float64Array, axis: number): boolean =>
    grid.every(
      (x, j) => Math.abs(x - (coordinates[axis]?.[j] ?? NaN)) <= 1e-12 * space.axes[axis].domain.length,
    );
  if (
    coordinates.length !== space.axes.length ||
    !sameShape(values.shape.slice(0, rank), tensorShape(space.axes.length, rank)) ||
    !space.points(counts).every(isOwn)
  )
    fail("incompatible", `${what} is not a field on a whole grid of ${String(space)}. Use read.`);
  if (firstNonFinite(values) >= 0) fail("non-finite", `${what} has values that are missing or not finite.`);
  const sizes = counts.map((count, axis) =>
    space.axes[axis].domain.isPeriodic ? Math.ceil(count / 2) : count,
  );
  return planesOf(values).map((plane) => project(new Basis(space, sizes), rank, () => plane, counts));
}
