/** The data behind a Fun, and the ways to get values from it. */
import { contract, profileAlong, resize, sliceAlong, stack, unstack } from "../core/axes.js";
import type { Complex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { firstNonFinite, largest, mapPlanes, reshape, singleton, sizeOf, zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { copyOf } from "../core/planes.js";
import { hullOf, toCanonical } from "../domains/interval.js";
import { addScaled } from "../linalg/dense/matrix.js";
import { onContour, plainInterval } from "../spaces/mapped.js";
import type { AxisSpace, Space } from "../spaces/space.js";
import { naturalAxis, spaceOf, withAxes, withValueShape } from "../spaces/tensor.js";

/** The absolute error of a series (see noise.ts): one number, or in one variable one for each piece or term. */
export type Noise = number | readonly Noise[];

export const worstOf = (noise: Noise = 0): number =>
  typeof noise === "number" ? noise : Math.max(...noise.map((part) => worstOf(part)));

/** Coefficients, with their space. */
export interface Expansion {
  readonly space: Space;
  /** Its axes are those of the space's `valueShape`, then one for each axis of the space. */
  readonly coefficients: NdArray;
  readonly noise?: Noise;
}

/** The number of coefficients along each axis of the space. */
export const lengthsOf = ({ space, coefficients }: Expansion): number[] =>
  coefficients.shape.slice(space.valueShape.length);

/** Whether the values are complex, as they are in a complex basis even if the coefficients are real. */
export const isComplexValued = ({ space, coefficients }: Expansion): boolean =>
  coefficients.im !== null ||
  space.axes.some(
    (axis, k) =>
      axis.toCanonical(zeros([Math.min(2, coefficients.shape[space.valueShape.length + k])]), 0).im !== null,
  );

/** The size of the smallest grid that determines an expansion. */
export const gridSizesOf = (f: Expansion): number[] =>
  f.space.axes.map((axis, k) => axis.canonical.gridSize(axis.canonicalLength(lengthsOf(f)[k])));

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

export const inCanonicalSpace = ({ space, coefficients, noise }: Expansion): Expansion => ({
  space: canonicalSpace(space),
  coefficients: alongAxes(space, coefficients, (c, axis, at) => axis.toCanonical(c, at)),
  noise,
});

/** The expansion in a space, from coefficients in its canonical space. A space that is not complete projects. */
export const fromCanonicalSpace = (space: Space, coefficients: NdArray): Expansion => ({
  space,
  coefficients: alongAxes(space, coefficients, (c, axis, at) => axis.fromCanonical(c, at)),
});

/** Coefficients along an axis from those in the canonical space. It refuses to lose more than a relative tolerance. */
export function fitted(axis: AxisSpace, canonical: NdArray, at: number, tolerance = 1e-11): NdArray {
  const own = axis.fromCanonical(canonical, at);
  if (axis.isComplete) return own;
  const back = resize(axis.toCanonical(own, at), canonical.shape);
  if (largest(addScaled(canonical, -1, back)) <= tolerance * largest(canonical)) return own;
  return fail(
    "incompatible",
    `The function does not lie in ${String(axis)}. Use ${String(axis.canonical)}, which holds it.`,
  );
}

/** A constant: in the space itself along each axis where that has one, and otherwise in the domain's natural space. */
export function constant(space: Space, value: number | Complex): Expansion {
  const axes = space.axes.map((axis) => {
    const hull = hullOf(axis.domain);
    return axis.startsWithConstant
      ? axis
      : hull.contour?.path.corners
        ? onContour(hull.contour, naturalAxis(plainInterval(hull)))
        : naturalAxis(hull);
  });
  return fromCanonicalSpace(withAxes(withValueShape(space, []), axes), singleton(value, axes.length));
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
  return alongAxes(space, coefficients, (c, axis, at, k) => axis.valuesAt(c, at, grids[k], extrapolate));
}

/** The values of a real function of one variable. */
export const realValues = (f: Expansion, points: ArrayLike<number>): Float64Array =>
  points.length === 0 ? new Float64Array() : valuesOnGrid(f, [points]).re;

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
  const slice = collapse(f, k, (length) => axis.basisAt(toCanonical(axis.domain, [x])[0], length));
  return { ...slice, noise: worstOf(f.noise) };
}

/** The scalar entries of an expansion, in row-major order. */
export function componentsOf(f: Expansion): Expansion[] {
  const count = sizeOf(f.space.valueShape);
  const [space, flat] = [withValueShape(f.space, []), reshape(f.coefficients, [count, ...lengthsOf(f)])];
  return Array.from({ length: count }, (_, k) => ({ space, coefficients: unstack(flat, k), noise: f.noise }));
}

/** The inverse of `componentsOf`, for components in one space. */
export function fromComponents(valueShape: readonly number[], components: readonly Expansion[]): Expansion {
  const stacked = stack(components.map((component) => component.coefficients));
  return {
    space: withValueShape(components[0].space, valueShape),
    coefficients: reshape(stacked, [...valueShape, ...stacked.shape.slice(1)]),
    noise: components.length === 1 ? components[0].noise : worstOf(components.map(({ noise }) => noise ?? 0)),
  };
}

export const withLengths = ({ space, coefficients }: Expansion, lengths: readonly number[]): Expansion => ({
  space,
  coefficients: resize(coefficients, [...space.valueShape, ...lengths]),
});

/** Drops trailing coefficients no larger than a level, and refuses a result that has overflowed. */
export function trim({ space, coefficients, noise }: Expansion, level = 0): Expansion {
  if (firstNonFinite(coefficients) >= 0)
    fail("non-finite", "The result is too large for floating point. Rescale it.");
  const trimmed = alongAxes(space, coefficients, (c, _axis, at) => {
    // A real line is its own profile, but for signs.
    const sizes = c.shape.length === 1 && !c.im ? c.re : profileAlong(c, at);
    return sliceAlong(c, at, 0, Math.max(1, sizes.findLastIndex((size) => Math.abs(size) > level) + 1));
  });
  return { space, coefficients: trimmed, noise };
}

/** Sets to zero the coefficients that are only rounding noise, and trims. */
export function denoise({ space, coefficients }: Expansion, level: number): Expansion {
  const clean = mapPlanes(coefficients, coefficients.shape, copyOf);
  const { re, im } = clean;
  for (let i = 0; i < re.length && level < Infinity; i++) {
    if (!((im ? Math.hypot(re[i], im[i]) : Math.abs(re[i])) <= level)) continue;
    re[i] = 0;
    if (im) im[i] = 0;
  }
  return trim({ space, coefficients: clean });
}
