/** Tables of numbers in CSV files. */
import { checkKeys, isList, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { formatBytes } from "../../core/limits.js";
import { toNdArray } from "../../core/values.js";
import { readBytes, writeBytes } from "../files.js";
import { stateOf, toPath } from "../paths.js";
import { platform } from "../platform/node.js";
import { readColumns } from "./columns.js";
import { decode } from "./decode.js";
import { findLayout } from "./layout.js";
import { checkCsvOptions } from "./options.js";
import type { CsvOptions, Table } from "./options.js";

/** Just under the longest string that V8 makes. */
const MOST_BYTES = 500 * 2 ** 20;

/** Reads a table of numbers from a file or from bytes, as people and programs really save them. */
export async function readCsv(source: string | Uint8Array, options: CsvOptions = {}): Promise<Table> {
  checkCsvOptions(options);
  const isBytes = source instanceof Uint8Array;
  if (!isBytes) await platform.ready();
  const [name, size] = isBytes ? ["The table", source.length] : [source, stateOf(toPath(source))?.size ?? 0];
  if (size > MOST_BYTES)
    fail(
      "limit",
      `${name} has ${formatBytes(size)}; the limit is ${formatBytes(MOST_BYTES)}. Split it, or use HDF5.`,
    );
  const text = decode(name, isBytes ? source : await readBytes(source), options.encoding);
  return readColumns(findLayout(name, text, options), options);
}

/** A spreadsheet would run a name that starts with = + - or @, unless an apostrophe comes first. */
function nameCell(name: string): string {
  const safe = /^\s*'*[=+\-@]|^[\t\r]/.test(name) ? `'${name}` : name;
  return /^\p{L}[\p{L}\p{N}_]*$/u.test(safe) ? safe : `"${safe.replaceAll('"', '""')}"`;
}

export const headerLine = (names: readonly string[]): string => `${names.map(nameCell).join()}\n`;

/** The shortest digits that read back as the same double. */
export const numberText = (x: number): string => (Object.is(x, -0) ? "-0" : String(x));

/** Writes a table with commas and decimal points, in UTF-8. It replaces any file at the path in one step. */
export async function writeCsv(
  path: string,
  table: { readonly names: readonly string[]; readonly columns: readonly ArrayLike<number>[] },
): Promise<void> {
  checkKeys("A table", "part", table, ["names", "columns"]);
  const { names } = table;
  if (!isList(names) || names.length === 0 || !names.every((name) => typeof name === "string"))
    refuse("names", "an array of strings", names);
  if (!isList(table.columns) || table.columns.length !== names.length)
    refuse("columns", "one array for each name", table.columns);
  const columns = table.columns.map((column, k) => {
    const { shape, re, im } = toNdArray(`The column ${names[k]}`, column);
    return shape.length === 1 && !im && re.length === table.columns[0].length
      ? re
      : refuse(`The column ${names[k]}`, "real, and as long as the first", column);
  });
  const lines = Array.from(
    columns[0],
    (_, i) => `${columns.map((column) => numberText(column[i])).join()}\n`,
  );
  await writeBytes(path, new TextEncoder().encode(headerLine(names) + lines.join("")));
}
