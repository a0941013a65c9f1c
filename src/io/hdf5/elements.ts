/** The types of a dataset's elements, and the filters of its chunks: which of them can be read, and as what. */
import type * as H5 from "h5wasm/node";
import { fail } from "../../core/errors.js";
import { describe } from "../../core/wording.js";
import type { NumberType } from "../number-types.js";

type Metadata = H5.Dataset["metadata"];

/** HDF5's classes of types, by number. */
const CLASSES =
  "integer float time string bitfield opaque compound reference enum ragged array complex".split(" ");

/** The names by which h5py, MATLAB, Julia and NetCDF's users know the parts of a complex number. */
const PARTS = [/^(?:r|re|real)$/i, /^(?:i|im|imag|imaginary)$/i];

/** A number inside each element of a dataset. */
export interface Part extends NumberType {
  readonly offset: number;
}

export function numberTypeOf({ type, size, signed }: Metadata): NumberType | undefined {
  if (CLASSES[type] === "float") return [2, 4, 8].includes(size) ? { kind: "float", bytes: size } : undefined;
  if (CLASSES[type] !== "integer" || ![1, 2, 4, 8].includes(size)) return undefined;
  return { kind: signed ? "signed" : "unsigned", bytes: size };
}

/** The real part of a dataset's elements and any imaginary part, or nothing if they are not such numbers. */
export function findParts({ metadata }: H5.Dataset): Part[] | undefined {
  const { compound_type: compound, littleEndian, size } = metadata;
  if (CLASSES[metadata.type] === "complex" && size <= 16)
    return [0, size / 2].map((offset) => ({ kind: "float", bytes: size / 2, offset }));
  const members = compound
    ? PARTS.map((pattern) => compound.members.find(({ name }) => pattern.test(name)))
    : [{ ...metadata, offset: 0 }];
  const parts = members.flatMap((member) => {
    // h5wasm swaps the bytes of an element only if all its members have one order.
    const type = member?.littleEndian === littleEndian ? numberTypeOf(member) : undefined;
    return member && type ? [{ ...type, offset: member.offset }] : [];
  });
  return parts.length === members.length && parts.length === (compound?.members.length ?? 1)
    ? parts
    : undefined;
}

export function partsOf(dataset: H5.Dataset): Part[] {
  const parts = findParts(dataset);
  if (parts) return parts;
  const { compound_type: compound, type, size } = dataset.metadata;
  const held = compound
    ? `compounds with the members ${describe(compound.members.map(({ name }) => name))}`
    : `${8 * size}-bit values of the class ${CLASSES[type] ?? type}`;
  return fail(
    "io",
    `${dataset.path} does not hold real or complex numbers, but ${held}. Rewrite it as float64, or as a compound of r and i.`,
  );
}

/** The filters that h5wasm has: deflate, shuffle, Fletcher32, SZIP, N-bit and scale-offset. */
const LAST_BUILT_IN = 6;

/** Common plugins, by their numbers in The HDF Group's register, for files that do not store their names. */
const PLUGINS = new Map([
  [307, "bzip2"],
  [32000, "LZF"],
  [32001, "Blosc"],
  [32004, "LZ4"],
  [32008, "bitshuffle"],
  [32013, "ZFP"],
  [32015, "Zstandard"],
  [32026, "Blosc2"],
]);

/** Refuses a dataset that has a filter which h5wasm lacks. */
export function checkFilters(dataset: H5.Dataset): void {
  const missing = dataset.filters.find(({ id }) => id > LAST_BUILT_IN);
  if (missing === undefined) return;
  fail(
    "io",
    `${dataset.path} is compressed with ${PLUGINS.get(missing.id) ?? describe(missing.name)} (HDF5 filter ${missing.id}), which cannot be read here. ` +
      'Rewrite the file with gzip: by "h5repack -f GZIP=4 old.h5 new.h5" where the filter is installed, or in h5py by create_dataset with compression="gzip".',
  );
}
