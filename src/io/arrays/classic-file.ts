/**
 * The arrays of a NetCDF file in a classic format: CDF-1, CDF-2 with 64-bit offsets, or CDF-5 with 64-bit data.
 * A header lists dimensions, attributes and variables, all big-endian and padded to four bytes. The variables
 * along the unlimited dimension are interleaved, a record at a time.
 */
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { sizeOf, unravel } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { decodeNumbers } from "../number-types.js";
import type { NumberType } from "../number-types.js";
import type { Handle } from "../platform/types.js";
import type { ArrayFile, Attribute, StoredArray } from "./stored-array.js";

const TAG = { dimension: 10, variable: 11, attribute: 12 };
const CHARACTER = 2;

/** The types by their codes, from 1. */
const TYPES = (
  [
    ["signed", 1],
    ["unsigned", 1],
    ["signed", 2],
    ["signed", 4],
    ["float", 4],
    ["float", 8],
    ["unsigned", 1],
    ["unsigned", 2],
    ["unsigned", 4],
    ["signed", 8],
    ["unsigned", 8],
  ] as const
).map(([kind, bytes]): NumberType => ({ kind, bytes }));

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);

export const isClassic = (start: Uint8Array): boolean =>
  new TextDecoder().decode(start.subarray(0, 3)) === "CDF";

interface Variable {
  readonly name: string;
  readonly dimensions: readonly { readonly name: string; readonly length: number }[];
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly code: number;
  readonly begin: number;
}

/** The number of records, unless the writer left it open, and the variables. The unlimited dimension has length 0. */
function readHeader(path: string, file: Handle, size: number): { records?: number; variables: Variable[] } {
  const damaged = (): never => fail("io", `The NetCDF header of ${path} is damaged or cut short.`);
  let position = 0;
  const take = (length: number): Uint8Array => {
    if (position + length > size) damaged();
    const bytes = file.read(length, position);
    position += padded(length);
    return bytes;
  };
  const version = take(4)[3];
  if (![1, 2, 5].includes(version)) fail("io", `${path} is of the unknown NetCDF format CDF-${version}.`);
  const integer = (bytes: number): number =>
    decodeNumbers(take(bytes), { kind: "unsigned", bytes }, false)[0];
  const countBytes = version === 5 ? 8 : 4;
  const count = (): number => integer(countBytes);
  const text = (): string => new TextDecoder().decode(take(count())).replace(/(?<!\0)\0+$/, "");
  const repeated = <T>(length: number, read: () => T): T[] =>
    4 * length > size - position ? damaged() : Array.from({ length }, read);
  const list = <T>(tag: number, read: () => T): T[] =>
    [0, tag].includes(integer(4)) ? repeated(count(), read) : damaged();
  const typeCode = (): number => {
    const code = integer(4);
    return code >= 1 && code <= TYPES.length
      ? code
      : fail("io", `${path} has the unknown NetCDF type ${code}.`);
  };
  const attribute = (): [string, Attribute] => {
    const [name, code] = [text(), typeCode()];
    if (code === CHARACTER) return [name, { text: text() }];
    const type = TYPES[code - 1];
    return [name, { numbers: Array.from(decodeNumbers(take(count() * type.bytes), type, false)), type }];
  };

  const records = count();
  const dimensions = list(TAG.dimension, () => ({ name: text(), length: count() }));
  list(TAG.attribute, attribute);
  const variables = list(TAG.variable, (): Variable => {
    const [name, own] = [text(), repeated(count(), () => dimensions[count()] ?? damaged())];
    const [attributes, code] = [new Map(list(TAG.attribute, attribute)), typeCode()];
    // The stored size overflows for large variables, and follows from the shape.
    count();
    return { name, dimensions: own, attributes, code, begin: integer(version === 1 ? 4 : 8) };
  });
  return { records: records >= 256 ** countBytes - 1 ? undefined : records, variables };
}

const isRecord = ({ dimensions }: Variable): boolean => dimensions[0]?.length === 0;

const bytesInRecord = ({ dimensions, code }: Variable): number =>
  TYPES[code - 1].bytes *
  sizeOf(
    dimensions.map(({ length }) => length),
    1,
  );

export function classicArrays(path: string, file: Handle, size: number): ArrayFile {
  const header = readHeader(path, file, size);
  const growing = header.variables.filter(isRecord);
  // A lone record variable has no padding between its records.
  const recordBytes = growing.reduce(
    (sum, own) => sum + (growing.length === 1 ? bytesInRecord(own) : padded(bytesInRecord(own))),
    0,
  );
  const records =
    header.records ?? Math.floor((size - (growing[0]?.begin ?? size)) / Math.max(1, recordBytes));
  const variables = new Map(header.variables.map((variable) => [variable.name, variable]));

  function read(
    variable: Variable,
    shape: readonly number[],
    indices: readonly (number | undefined)[],
  ): NdArray {
    if (variable.code === CHARACTER)
      fail("io", `${variable.name} does not hold real or complex numbers, but characters.`);
    const type = TYPES[variable.code - 1];
    const strides = shape.map((_, axis) =>
      axis === 0 && isRecord(variable) ? recordBytes : type.bytes * sizeOf(shape, axis + 1),
    );
    const counts = shape.map((length, axis) => (indices[axis] === undefined ? length : 1));
    const placeOf = (index: readonly number[]): number =>
      index.reduce((place, k, axis) => place + (indices[axis] ?? k) * strides[axis], variable.begin);
    const length = checkLength(sizeOf(counts));
    if (length > 0 && placeOf(counts.map((count) => count - 1)) + type.bytes > size)
      fail("io", `${path} is truncated: it ends before ${variable.name} does.`);
    // The axes from this one on are whole, so that their numbers lie together.
    const first = Math.max(
      Number(isRecord(variable)),
      indices.findLastIndex((index) => index !== undefined) + 1,
    );
    const [re, run] = [new Float64Array(length), sizeOf(shape, first)];
    for (let at = 0; at < length; at += run)
      re.set(decodeNumbers(file.read(run * type.bytes, placeOf(unravel(at, counts))), type, false), at);
    return { shape: shape.filter((_, axis) => indices[axis] === undefined), re, im: null };
  }

  function find(name: string): StoredArray | undefined {
    const variable = variables.get(name);
    if (variable === undefined) return undefined;
    const shape = variable.dimensions.map(({ length }) => length || records);
    return {
      path: name,
      shape,
      type: variable.code === CHARACTER ? undefined : TYPES[variable.code - 1],
      isNetcdf: true,
      attribute: (key) => variable.attributes.get(key),
      dimensions: () =>
        variable.dimensions.map((dimension) => {
          const scale =
            variables.get(dimension.name)?.dimensions[0] === dimension ? find(dimension.name) : undefined;
          return { name: dimension.name, scales: scale ? [scale] : [] };
        }),
      read: (indices) => read(variable, shape, indices),
    };
  }
  const paths = (): string[] => [...variables.keys()];
  return { paths, members: (group) => (group === "" ? paths() : []), find };
}
