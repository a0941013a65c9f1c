/** Plain arrays from HDF5 and NetCDF files, as numbers or as Funs. */
import { permute } from "../../core/axes.js";
import { checkChoice, checkInteger, checkKeys, checkOptions, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { firstNonFinite, sameShape } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { detached } from "../../core/planes.js";
import type { ComplexArray, Value } from "../../core/values.js";
import { describe, suggestion } from "../../core/wording.js";
import type { PointOf } from "../../fun/fun.js";
import { toFun } from "../../fun/object.js";
import type { Fun } from "../../fun/types.js";
import { toSpace, withValueShape } from "../../spaces/tensor.js";
import type { SpaceLike } from "../../spaces/tensor.js";
import { fromStoredValues } from "../gridded.js";
import { loadHdf5, readHdf5 } from "../hdf5/library.js";
import { partNames } from "../output/netcdf-layout.js";
import { attempt, nameOf, stateOf, toPath, withHandle } from "../paths.js";
import { platform } from "../platform/node.js";
import { coordinatesAlong, orderOf, positionsIn, refuseOrder, statedCoordinates } from "./axes.js";
import type { AxisOrder } from "./axes.js";
import { classicArrays, isClassic } from "./classic-file.js";
import { unpacked } from "./conventions.js";
import { hdf5Arrays } from "./hdf5-file.js";
import type { ArrayFile, StoredArray } from "./stored-array.js";

type Reader = (indices: readonly (number | undefined)[]) => NdArray;

/** What the user may have meant by the path of no array. */
function hint(key: string, paths: readonly string[]): string {
  if (paths.includes(key)) return " That is a group, a dimension without values, or a link to nothing.";
  const namesakes = paths.filter((path) => nameOf(path) === nameOf(key));
  return suggestion(key, namesakes.length > 0 ? namesakes : paths);
}

/** Opens a file in any of the formats, and finds an array in it, which may be stored as two real ones. */
async function withArray<T>(
  given: string,
  name: string,
  use: (file: ArrayFile, array: StoredArray, read: Reader) => T,
): Promise<T> {
  if (typeof name !== "string") refuse("The name of an array", "a string", name);
  const [path, key] = [toPath(given), name.replace(/^\//, "")];
  const within = (file: ArrayFile): T => {
    const [re, im] = partNames({ name: key, isComplex: !file.find(key) }).map(
      (part) =>
        file.find(part) ?? fail("io", `${given} has no array ${describe(name)}.${hint(key, file.paths())}`),
    );
    if (im && !sameShape(re.shape, im.shape)) fail("io", `${re.path} and ${im.path} differ in shape.`);
    return use(file, re, (indices) =>
      im ? { ...unpacked(re, indices), im: unpacked(im, indices).re } : unpacked(re, indices),
    );
  };
  await platform.ready();
  const classic = attempt(`read ${path}`, () =>
    withHandle(path, "read", (handle) =>
      isClassic(handle.read(4, 0))
        ? { result: within(classicArrays(path, handle, stateOf(path)?.size ?? 0)) }
        : undefined,
    ),
  );
  if (classic) return classic.result;
  const h5 = await loadHdf5();
  return readHdf5(h5, path, (file) => within(hdf5Arrays(h5, file)));
}

/** Reads an array of values as a Fun. Dimensions are matched by name, and stored coordinates are used; without any, grids are the space's own, ascending. */
export async function loadArray<V extends Value = number, S extends SpaceLike = SpaceLike>(
  path: string,
  name: string,
  where: S,
  options: {
    readonly order?: AxisOrder;
    /** For axes of the space by name, their points or the name of the array that holds them. */
    readonly coordinates?: Readonly<Record<string, string | ArrayLike<number>>>;
  } = {},
): Promise<Fun<V, PointOf<S>>> {
  checkOptions("loadArray", options, ["order", "coordinates"]);
  const [space, { coordinates = {} }] = [toSpace(where), options];
  checkKeys("coordinates", "axis", coordinates, space.names);
  return withArray(path, name, (file, array, read) => {
    const [{ shape }, order] = [array, options.order ?? orderOf(file, array, space)];
    if (!isList(order) || order.length !== shape.length) refuseOrder(array);
    if (shape.includes(0)) fail("io", `${array.path} has shape ${describe(shape)}, and so holds no values.`);
    const indices = order.map((entry, axis) =>
      typeof entry === "number"
        ? (checkInteger("An index in order", entry, -shape[axis], shape[axis] - 1) + shape[axis]) %
          shape[axis]
        : undefined,
    );
    const positions = positionsIn(
      order.filter((entry) => typeof entry !== "number"),
      space,
    );
    const values = permute(read(indices), positions);
    const grids = space.names.map((axis, k) =>
      coordinatesAlong(file, array, order.indexOf(axis), axis, space.axes[k], coordinates[axis]),
    );
    return toFun(
      fromStoredValues(name, withValueShape(space, values.shape.slice(0, -space.axes.length)), values, grids),
    );
  });
}

/** An array as a file holds it, in row-major order. */
export interface PlainArray<D extends Float64Array | ComplexArray = Float64Array> {
  readonly shape: number[];
  readonly data: D;
  /** The name and the coordinates of each axis, where the file has them. */
  readonly axes: { readonly label: string; readonly coordinates: Float64Array | undefined }[];
}

/** Reads an array's numbers, unpacked, such as those on a grid that suits `Fun.fit` alone. Missing values are refused, unless they are to be NaN. */
export async function readArray<D extends Float64Array | ComplexArray = Float64Array>(
  path: string,
  name: string,
  options: { readonly missing?: "nan" } = {},
): Promise<PlainArray<D>> {
  checkOptions("readArray", options, ["missing"]);
  if (options.missing !== undefined) checkChoice("missing", options.missing, ["nan"]);
  return withArray(path, name, (file, array, read) => {
    const values = read([]);
    if (options.missing === undefined && firstNonFinite(values) >= 0)
      fail(
        "non-finite",
        `${name} has values that are missing or not finite. Give missing: "nan" to read them so.`,
      );
    const { shape, re, im } = values;
    const axes = array.dimensions().map(({ name: label = "" }, axis) => {
      const stated = statedCoordinates(file, array, axis);
      return { label, coordinates: stated && detached(unpacked(stated).re) };
    });
    return {
      shape: [...shape],
      data: (im ? { re: detached(re), im: detached(im) } : detached(re)) as D,
      axes,
    };
  });
}
