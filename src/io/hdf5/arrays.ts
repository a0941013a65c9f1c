/** Real and complex arrays into and out of datasets. Doubles go through h5wasm's heap, twenty times faster than its own path. */
import type * as H5 from "h5wasm/node";
import type { Box } from "../../core/boxes.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { reshape, sizeOf } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { interleave } from "../../linalg/realify.js";
import { decodeNumbers } from "../number-types.js";
import { checkFilters, partsOf } from "./elements.js";
import { FLOAT64, INT64 } from "./library.js";
import type { Hdf5 } from "./library.js";
import { finishing } from "./streams.js";

export type ElementType = "real" | "complex" | "integer";

/** The numbers of an array in the order in which HDF5 stores them. */
export const flatten = (values: NdArray): Float64Array => (values.im ? interleave(values) : values.re);

/** A dataset with no entries yet, whose first axis can grow. */
export function createGrowing(
  group: H5.Group,
  name: string,
  type: ElementType,
  rowShape: readonly number[],
  chunkShape: readonly number[],
  isCompressed = false,
): H5.Dataset {
  const empty = new Float64Array(0);
  const { data, dtype } = {
    real: { data: empty, dtype: FLOAT64 },
    integer: { data: new BigInt64Array(0), dtype: INT64 },
    complex: {
      data: new Map([
        ["r", empty],
        ["i", empty],
      ]),
      dtype: ["r", "i"].map((part): H5.CompoundMemberDtype => [part, FLOAT64]),
    },
  }[type];
  const [shape, maxshape, chunks] = [[0, ...rowShape], [null, ...rowShape], [...chunkShape]];
  return group.create_dataset({
    name,
    data,
    dtype,
    shape,
    maxshape,
    chunks,
    compression: isCompressed ? "gzip" : undefined,
  });
}

function withHeap<T>(
  { module }: Hdf5,
  length: number,
  use: (view: () => Float64Array, pointer: bigint) => T,
): T {
  const pointer = module._malloc(8 * checkLength(length) + 8) >>> 0;
  if (pointer === 0) fail("limit", `An array of ${length} numbers does not fit in HDF5's memory.`);
  try {
    return use(() => new Float64Array(module.HEAPU8.buffer, pointer, length), BigInt(pointer));
  } finally {
    module._free(pointer);
  }
}

/** A dataset that holds an array. A complex one is a compound {r, i}. */
export function writeArray(h5: Hdf5, group: H5.Group, name: string, values: NdArray): H5.Dataset {
  const shape = [...values.shape];
  if (values.im === null) return group.create_dataset({ name, data: values.re, shape, dtype: FLOAT64 });
  const dataset = createGrowing(group, name, "complex", shape.slice(1), shape);
  dataset.resize(shape);
  withHeap(h5, 2 * values.re.length, (view, pointer) => {
    view().set(flatten(values));
    h5.module.set_dataset_data(dataset.file_id, dataset.path, null, null, null, pointer);
  });
  return dataset;
}

/** The counts, offsets and strides of a box, as HDF5 takes them. */
const hyperslab = ({ start, shape }: Box): bigint[][] =>
  [shape, start, shape.map(() => 1)].map((list) => list.map(BigInt));

/** A dataset of doubles that is yet to be filled, a box at a time. Its chunks are whole along all but two axes. */
export function createBlank(group: H5.Group, name: string, shape: readonly number[]): H5.Dataset {
  const chunkShape = shape.map((length, axis) => (axis < 2 ? 1 : length));
  const dataset = createGrowing(group, name, "real", shape.slice(1), chunkShape);
  dataset.resize([...shape]);
  return dataset;
}

export function writeBox(h5: Hdf5, dataset: H5.Dataset, box: Box, values: Float64Array): void {
  const [count, offset, strides] = hyperslab(box);
  withHeap(h5, values.length, (view, pointer) => {
    view().set(values);
    h5.module.set_dataset_data(dataset.file_id, dataset.path, count, offset, strides, pointer);
  });
}

export const isComplexDataset = (dataset: H5.Dataset): boolean => partsOf(dataset).length === 2;

/** Lends the bytes of a box of a dataset, little-endian. It refuses an absurd size before it allocates. */
export function withBytes<T>(h5: Hdf5, dataset: H5.Dataset, box: Box, use: (bytes: Uint8Array) => T): T {
  const size = dataset.metadata.size * checkLength(sizeOf(box.shape));
  if (size === 0) return use(new Uint8Array());
  const [count, offset, strides] = hyperslab(box).map((list) => (box.shape.length === 0 ? null : list));
  return withHeap(h5, Math.ceil(size / 8), (view, pointer) => {
    try {
      finishing(h5.module, () =>
        h5.module.get_dataset_data(dataset.file_id, dataset.path, count, offset, strides, pointer),
      );
    } catch (error) {
      checkFilters(dataset);
      throw error;
    }
    return use(new Uint8Array(view().buffer, Number(pointer), size));
  });
}

export function readBox(h5: Hdf5, dataset: H5.Dataset, box: Box): NdArray {
  const [parts, { size, shape }] = [partsOf(dataset), dataset.metadata];
  if (shape === null) fail("io", `${dataset.path} holds no data.`);
  return withBytes(h5, dataset, box, (bytes) => {
    const [re, im = null] = parts.map((part) =>
      part.kind === "float" && part.bytes === 8 && size === 8
        ? new Float64Array(bytes.slice().buffer)
        : decodeNumbers(bytes, part, true, size),
    );
    return { shape: box.shape, re, im };
  });
}

/** A dataset's numbers, with each axis that has an index fixed at it and removed. It reads nothing else. */
export function readDataset(
  h5: Hdf5,
  dataset: H5.Dataset,
  indices: readonly (number | undefined)[] = [],
): NdArray {
  const full = dataset.shape ?? [];
  const start = full.map((length, axis) => {
    const index = indices[axis];
    if (index !== undefined && index >= length)
      fail("io", `${dataset.path} ends at ${length}, before entry ${index}. The file is incomplete.`);
    return index ?? 0;
  });
  const shape = full.map((length, axis) => (indices[axis] === undefined ? length : 1));
  return reshape(
    readBox(h5, dataset, { start, shape }),
    full.filter((_, axis) => indices[axis] === undefined),
  );
}

/** The dimension scales attached to one axis of a dataset. */
export const scalesOf = (h5: Hdf5, dataset: H5.Dataset, axis: number): H5.Dataset[] =>
  dataset.get_attached_scales(axis).map((path) => new h5.api.Dataset(dataset.file_id, path));

/** NetCDF gives a dimension without coordinates a scale of this name, whose values mean nothing. */
export const isPlaceholder = (scale: H5.Dataset): boolean =>
  scale.get_scale_name()?.startsWith("This is a netCDF dimension") ?? false;
