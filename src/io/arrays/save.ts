/** A Fun as a plain array of values, in a file that is both HDF5 and NetCDF-4. */
import { permute } from "../../core/axes.js";
import { checkOptions, isList, refuse } from "../../core/checks.js";
import { planesOf } from "../../core/ndarray.js";
import type { Value } from "../../core/values.js";
import { gridSizesOf, valuesOnGrid } from "../../fun/expansion.js";
import { expansionOf } from "../../fun/object.js";
import type { Fun } from "../../fun/types.js";
import type { Coordinates } from "../../spaces/space.js";
import { writeArray } from "../hdf5/arrays.js";
import { createHdf5, loadHdf5 } from "../hdf5/library.js";
import type { Dimension } from "../output/contents.js";
import { dimensionMaker, partNames } from "../output/netcdf-layout.js";
import { checkName, toPath } from "../paths.js";
import { warrantFor } from "../removal.js";
import { COMPONENT, positionsIn } from "./axes.js";

export interface SaveArrayOptions {
  readonly order?: readonly string[];
  /** The number of grid points along each axis. By default, the fewest that determine the Fun. */
  readonly points?: number | readonly number[];
  readonly overwrite?: boolean;
}

/** Writes a Fun's values on ascending grids, with their coordinates, to a file that is both HDF5 and NetCDF-4. */
export async function saveArray(
  path: string,
  name: string,
  fun: Fun<Value, Coordinates>,
  options: SaveArrayOptions = {},
): Promise<void> {
  checkOptions("saveArray", options, ["order", "points", "overwrite"]);
  checkName("The name of an array", name);
  const f = expansionOf(fun) ?? refuse("The third argument of saveArray", "a Fun", fun);
  const { space } = f;
  const { points = gridSizesOf(f), order = [...space.valueShape.map(() => COMPONENT), ...space.names] } =
    options;
  const grids = space.axes.map((axis, k) => axis.points(isList(points) ? points[k] : points).sort());
  const positions = isList(order) ? positionsIn(order, space) : [];
  if (positions.length !== space.valueShape.length + grids.length)
    refuse("order", 'a list with "component" for each index of a value', order);
  const arrangement = positions.map((_, position) => positions.indexOf(position));
  const values = permute(valuesOnGrid(f, grids), arrangement);
  const dimensions: Dimension[] = [
    ...space.valueShape.map((length) => ({ kind: "component", label: "", length }) as const),
    ...grids.map(
      (coordinates, k) =>
        ({ kind: "grid", label: space.names[k], length: coordinates.length, coordinates }) as const,
    ),
  ];
  const [h5, target, names] = [
    await loadHdf5(),
    toPath(path),
    partNames({ name, isComplex: values.im !== null }),
  ];
  createHdf5(h5, target, { warrant: warrantFor(target, options.overwrite), isOrdered: true }, (file) => {
    const attach = dimensionMaker(file, names);
    planesOf(values).forEach((re, p) =>
      attach(
        writeArray(h5, file, names[p], { shape: values.shape, re, im: null }),
        arrangement.map((axis) => dimensions[axis]),
        0,
      ),
    );
  });
}
