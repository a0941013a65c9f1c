/** Values on Dedalus's curved grids, brought onto ours. Its colatitudes descend, and between two walls its radii are Chebyshev points. */
import { multiplyAlong, permute } from "../../core/axes.js";
import { format } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import type { NdArray } from "../../core/ndarray.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { regridded } from "../gridded.js";
import type { Dimension } from "../output/contents.js";

/** Dedalus's pipe has the coordinates (z, phi, r), and so the components of its tensors. */
function asCylinder(values: NdArray, rank: number): NdArray {
  const order = [1, 0, 2];
  const swapped = permute(
    values,
    [...values.shape.keys()].toSpliced(rank, 3, ...order.map((axis) => rank + axis)),
  );
  const exchange = { shape: [3, 3], re: Float64Array.of(0, 1, 0, 1, 0, 0, 0, 0, 1), im: null };
  return values.shape.slice(0, rank).reduce((v, _, axis) => multiplyAlong(exchange, v, axis), swapped);
}

export function ontoCurvedGrid(
  what: string,
  space: Geometry,
  stored: NdArray,
  storedAxes: readonly Dimension[],
): { values: NdArray; grids: Float64Array[] } {
  const rank = stored.shape.length - storedAxes.length;
  const isSwapped =
    space.geometry === "cylinder" && storedAxes[0].label === "z" && storedAxes[1].label !== "z";
  const axes = isSwapped ? [storedAxes[1], storedAxes[0], storedAxes[2]] : storedAxes;
  const grids = space.points(axes.map(({ length }) => length));
  const values = axes.reduce(
    (v, { coordinates = grids[0].subarray(0, 0), length }, k) => {
      const [name, axis] = [space.names[k], space.axes[k]];
      // Only between walls is a field a polynomial in one coordinate alone, whatever its wavenumber along the others.
      const mayInterpolate = axis.domain.isPeriodic || (name === "r" && !space.radial?.hasCentre);
      return (
        (coordinates.length === length
          ? regridded(axis, v, rank + k, coordinates, grids[k], mayInterpolate)
          : undefined) ??
        fail(
          "incompatible",
          `${what} has ${length} points from ${name} = ${format(coordinates[0])} to ${format(coordinates[length - 1])}, which are not a grid of ${String(space)}. Check its radii, or use read.`,
        )
      );
    },
    isSwapped ? asCylinder(stored, rank) : stored,
  );
  return { values, grids };
}
