/** Tables of numbers in CSV files. */
import { checkChoice, checkInteger, checkKeys, checkOptions, isList, refuse } from "../../core/checks.js";
import { toNdArray } from "../../core/values.js";
import { readBytes, writeBytes } from "../files.js";
import { platform } from "../platform/node.js";
import { decode } from "./decode.js";
import { parseTable } from "./parse.js";
import type { CsvOptions, Table } from "./parse.js";

/** Reads a table of numbers from a file or from bytes, as people and programs really save them. */
export async function readCsv(source: string | Uint8Array, options: CsvOptions = {}): Promise<Table> {
  checkOptions("readCsv", options, ["delimiter", "decimal", "header", "skip", "columns", "encoding"]);
  const { delimiter, decimal, header, skip, columns } = options;
  if (delimiter !== undefined && (typeof delimiter !== "string" || !/^[^"\r\n]$/.test(delimiter)))
    refuse("delimiter", "one character", delimiter);
  if (decimal !== undefined) checkChoice("decimal", decimal, [".", ","]);
  if (header !== undefined && typeof header !== "boolean") refuse("header", "true or false", header);
  if (columns !== undefined && !Array.isArray(columns)) refuse("columns", "an array of names", columns);
  if (skip !== undefined) checkInteger("skip", skip);
  const [name, bytes] =
    source instanceof Uint8Array ? ["The table", source] : [source, await readBytes(source)];
  return parseTable(await platform.importCsv(), name, decode(name, bytes, options.encoding), options);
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
