/** The boundary with h5wasm: loading it, opening and creating files, and attributes. */
import type * as H5 from "h5wasm/node";
import { isList } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { refuseAddressSpace } from "../../core/limits.js";
import { writeWhole } from "../files.js";
import { attempt } from "../paths.js";
import { platform } from "../platform/node.js";
import type { Warrant } from "../removal.js";
import { openApart } from "./streams.js";

export type { Dataset, File, Group } from "h5wasm/node";

export interface Hdf5 {
  readonly api: typeof H5;
  readonly module: Awaited<typeof H5.ready>;
}

/** The version of every format that the library writes, in the root attribute `funspace_format`. */
export const FORMAT_VERSION = 1;

/** h5wasm's codes. Its '<f8' and '<i8' would mean 32 bits. */
export const [FLOAT64, INT64] = ["<d", "<q"];

let loading: Promise<Hdf5> | undefined;

/** Loads h5wasm on first use. Left alone it would only print its errors, and lose rows on a full disk. */
export function loadHdf5(): Promise<Hdf5> {
  return (loading ??= platform.importHdf5().then(async (api) => {
    const module = await api.ready.catch(refuseAddressSpace);
    module.activate_throwing_error_handler();
    return { api, module };
  }));
}

/** Text, doubles, or 64-bit integers, which also serve for booleans. */
export type AttributeValue = string | bigint | BigInt64Array | Float64Array;
export type Attributes = Readonly<Record<string, AttributeValue>>;

export const integers = (values: readonly (number | boolean)[]): BigInt64Array =>
  BigInt64Array.from(values, BigInt);

export function setAttributes(owner: H5.Group | H5.Dataset, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") owner.create_attribute(name, value);
    else if (typeof value === "bigint") owner.create_attribute(name, BigInt64Array.of(value), [], INT64);
    else if (value.length > 0)
      owner.create_attribute(name, value, [value.length], value instanceof Float64Array ? FLOAT64 : INT64);
  }
}

/** An attribute of one text, which some writers store as a list of one. */
export function textAttribute(owner: H5.Group | H5.Dataset, name: string): string | undefined {
  const value = owner.attrs[name]?.value;
  const text: unknown = Array.isArray(value) && value.length === 1 ? value[0] : value;
  return typeof text === "string" ? text : undefined;
}

/** An attribute of one or more numbers or booleans. Empty if there is none. */
export function numericAttribute(owner: H5.Group | H5.Dataset, name: string): number[] {
  const value = owner.attrs[name]?.value ?? [];
  return isList(value) ? Array.from<unknown, number>(value, Number) : [Number(value)];
}

/** An opening that shares nothing with any other, and whose `close` leaves nothing open. */
function openFile(h5: Hdf5, isEndless: boolean, open: () => H5.File): H5.File {
  const { opened, release } = openApart(h5.module, isEndless, open);
  const close = opened.close.bind(opened);
  opened.close = () => {
    try {
      return close();
    } finally {
      release();
    }
  };
  return opened;
}

/**
 * Creates a file in one step, with its format version. It has the oldest of HDF5's own structures, which every
 * tool reads and which appender.ts relies on. If it `isOrdered`, its root remembers the order of its members.
 */
export function createHdf5<T>(
  h5: Hdf5,
  path: string,
  { warrant, isOrdered = false }: { readonly warrant: Warrant; readonly isOrdered?: boolean },
  fill: (file: H5.File) => T,
): T {
  return writeWhole(path, warrant, (draft) => {
    const file = openFile(
      h5,
      false,
      () => new h5.api.File(draft, "x", { libver: ["earliest", "v108"], track_order: isOrdered }),
    );
    try {
      setAttributes(file, { funspace_format: BigInt(FORMAT_VERSION) });
      const result = fill(file);
      file.flush();
      return result;
    } finally {
      file.close();
    }
  });
}

export function checkVersion(what: string, version: number): void {
  if (version <= FORMAT_VERSION) return;
  fail(
    "io",
    `${what} has format version ${version}, but this funspace reads up to ${FORMAT_VERSION}. Upgrade funspace.`,
  );
}

/** Opens a file for reading as it is now, unless a later release wrote it. streams.ts explains `isEndless`. */
export function openHdf5(h5: Hdf5, path: string, isEndless = false): H5.File {
  return attempt(`read ${path}`, () => {
    // HDF5 would compare the inode of a symbolic link's target with that of the opening.
    const file = openFile(h5, isEndless, () => new h5.api.File(platform.realPath(path), "r"));
    file.filename = path;
    try {
      checkVersion(path, numericAttribute(file, "funspace_format")[0] ?? FORMAT_VERSION);
      return file;
    } catch (error) {
      file.close();
      throw error;
    }
  });
}

/** Reads from an open file, and then closes it. */
export function readAndClose<T>(file: H5.File, read: (file: H5.File) => T): T {
  return attempt(`read ${file.filename}`, () => {
    try {
      return read(file);
    } finally {
      file.close();
    }
  });
}

export const readHdf5 = <T>(h5: Hdf5, path: string, read: (file: H5.File) => T): T =>
  readAndClose(openHdf5(h5, path), read);

export function findDataset(h5: Hdf5, file: H5.Group, path: string): H5.Dataset | undefined {
  const found = file.get(path);
  return found instanceof h5.api.Dataset ? found : undefined;
}

export const datasetIn = (h5: Hdf5, file: H5.File, path: string): H5.Dataset =>
  findDataset(h5, file, path) ??
  fail("io", `${file.filename} has no dataset ${path}, so it is not the file expected.`);

/** Whether a path holds a readable file of ours with a given `funspace_kind`. */
export function holdsKind(h5: Hdf5, path: string, kind: string): boolean {
  try {
    return (
      platform.kindOf(path) === "file" &&
      readHdf5(h5, path, (file) => textAttribute(file, "funspace_kind")) === kind
    );
  } catch {
    return false;
  }
}
