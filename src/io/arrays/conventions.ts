/** NetCDF's conventions for unsigned, missing and packed values (its User's Guide, "Attribute Conventions"). */
import { fail } from "../../core/errors.js";
import { mapPlanes } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { counted } from "../../core/wording.js";
import type { StoredArray } from "./stored-array.js";

const FLOAT_FILL = 9.969209968386869e36;

/** What NetCDF stores where nothing was written. Any byte may be data, so bytes have none. */
const DEFAULT_FILLS = new Map([
  ["signed2", -32767],
  ["signed4", -2147483647],
  ["signed8", -(2 ** 63)],
  ["unsigned2", 65535],
  ["unsigned4", 4294967295],
  ["unsigned8", 2 ** 64],
]);

function numbersIn(array: StoredArray, name: string): readonly number[] {
  const attribute = array.attribute(name) ?? { numbers: [] };
  if ("numbers" in attribute) return attribute.numbers;
  // Some old models write numbers as text, with the suffix that marks a float in CDL.
  const numbers = attribute.text
    .trim()
    .split(/[\s,]+/)
    .map((word) => Number(word.replace(/(?<=[\d.])f$/, "") || NaN));
  if (!numbers.some(Number.isNaN) || /^\s*nan\s*$/i.test(attribute.text)) return numbers;
  return fail("io", `The attribute ${name} of ${array.path} is text, where a number is needed.`);
}

/** An attribute that has a fixed count of numbers, if it is there. */
function fixedIn(array: StoredArray, name: string, count = 1): readonly (number | undefined)[] {
  const numbers = numbersIn(array, name);
  if (numbers.length === 0 || numbers.length === count) return numbers;
  return fail(
    "io",
    `The attribute ${name} of ${array.path} has ${counted(numbers.length, "number")}, but NetCDF gives it ${count}.`,
  );
}

/** Stored numbers as they are meant: `_Unsigned` says that integers have the other signedness than their type. */
function interpreter(array: StoredArray): (stored: number) => number {
  const [{ type }, flag] = [array, array.attribute("_Unsigned")];
  if (type?.kind === "float") return type.bytes === 4 ? Math.fround : (x) => x;
  const word = flag && "text" in flag ? flag.text.toLowerCase() : undefined;
  const period = 256 ** (type?.bytes ?? 0);
  if (type?.kind === "signed" && word === "true") return (x) => (x < 0 ? x + period : x);
  if (type?.kind === "unsigned" && word === "false") return (x) => (2 * x >= period ? x - period : x);
  return (x) => x;
}

/** An array's values, unpacked, with NaN for those that are missing or outside its valid range. */
export function unpacked(array: StoredArray, indices: readonly (number | undefined)[] = []): NdArray {
  const [values, meant, { type }] = [array.read(indices), interpreter(array), array];
  const [[factor = 1], [offset = 0]] = ["scale_factor", "add_offset"].map((name) => fixedIn(array, name));
  const fills = numbersIn(array, "_FillValue");
  const usual =
    type && type.kind !== "float" && fills.length === 0 && array.isNetcdf
      ? DEFAULT_FILLS.get(type.kind + type.bytes)
      : undefined;
  const missing = [FLOAT_FILL, usual ?? NaN, ...fills, ...numbersIn(array, "missing_value")].map(meant);

  // A range is of stored values. But reanalyses give packed integers a range of floats, which is of the unpacked ones.
  const isUnpackedRange =
    type?.kind !== "float" &&
    ["valid_range", "valid_min", "valid_max"].some((name) => {
      const attribute = array.attribute(name);
      return attribute && "type" in attribute && attribute.type?.kind === "float";
    });
  const range = fixedIn(array, "valid_range", 2);
  const [least, most] = [
    range[0] ?? fixedIn(array, "valid_min")[0],
    range[1] ?? fixedIn(array, "valid_max")[0],
  ].map((bound) => (bound === undefined ? NaN : isUnpackedRange ? bound : meant(bound)));
  const slack = isUnpackedRange ? Math.abs(factor) / 2 : 0;

  return mapPlanes(values, values.shape, (plane) =>
    plane.map((raw) => {
      const stored = meant(raw);
      const value = factor === 1 && offset === 0 ? stored : factor * stored + offset;
      const tested = isUnpackedRange ? value : stored;
      return missing.includes(stored) || tested < least - slack || tested > most + slack ? NaN : value;
    }),
  );
}
