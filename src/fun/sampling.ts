/** Users' functions as sources of values. */
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { ArrayBuilder, shapeOfValue } from "../core/values.js";
import { describe } from "../core/wording.js";
import { pointOf } from "../domains/contour.js";
import type { Space } from "../spaces/space.js";

/** A user's function of coordinates, whose values are yet to be checked. */
export type UserFunction = (...point: number[]) => unknown;

export const isFunction = (value: unknown): value is UserFunction => typeof value === "function";

/** A function of the points of a space's contours, as one of their parameters. */
export function ofParameters(f: UserFunction, { axes }: Space): UserFunction {
  const contours = axes.map((axis) => axis.domain.contour);
  if (contours.every((contour) => contour === undefined)) return f;
  return (...point) =>
    Reflect.apply(
      f,
      undefined,
      contours.map((contour, k) => (contour ? pointOf(contour, point[k]) : point[k])),
    );
}

/** The shape of a function's values, judged at one point inside a space's domain. */
export const probeShape = (f: UserFunction, space: Space): number[] =>
  shapeOfValue(f(...space.axes.map((axis) => axis.grid(5 * axis.domain.pieces.length)[1])));

function refuseValue(
  name: string,
  value: unknown,
  point: readonly number[],
  valueShape: readonly number[],
): never {
  const wanted = valueShape.length === 0 ? "a number" : `an array of shape ${describe(valueShape)}`;
  return fail(
    "invalid-argument",
    `${name} returned ${describe(value)} at (${point.join(", ")}), where ${wanted} was expected.`,
  );
}

/** A function's values on the product of some grids, with the axes of each value first. */
export function sampleFunction(
  name: string,
  f: UserFunction,
  valueShape: readonly number[],
  grids: readonly Float64Array[],
): NdArray {
  const counts = grids.map((grid) => grid.length);
  const [builder, size] = [new ArrayBuilder([...valueShape, ...counts]), sizeOf(counts)];
  if (grids.length === 1) {
    const [grid] = grids;
    for (let k = 0; k < size; k++) {
      const value = f(grid[k]);
      if (!builder.set(k, value, valueShape, size)) refuseValue(name, value, [grid[k]], valueShape);
    }
    return builder.finish();
  }
  const point = grids.map((grid) => grid[0]);
  const last = grids.length - 1;
  let index = 0;
  const walk = (axis: number): void => {
    const grid = grids[axis];
    for (let k = 0; k < grid.length; k++) {
      point[axis] = grid[k];
      if (axis < last) walk(axis + 1);
      else {
        const value = f(...point);
        if (!builder.set(index++, value, valueShape, size)) refuseValue(name, value, point, valueShape);
      }
    }
  };
  walk(0);
  return builder.finish();
}
