/** The boundary with h5wasm: loading it, turning its failures into ours, and moving doubles in and out. */
import type * as H5 from "h5wasm/node";
import { fail, FunspaceError } from "../core/errors.js";
import { checkLength } from "../core/limits.js";
import { reshape, sizeOf } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { deinterleave, interleave } from "../linalg/realify.js";

export type { Dataset, File, Group } from "h5wasm/node";

export interface Hdf5 {
  readonly api: typeof H5;
  readonly module: Awaited<typeof H5.ready>;
}

/** h5wasm's codes. Its '<f8' and '<i8' would mean 32 bits. */
export const [FLOAT64, INT64] = ["<d", "<q"];
export const COMPLEX128: H5.Dtype = [
  ["r", FLOAT64],
  ["i", FLOAT64],
];

let loading: Promise<Hdf5> | undefined;

/** Loads h5wasm on first use. Left alone it would only print its errors, and lose rows on a full disk. */
export function loadHdf5(): Promise<Hdf5> {
  return (loading ??= import("h5wasm/node").then(async (api) => {
    const module = await api.ready;
    module.activate_throwing_error_handler();
    return { api, module };
  }));
}

/** The most telling line of an error from HDF5, which reports its whole call stack, or from the system. */
function causeOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  const lines = Array.from(text.matchAll(/#\d+: .*\(\): (.*)/g), (match) => match[1]);
  return /error message = '([^']*)'/.exec(text)?.[1] ?? lines.at(-1) ?? text;
}

/** Does some work on files, and reports any failure as "Could not <action>: <cause>". */
export function attempt<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FunspaceError) throw error;
    return fail("io", `Could not ${action}: ${causeOf(error)}.`, error);
  }
}

/** Lends some doubles' worth of h5wasm's heap, with the selection of one index along a dataset's first axis. */
function withRow<T>(
  { module }: Hdf5,
  shape: readonly number[],
  row: number,
  length: number,
  use: (heap: () => Float64Array, selection: [bigint[], bigint[], bigint[], bigint]) => T,
): T {
  const pointer = module._malloc(8 * checkLength(length)) >>> 0;
  if (pointer === 0) fail("limit", `One write of ${length} numbers does not fit in HDF5's memory.`);
  try {
    const [count, offset, strides] = [
      [1, ...shape],
      [row, ...shape.map(() => 0)],
      [1, ...shape.map(() => 1)],
    ].map((list) => list.map(BigInt));
    return use(
      () => new Float64Array(module.HEAPU8.buffer, pointer, length),
      [count, offset, strides, BigInt(pointer)],
    );
  } finally {
    module._free(pointer);
  }
}

/** Writes one row of a dataset of doubles or complex doubles. This is twenty times faster than h5wasm's compound path. */
export function writeRow(h5: Hdf5, dataset: H5.Dataset, row: number, values: NdArray): void {
  const flat = values.im ? interleave(values) : values.re;
  withRow(h5, values.shape, row, flat.length, (heap, selection) => {
    heap().set(flat);
    h5.module.set_dataset_data(dataset.file_id, dataset.path, ...selection);
  });
}

/** Reads one row of a dataset of doubles or complex doubles. */
export function readRow(h5: Hdf5, dataset: H5.Dataset, row: number): NdArray {
  const { metadata } = dataset;
  const shape = (metadata.shape ?? []).slice(1);
  const parts = metadata.compound_type?.members ?? [metadata];
  const isDouble = (part: H5.Metadata): boolean =>
    part.type === h5.module.H5T_class_t.H5T_FLOAT.value && part.size === 8 && part.littleEndian;
  if (parts.length > 2 || metadata.size !== 8 * parts.length || !parts.every(isDouble)) {
    fail("io", `${dataset.path} does not hold 64-bit real or complex numbers.`);
  }
  return withRow(h5, shape, row, parts.length * sizeOf(shape), (heap, selection) => {
    h5.module.get_dataset_data(dataset.file_id, dataset.path, ...selection);
    return parts.length === 2
      ? reshape(deinterleave(heap()), shape)
      : { shape, re: heap().slice(), im: null };
  });
}
