/** Which axis of a stored array is which axis of a space, and where along it the values lie. */
import { isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sizeOf } from "../../core/ndarray.js";
import { toNdArray } from "../../core/values.js";
import { counted, describe } from "../../core/wording.js";
import type { AxisSpace, Space } from "../../spaces/space.js";
import { nameOf } from "../paths.js";
import { unpacked } from "./conventions.js";
import type { ArrayFile, StoredArray } from "./stored-array.js";

/** What each axis of an array is: an axis of the space by name, "component", or (when reading) an index at which to fix it. */
export type AxisOrder = readonly (string | number)[];

export const COMPONENT = "component";

/** For the components and then each axis of the space, its position in an order. */
export function positionsIn(order: readonly unknown[], { names }: Space): number[] {
  const components = order.flatMap((entry, k) => (entry === COMPONENT ? [k] : []));
  const positions = [...components, ...names.map((name) => order.indexOf(name))];
  if (positions.includes(-1) || positions.length !== order.length)
    refuse("order", `a list with each of ${names.join(", ")} once`, order);
  return positions;
}

const sameName = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

/** The order that the names of an array's dimensions give, or else the space's own, unless the names contradict that. */
export function orderOf(file: ArrayFile, array: StoredArray, { names }: Space): AxisOrder {
  // A dimension without a name has that of the one list beside it, such as x or y, which is as long as it alone.
  const stored = array.dimensions().map(({ name }, axis) => {
    if (name !== undefined || array.shape.filter((length) => length === array.shape[axis]).length > 1)
      return name;
    const lists = names.filter((own) => statedCoordinates(file, array, axis, own));
    return lists.length === 1 ? lists[0] : undefined;
  });
  const matches = stored.map(
    (own) => names.find((name) => name === own) ?? names.find((name) => sameName(own, name)),
  );
  const order = stored.flatMap<string | number>(
    (own, axis) =>
      matches[axis] ??
      (/^component(?:_\d+)?$/.test(own ?? "") ? COMPONENT : array.shape[axis] === 1 ? 0 : []),
  );
  if (
    order.length === stored.length &&
    names.every((name) => matches.filter((match) => match === name).length === 1)
  )
    return order;
  // A space whose axes were not named has x, y and z only by default.
  const isNamed = names.some((name, k) => name !== "xyz"[k]);
  if (stored.length === names.length && !(isNamed && matches.some((match, k) => match && match !== names[k])))
    return names;
  return refuseOrder(array);
}

export function refuseOrder(array: StoredArray): never {
  const names = array.dimensions().map(({ name }) => name);
  const named = names.some(Boolean)
    ? ` and dimensions (${names.map((name) => name ?? "unnamed").join(", ")})`
    : "";
  return fail(
    "incompatible",
    `${array.path} has shape ${describe(array.shape)}${named}. Give an order with ${counted(names.length, "item")}: an axis name, "component" or an index for each.`,
  );
}

/** Whether an array is a list of real numbers of some length. MATLAB and NumPy may give it more axes of length 1. */
const isLine = (array: StoredArray | undefined, length: number): array is StoredArray =>
  array?.type !== undefined && sizeOf(array.shape) === length && array.shape.includes(length);

/** The groups that hold an array, from its own to the root, and those in which coordinates are often kept. */
function groupsAround(path: string): string[] {
  const parts = path.split("/").slice(0, -1);
  const groups = Array.from({ length: parts.length + 1 }, (_, k) =>
    parts
      .slice(0, parts.length - k)
      .map((part) => `${part}/`)
      .join(""),
  );
  return groups.flatMap((group) =>
    ["", "grid/", "mesh/", "coords/", "coordinates/", "scales/"].map((below) => group + below),
  );
}

/** The coordinates that the file ties to an axis: attached to it, named after it, or listed in the attribute `coordinates`. */
export function statedCoordinates(
  file: ArrayFile,
  array: StoredArray,
  axis: number,
  name?: string,
): StoredArray | undefined {
  const [dimension, length] = [array.dimensions()[axis], array.shape[axis]];
  const attached = dimension.scales.filter((scale) => isLine(scale, length));
  if (attached.length > 0)
    return attached.find(({ path }) => name !== undefined && sameName(nameOf(path), name)) ?? attached[0];

  const listed = array.attribute("coordinates");
  const auxiliary = listed && "text" in listed ? listed.text.split(/\s+/) : [];
  const paths = groupsAround(array.path).flatMap((group) => file.members(group));
  for (const wanted of [dimension.name, name, ...auxiliary]) {
    for (const path of paths) {
      const other =
        wanted && path !== array.path && sameName(nameOf(path), wanted) ? file.find(path) : undefined;
      if (!isLine(other, length)) continue;
      // A list along another of NetCDF's dimensions is no coordinate of this one.
      const along = other.dimensions()[other.shape.indexOf(length)].name;
      if (along === dimension.name || along === undefined || dimension.name === undefined) return other;
    }
  }
  return undefined;
}

/** Names such as xs, z_grid and nodes. */
const GRID_NAME = /^(?:[xyzrt](?:\w?|_\w+)|phi|theta)$|grid|coord|points|nodes/i;

/** Whether a list that nothing ties to an axis looks like its grid: ordered, spanning it, and even or named like a grid. */
function looksLikeGrid(array: StoredArray, { domain }: AxisSpace): boolean {
  const { re: x } = unpacked(array);
  const [span, rounding] = [x[x.length - 1] - x[0], 1e-6 * domain.length];
  const isOrdered = x.every((value, k) => k === 0 || (value - x[k - 1]) * span > 0);
  const isEven = x.every((value, k) => Math.abs(value - x[0] - (span * k) / (x.length - 1)) <= rounding);
  // A grid of n points falls short of the ends by about one spacing at most.
  const spans = Math.abs(Math.abs(span) - domain.length) <= rounding + (2 * domain.length) / x.length;
  return (
    isOrdered &&
    spans &&
    domain.contains(x[1]) &&
    domain.contains(x[x.length - 2]) &&
    (isEven || GRID_NAME.test(nameOf(array.path)))
  );
}

/** The points along one axis of an array: those given, or those stored. Without either, the grid is the space's own. */
export function coordinatesAlong(
  file: ArrayFile,
  array: StoredArray,
  at: number,
  name: string,
  axis: AxisSpace,
  given: unknown,
): Float64Array | undefined {
  const length = array.shape[at];
  if (given !== undefined) {
    const stored = typeof given === "string" ? file.find(given.replace(/^\//, "")) : undefined;
    if (isLine(stored, length)) return unpacked(stored).re;
    if (isList(given) && given.length === length) return toNdArray(`coordinates.${name}`, given).re;
    return refuse(
      `coordinates.${name}`,
      `${counted(length, "number")}, or the name of such an array in the file`,
      given,
    );
  }
  const stated = statedCoordinates(file, array, at, name);
  if (stated) return unpacked(stated).re;

  // NetCDF says what lies along each dimension, so nothing else can be its grid.
  if (array.isNetcdf) return undefined;
  const beside =
    length < 3
      ? []
      : file
          .members(groupsAround(array.path)[0])
          .filter((path) => path !== array.path)
          .map(file.find);
  const likely = beside.filter(
    (other): other is StoredArray => isLine(other, length) && looksLikeGrid(other, axis),
  );
  const grids = likely.map((other) => unpacked(other).re);
  if (new Set(grids.map((grid) => grid.join())).size <= 1) return grids[0];
  return fail(
    "incompatible",
    `Any of ${likely.map(({ path }) => path).join(", ")} may be the grid of ${array.path} along ${name}. Say which, as in coordinates: { ${name}: ${describe(likely[0].path)} }.`,
  );
}
