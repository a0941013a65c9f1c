/** Finds the tasks in a set, and what each of their axes is: from our description, or from Dedalus's attributes. */
import { isRecord } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { gridLike } from "../dedalus/coordinates.js";
import { isComplexDataset, isPlaceholder, readBox, readDataset, scalesOf } from "../hdf5/arrays.js";
import { datasetIn, numericAttribute, textAttribute } from "../hdf5/library.js";
import type { Dataset, File, Group, Hdf5 } from "../hdf5/library.js";
import { DIMENSION_KINDS } from "./contents.js";
import type { Dimension, Variable } from "./contents.js";
import { netcdfParts } from "./netcdf-layout.js";

export interface StoredTask {
  readonly variable: Variable;
  /** One dataset, or in NetCDF those of the real and imaginary parts. */
  readonly datasets: readonly Dataset[];
}

/** HDF5 allows a group to contain itself. */
const MOST_DEPTH = 64;

/** All that lies in a group or below it, other than groups, by its path from there. */
export function membersOf(h5: Hdf5, group: Group, prefix = ""): [string, ReturnType<Group["get"]>][] {
  if (prefix.split("/").length > MOST_DEPTH)
    fail("limit", `The groups in ${group.path} nest more than ${MOST_DEPTH} deep.`);
  return group.keys().flatMap((key) => {
    const member = group.get(key);
    return member instanceof h5.api.Group
      ? membersOf(h5, member, `${prefix}${key}/`)
      : [[prefix + key, member]];
  });
}

/**
 * Dedalus gives each coefficient's wavenumber in a scale with as many axes as the task has in space. It depends on
 * the first two at most, and only on a sphere on the second.
 */
function wavenumberTable(h5: Hdf5, scale: Dataset): number[] {
  const shape = (scale.shape ?? []).map((length, axis) => (axis < 2 ? length : 1));
  const { re } = readBox(h5, scale, { start: shape.map(() => 0), shape });
  const firsts = re.filter((_, k) => k % shape[1] === 0);
  return Array.from(re.every((value, k) => value === firsts[Math.floor(k / shape[1])]) ? firsts : re);
}

/** What the scale attached to an axis says of it. */
function fromScale(
  h5: Hdf5,
  dataset: Dataset,
  axis: number,
  { kind, length }: Dimension,
): Partial<Dimension> {
  const [scale] = scalesOf(h5, dataset, axis);
  if (scale === undefined || isPlaceholder(scale)) return {};
  const shape = scale.shape ?? [];
  if (shape.length > 1) return { wavenumbers: wavenumberTable(h5, scale) };
  if (shape[0] === length) return { coordinates: readDataset(h5, scale).re };
  if (kind !== "grid") return {};
  const coordinates = gridLike(readDataset(h5, scale).re, length);
  // A grid that the file contradicts must not be guessed.
  return coordinates ? { coordinates } : { kind: "other" };
}

/** The axes of a task by Dedalus's attributes, which cover only those of space. */
function dedalusDimensions(dataset: Dataset): Dimension[] {
  const [constant, onGrid, scales] = ["constant", "grid_space", "scales"].map((name) =>
    numericAttribute(dataset, name),
  );
  const [lengths, labels] = [dataset.shape?.slice(1) ?? [], dataset.get_dimension_labels().slice(1)];
  return lengths.map((length, at) => {
    const k = at - (lengths.length - constant.length);
    const kind = k < 0 ? "component" : constant[k] ? "constant" : onGrid[k] ? "grid" : "coefficients";
    return { kind, length, label: labels[at] ?? "", scale: scales[k] };
  });
}

const isDimension = (value: unknown): value is Dimension =>
  isRecord(value) &&
  typeof value.label === "string" &&
  Number.isInteger(value.length) &&
  DIMENSION_KINDS.some((kind) => kind === value.kind);

function storedTask(h5: Hdf5, file: File, isNetcdf: boolean, key: string, dataset: Dataset): StoredTask {
  const text = textAttribute(dataset, "funspace_task");
  const own: unknown = text === undefined ? { dimensions: dedalusDimensions(dataset) } : JSON.parse(text);
  if (!isRecord(own) || !Array.isArray(own.dimensions) || !own.dimensions.every(isDimension))
    return fail("io", `${file.filename} describes its task ${key} in a way that is not understood.`);
  let axis = 0;
  const dimensions = own.dimensions.map((dimension): Dimension => {
    if (isNetcdf && dimension.kind === "constant") return dimension;
    // The dataset has the last word on its size.
    const sized = { ...dimension, length: checkLength(dataset.shape?.[++axis] ?? 0) };
    return { ...sized, ...fromScale(h5, dataset, axis, sized) };
  });
  const variable = {
    name: isNetcdf ? String(own.name) : key,
    isComplex: isNetcdf ? own.isComplex === true : isComplexDataset(dataset),
    expression: typeof own.expression === "string" ? own.expression : "",
    dimensions,
  };
  return {
    variable,
    datasets: isNetcdf ? netcdfParts(variable).map((path) => datasetIn(h5, file, path)) : [dataset],
  };
}

/**
 * Dedalus takes a task's name for a path below /tasks, so "du/dz" is a dataset in a group, and a name that
 * starts with "/" lies outside /tasks altogether.
 */
export function storedTasks(h5: Hdf5, file: File, isNetcdf: boolean): StoredTask[] {
  return membersOf(h5, file).flatMap(([path, member]) => {
    const isInTasks = !isNetcdf && path.startsWith("tasks/");
    const key = isInTasks ? path.slice("tasks/".length) : `/${path}`;
    if (!(member instanceof h5.api.Dataset))
      return isInTasks
        ? fail("io", `The task ${key} of ${file.filename} is no dataset, or is a link to a missing one.`)
        : [];
    const isTask = isInTasks || (isNetcdf ? "funspace_task" : "grid_space") in member.attrs;
    return isTask ? [storedTask(h5, file, isNetcdf, key, member)] : [];
  });
}
