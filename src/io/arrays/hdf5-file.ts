/** The arrays of an HDF5 or NetCDF-4 file. */
import { fail } from "../../core/errors.js";
import { isPlaceholder, readDataset, scalesOf } from "../hdf5/arrays.js";
import { numberTypeOf } from "../hdf5/elements.js";
import { datasetIn, numericAttribute, readHdf5, textAttribute } from "../hdf5/library.js";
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

function toStored(h5: Hdf5, file: File, dataset: Dataset): StoredArray {
  return {
    path: dataset.path.replace(/^\//, ""),
    shape: dataset.shape ?? [],
    type: numberTypeOf(dataset.metadata),
    get isNetcdf() {
      const isMarked = (owner: File | Dataset): boolean =>
        Object.keys(owner.attrs).some((name) => /^_(?:NCProperties|Netcdf4|nc3_strict)/.test(name));
      return (
        isMarked(file) ||
        isMarked(dataset) ||
        dimensionsOf(h5, file, dataset).some(({ scales }) =>
          scales.some((scale) => scale.attribute("_Netcdf4Dimid")),
        )
      );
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
      return readDataset(h5, dataset, indices);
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
