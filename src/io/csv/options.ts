/** A table, and what a user may say of the text that holds it. */
import { checkChoice, checkInteger, checkOptions, refuse } from "../../core/checks.js";
import type { Decimal } from "./numbers.js";

/** Named columns of numbers. */
export interface Table {
  readonly names: string[];
  readonly columns: Float64Array[];
}

/** Whatever is not given is detected. */
export interface CsvOptions {
  /** What separates cells. A space stands for any run of spaces and tabs. */
  readonly delimiter?: string;
  readonly decimal?: Decimal;
  /** Whether a row of names comes before the numbers. */
  readonly header?: boolean;
  /** The line that holds the names, counted from 1. What comes before it is passed over. */
  readonly headerLine?: number;
  /** The number of lines to pass over at the start. */
  readonly skip?: number;
  /** The last line to read, counted from 1. */
  readonly lastLine?: number;
  /** Which of several tables to take, from 0, or from -1 at the end. */
  readonly block?: number;
  /** The names of the columns to take. The others may hold anything. */
  readonly columns?: readonly string[];
  /** Whether empty cells and marks such as NaN are read as NaN, or their rows are dropped. Without this they are refused. */
  readonly missing?: "nan" | "drop";
  /** Further marks of a gap, such as "MM" or -999, for `missing` to act on. */
  readonly missingValues?: readonly (string | number)[];
  /** An encoding such as "windows-1251". */
  readonly encoding?: string;
}

export function checkCsvOptions(options: CsvOptions): void {
  checkOptions("readCsv", options, [
    "delimiter",
    "decimal",
    "header",
    "headerLine",
    "skip",
    "lastLine",
    "block",
    "columns",
    "missing",
    "missingValues",
    "encoding",
  ]);
  const { delimiter, decimal, header, headerLine, skip, lastLine, block, columns, missing } = options;
  if (delimiter !== undefined && (typeof delimiter !== "string" || !/^[^"\r\n]$/.test(delimiter)))
    refuse("delimiter", "one character", delimiter);
  if (decimal !== undefined) checkChoice("decimal", decimal, [".", ","]);
  if (header !== undefined && typeof header !== "boolean") refuse("header", "true or false", header);
  if (columns !== undefined && !Array.isArray(columns)) refuse("columns", "an array of names", columns);
  if (missing !== undefined) checkChoice("missing", missing, ["nan", "drop"]);
  const { missingValues: marks } = options;
  if (marks !== undefined) {
    if (!Array.isArray(marks) || !marks.every((mark) => typeof mark === "string" || Number.isFinite(mark)))
      refuse("missingValues", "an array of strings and finite numbers", marks);
    if (missing === undefined) refuse("missing", '"nan" or "drop" where missingValues is given', missing);
  }
  if (skip !== undefined) checkInteger("skip", skip);
  if (headerLine !== undefined) checkInteger("headerLine", headerLine, (skip ?? 0) + 1);
  if (headerLine !== undefined && header === false)
    refuse("header", "true where headerLine is given", header);
  if (lastLine !== undefined) checkInteger("lastLine", lastLine, 1);
  if (block !== undefined) checkInteger("block", block, -Infinity);
}
