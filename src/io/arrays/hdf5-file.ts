/** The arrays of an HDF5 or NetCDF-4 file. */
import { paste } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import { sameShape, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { isComplexDataset, isPlaceholder, readDataset, scalesOf } from "../hdf5/arrays.js";
import { numberTypeOf } from "../hdf5/elements.js";
import { datasetIn, findDataset, numericAttribute, readHdf5, textAttribute } from "../hdf5/library.js";
import type { Dataset, File, Hdf5 } from "../hdf5/library.js";
import { folderOf, nameOf } from "../paths.js";
import { platform } from "../platform/node.js";
import type { ArrayFile, StoredArray, StoredDimension } from "./stored-array.js";

/** HDF5 reads zeros in place of a virtual dataset's source that it cannot find. */
function checkSources(h5: Hdf5, file: File, dataset: Dataset): void {
  for (const { file_name: name, dset_name: path } of dataset.metadata.virtual_sources ?? []) {
    const source = name === "." ? file.filename : platform.resolve(folderOf(file.filename), name);
    readHdf5(h5, source, (other) => datasetIn(h5, other, path));
  }
  if (numericAttribute(dataset, "funspace_pieces").length > 0)
    fail("io", `${dataset.path} lies in the files of several processes. Use openOutput, or funspace merge.`);
}

function dimensionsOf(h5: Hdf5, file: File, dataset: Dataset): StoredDimension[] {
  return dataset.get_dimension_labels().map((label, axis) => {
    // A scale is its own coordinate, and is not attached to itself.
    const isScale = axis === 0 && dataset.get_scale_name() !== null;
    const scales = isScale ? [dataset] : scalesOf(h5, dataset, axis);
    const own = scales.filter((scale) => !isPlaceholder(scale));
    return {
      name: label ?? (own[0]?.get_scale_name() || (scales[0] && nameOf(scales[0].path))),
      scales: own.map((scale) => toStored(h5, file, scale)),
    };
  });
}

function isNetcdf(h5: Hdf5, file: File, dataset: Dataset): boolean {
  const scales = (dataset.shape ?? []).flatMap((_, axis) => scalesOf(h5, dataset, axis));
  return [file, dataset, ...scales].some(({ attrs }) =>
    Object.keys(attrs).some((name) => /^_(?:NCProperties|Netcdf4|nc3_strict)/.test(name)),
  );
}

const isUnlimited = ({ metadata }: Dataset, axis: number): boolean =>
  (metadata.maxshape?.[axis] ?? 0) > Number.MAX_SAFE_INTEGER;

/** An unlimited dimension of NetCDF is as long as its longest variable, and the others are missing from their ends on. */
function netcdfShape(h5: Hdf5, file: File, dataset: Dataset): number[] {
  const scaleOf = (own: Dataset, axis: number): string | undefined =>
    axis === 0 && own.get_scale_name() !== null ? own.path : own.get_attached_scales(axis)[0];
  return (dataset.shape ?? []).map((length, axis) => {
    const scale = isUnlimited(dataset, axis) ? scaleOf(dataset, axis) : undefined;
    if (scale === undefined) return length;
    const others = file.paths().flatMap((path) => findDataset(h5, file, `/${path}`) ?? []);
    // To name a scale HDF5 searches the whole file, so only an axis that would lengthen this one is asked.
    let longest = length;
    for (const other of others) {
      other.shape?.forEach((own, k) => {
        if (own > longest && isUnlimited(other, k) && scaleOf(other, k) === scale) longest = own;
      });
    }
    return longest;
  });
}

function readPadded(
  h5: Hdf5,
  dataset: Dataset,
  shape: readonly number[],
  indices: readonly (number | undefined)[],
): NdArray {
  const whole = zeros(
    shape.filter((_, axis) => indices[axis] === undefined),
    isComplexDataset(dataset),
  );
  whole.re.fill(NaN);
  if (indices.every((index = -1, axis) => index < (dataset.shape?.[axis] ?? 0)))
    paste(
      whole,
      readDataset(h5, dataset, indices),
      whole.shape.map(() => 0),
    );
  return whole;
}

function toStored(h5: Hdf5, file: File, dataset: Dataset): StoredArray {
  let shape: number[] | undefined;
  return {
    path: dataset.path.replace(/^\/+/, ""),
    get shape() {
      return (shape ??= this.isNetcdf ? netcdfShape(h5, file, dataset) : (dataset.shape ?? []));
    },
    type: numberTypeOf(dataset.metadata),
    get isNetcdf() {
      return isNetcdf(h5, file, dataset);
    },
    attribute(name) {
      const [attribute, text] = [dataset.attrs[name], textAttribute(dataset, name)];
      if (text !== undefined) return { text };
      return (
        attribute && { numbers: numericAttribute(dataset, name), type: numberTypeOf(attribute.metadata) }
      );
    },
    dimensions: () => dimensionsOf(h5, file, dataset),
    read(indices) {
      checkSources(h5, file, dataset);
      return sameShape(this.shape, dataset.shape ?? [])
        ? readDataset(h5, dataset, indices)
        : readPadded(h5, dataset, this.shape, indices);
    },
  };
}

export function hdf5Arrays(h5: Hdf5, file: File): ArrayFile {
  return {
    paths: () => file.paths(),
    members(path) {
      const group = path === "" ? file : file.get(path);
      return group instanceof h5.api.Group ? group.keys().map((key) => path + key) : [];
    },
    find(path) {
      const found = path === "" ? null : file.get(path);
      return found instanceof h5.api.Dataset && !isPlaceholder(found) ? toStored(h5, file, found) : undefined;
    },
  };
}
