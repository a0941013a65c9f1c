/** The data behind a Fun, and the ways to get values from it. */
import { contract, multiplyAlong, profileAlong, resize, sliceAlong, stack, unstack } from "../core/axes.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { firstNonFinite, magnitudes, mapPlanes, reshape, singleton, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toCanonical } from "../domains/interval.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { spaceOf, withAxes, withValueShape } from "../spaces/tensor.js";

export interface Expansion {
  readonly space: Space;
  /** Its axes are those of the space's `valueShape`, then one for each axis of the space. */
  readonly coefficients: NdArray;
}

/** The number of coefficients along each axis of the space. */
export const lengthsOf = ({ space, coefficients }: Expansion): number[] =>
  coefficients.shape.slice(space.valueShape.length);

/** The size of the smallest grid that determines an expansion. */
export const gridSizesOf = (f: Expansion): number[] =>
  lengthsOf(f).map((length, k) => f.space.axes[k].canonical.gridSize(length));

/** Applies a step for each axis of a space in turn. It is told the array's axis and the space's. */
export function alongAxes(
  space: Space,
  array: NdArray,
  step: (array: NdArray, axis: AxisSpace, arrayAxis: number, k: number) => NdArray,
): NdArray {
  return space.axes.reduce((a, axis, k) => step(a, axis, space.valueShape.length + k, k), array);
}

export const canonicalSpace = (space: Space): Space =>
  withAxes(
    space,
    space.axes.map((axis) => axis.canonical),
  );

export const inCanonicalSpace = ({ space, coefficients }: Expansion): Expansion => ({
  space: canonicalSpace(space),
  coefficients: alongAxes(space, coefficients, (c, axis, at) => axis.toCanonical(c, at)),
});

/** The expansion in a space, from coefficients in its canonical space. */
export const fromCanonicalSpace = (space: Space, coefficients: NdArray): Expansion => ({
  space,
  coefficients: alongAxes(space, coefficients, (c, axis, at) => axis.fromCanonical(c, at)),
});

export function constant(space: Space, value: number | Complex): Expansion {
  return fromCanonicalSpace(withValueShape(space, []), singleton(value, space.axes.length));
}

/** The interpolant of values on the space's grid. */
export const interpolant = (space: Space, values: NdArray): Expansion =>
  fromCanonicalSpace(
    space,
    alongAxes(space, values, (v, axis, at) => axis.canonical.analyse(v, at)),
  );

/** Values on the space's grid of the given size, which is at least `gridSizesOf(f)`. */
export const valuesOnNodes = (f: Expansion, counts: readonly number[]): NdArray =>
  alongAxes(f.space, f.coefficients, (c, axis, at, k) =>
    axis.canonical.synthesise(axis.toCanonical(c, at), at, counts[k]),
  );

/** Values on the product of any points along each axis. */
export function valuesOnGrid(
  f: Expansion,
  grids: readonly ArrayLike<number>[],
  extrapolate = false,
): NdArray {
  const { space, coefficients } = f;
  const points = space.axes.map((axis, k) => toCanonical(axis.domain, grids[k], extrapolate));
  if (coefficients.shape.length === 1) return space.axes[0].evaluate(coefficients, points[0]);
  return alongAxes(space, coefficients, (c, axis, at, k) =>
    multiplyAlong(stack(Array.from(points[k], (s) => axis.basisAt(s, c.shape[at]))), c, at),
  );
}

/** The value at one point, as an array of the space's `valueShape`. */
export const valueAt = (f: Expansion, point: readonly number[], extrapolate = false): NdArray =>
  reshape(
    valuesOnGrid(
      f,
      point.map((x) => [x]),
      extrapolate,
    ),
    f.space.valueShape,
  );

/** Removes axis k by summing its coefficients with weights, as a slice or an integral does. */
export function collapse(
  { space, coefficients }: Expansion,
  k: number,
  weights: (length: number) => NdArray,
): Expansion {
  const at = space.valueShape.length + k;
  return {
    space: spaceOf(space.axes.toSpliced(k, 1), space.names.toSpliced(k, 1), space.valueShape),
    coefficients: contract(weights(coefficients.shape[at]), coefficients, at),
  };
}

/** The function of the other axes that is left when coordinate k is fixed. */
export function sliceAt(f: Expansion, k: number, x: number): Expansion {
  const axis = f.space.axes[k];
  return collapse(f, k, (length) => axis.basisAt(toCanonical(axis.domain, [x])[0], length));
}

/** The scalar entries of an expansion, in row-major order. */
export function componentsOf(f: Expansion): Expansion[] {
  const count = sizeOf(f.space.valueShape);
  const [space, flat] = [withValueShape(f.space, []), reshape(f.coefficients, [count, ...lengthsOf(f)])];
  return Array.from({ length: count }, (_, k) => ({ space, coefficients: unstack(flat, k) }));
}

/** The inverse of `componentsOf`, for components in one space. */
export function fromComponents(valueShape: readonly number[], components: readonly Expansion[]): Expansion {
  const stacked = stack(components.map((component) => component.coefficients));
  return {
    space: withValueShape(components[0].space, valueShape),
    coefficients: reshape(stacked, [...valueShape, ...stacked.shape.slice(1)]),
  };
}

export const withLengths = ({ space, coefficients }: Expansion, lengths: readonly number[]): Expansion => ({
  space,
  coefficients: resize(coefficients, [...space.valueShape, ...lengths]),
});

/** Drops trailing coefficients no larger than a level, and refuses a result that has overflowed. */
export function trim({ space, coefficients }: Expansion, level = 0): Expansion {
  if (firstNonFinite(coefficients) >= 0)
    fail("non-finite", "The result is too large for floating point. Rescale it.");
  const trimmed = alongAxes(space, coefficients, (c, _axis, at) =>
    sliceAlong(c, at, 0, Math.max(1, profileAlong(c, at).findLastIndex((size) => size > level) + 1)),
  );
  return { space, coefficients: trimmed };
}

/** Sets to zero the coefficients that are only rounding noise, and trims. */
export function denoise({ space, coefficients }: Expansion, level: number): Expansion {
  const sizes = magnitudes(coefficients);
  const clean = mapPlanes(coefficients, coefficients.shape, (plane) =>
    plane.map((c, i) => (sizes[i] <= level && level < Infinity ? 0 : c)),
  );
  return trim({ space, coefficients: clean });
}
