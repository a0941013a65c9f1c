/** Funs as plain arrays of values, in HDF5 and NetCDF-4 files that are not outputs. */
import { permute } from "../core/axes.js";
import { checkInteger, checkOptions, isList, refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { mapPlanes, planesOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import type { Value } from "../core/values.js";
import { counted, describe, suggestion } from "../core/wording.js";
import type { PointOf } from "../fun/fun.js";
import { gridSizesOf, valuesOnGrid } from "../fun/expansion.js";
import { expansionOf, toFun } from "../fun/object.js";
import type { Fun } from "../fun/types.js";
import type { Coordinates, Space } from "../spaces/space.js";
import { toSpace, withValueShape } from "../spaces/tensor.js";
import type { SpaceLike } from "../spaces/tensor.js";
import { checkFree, checkName, toPath } from "./files.js";
import { fromStoredValues } from "./gridded.js";
import { coordinatesOf, readArray, writeArray } from "./hdf5/arrays.js";
import { createHdf5, loadHdf5, numericAttribute, readHdf5 } from "./hdf5/library.js";
import type { Dataset } from "./hdf5/library.js";
import type { Dimension } from "./output/contents.js";
import { dimensionMaker, netcdfParts } from "./output/netcdf-layout.js";

/** What each axis of an array is: an axis of the space by name, "component", or (when reading) an index at which to fix it. */
export type AxisOrder = readonly (string | number)[];

const COMPONENT = "component";

/** For the components and then each axis of the space, its position in an order. */
function positionsIn(order: readonly unknown[], { names }: Space): number[] {
  const components = order.flatMap((entry, k) => (entry === COMPONENT ? [k] : []));
  const positions = [...components, ...names.map((name) => order.indexOf(name))];
  if (positions.includes(-1) || positions.length !== order.length)
    refuse("order", `a list with each of ${names.join(", ")} once`, order);
  return positions;
}

const defaultOrder = ({ names }: Space, rank: number): string[] => [
  ...Array.from({ length: rank - names.length }, () => COMPONENT),
  ...names,
];

/** NetCDF's conventions for packed and missing values. */
function unpack(dataset: Dataset, values: NdArray): NdArray {
  const [[factor = 1], [offset = 0]] = ["scale_factor", "add_offset"].map((name) =>
    numericAttribute(dataset, name),
  );
  const missing = [
    9.969209968386869e36,
    ...["_FillValue", "missing_value"].flatMap((name) => numericAttribute(dataset, name)),
  ];
  return mapPlanes(values, values.shape, (plane) =>
    plane.map((x) => (missing.includes(x) ? NaN : factor * x + offset)),
  );
}

/** Reads an array of values as a Fun. Coordinates attached to it are used; without any, grids are the space's own, ascending. */
export async function loadArray<V extends Value = number, S extends SpaceLike = SpaceLike>(
  path: string,
  name: string,
  where: S,
  options: { readonly order?: AxisOrder } = {},
): Promise<Fun<V, PointOf<S>>> {
  checkOptions("loadArray", options, ["order"]);
  if (typeof name !== "string") refuse("The name of an array", "a string", name);
  const [space, h5] = [toSpace(where), await loadHdf5()];
  return readHdf5(h5, toPath(path), (file) => {
    const paths = file.paths();
    const [key, known] = [name.replace(/^\//, ""), (part: string): boolean => paths.includes(part)];
    const parts = netcdfParts({ name: key, isComplex: !known(key) }).map((part) =>
      known(part) ? file.get(part) : undefined,
    );
    const datasets = parts.filter((part) => part instanceof h5.api.Dataset);
    if (datasets.length < parts.length)
      fail("io", `${path} has no array ${describe(name)}.${suggestion(key, paths)}`);

    const shape = datasets[0].shape ?? [];
    const order = options.order ?? space.names;
    if (!isList(order) || order.length !== shape.length) {
      fail(
        "incompatible",
        `${name} has shape ${describe(shape)}. Give an order with ${counted(shape.length, "item")}: an axis name, "component" or an index for each.`,
      );
    }
    const indices = order.map((entry, axis) =>
      typeof entry === "number"
        ? (checkInteger("An index in order", entry, -shape[axis], shape[axis] - 1) + shape[axis]) %
          shape[axis]
        : undefined,
    );
    const [re, im] = datasets.map((dataset) => unpack(dataset, readArray(h5, dataset, indices)));
    const values = permute(
      { ...re, im: im?.re ?? re.im },
      positionsIn(
        order.filter((entry) => typeof entry !== "number"),
        space,
      ),
    );
    const coordinates = space.names.map((axis) => coordinatesOf(h5, datasets[0], order.indexOf(axis)));
    return toFun(
      fromStoredValues(
        name,
        withValueShape(space, values.shape.slice(0, -space.axes.length)),
        values,
        coordinates,
      ),
    );
  });
}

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
  const {
    points = gridSizesOf(f),
    order = defaultOrder(space, space.valueShape.length + space.axes.length),
  } = options;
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
    netcdfParts({ name, isComplex: values.im !== null }),
  ];
  checkFree(target, options.overwrite);
  createHdf5(h5, target, true, (file) => {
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
