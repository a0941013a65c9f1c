/** Users' functions of whole arrays of grid values. */
import { isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { Printable } from "../core/printable.js";
import { describe } from "../core/wording.js";

/** The grid on which a `GridFunction` is called, and the moment. */
export interface GridContext {
  /** The points along each axis. Arrays are row-major over them, in the order of the space's axes. */
  readonly grids: readonly Float64Array[];
  readonly shape: readonly number[];
  readonly time: number;
  readonly iteration: number;
}

/** A parameter that an equation calls with all the grid values of its arguments at once. */
export interface GridFunction {
  readonly compute: (inputs: readonly Float64Array[], context: GridContext) => ArrayLike<number>;
}

class GridFunctionObject extends Printable implements GridFunction {
  constructor(readonly compute: GridFunction["compute"]) {
    super();
    Object.freeze(this);
  }

  override toString(): string {
    return `GridFunction(${this.compute.name})`;
  }
}

export const isGridFunction = (value: unknown): value is GridFunction => value instanceof GridFunctionObject;

/**
 * Makes a parameter of a function from whole arrays to a whole array, for explicit terms that are not pointwise.
 * It gets a copy of each argument's real values on the dealiased grid, and returns as many values as each has.
 */
export function GridFunction(compute: GridFunction["compute"]): GridFunction {
  if (typeof compute !== "function") refuse("The argument of GridFunction", "a function", compute);
  return new GridFunctionObject(compute);
}

/** Calls a user's function, and checks that it gives a value for each point. */
export function callOnGrid(
  name: string,
  f: GridFunction,
  inputs: readonly Float64Array[],
  grids: readonly Float64Array[],
  moment: Pick<GridContext, "time" | "iteration">,
): NdArray {
  const shape = Object.freeze(grids.map(({ length }) => length));
  const values: unknown = f.compute(inputs, { grids, shape, ...moment });
  if (!isList(values) || values.length !== sizeOf(shape) || typeof values[0] !== "number")
    fail(
      "invalid-argument",
      `${name} returned ${describe(values)}, not an array of ${sizeOf(shape)} numbers.`,
    );
  return { shape, re: Float64Array.from(values, Number), im: null };
}
