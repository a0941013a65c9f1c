/** Finds the table of numbers in a text: its delimiter, its header and its decimal mark. */
import type { parse as Parse } from "csv-parse/sync";
import { checkChoice } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { counted, describe } from "../../core/wording.js";
import { isNumeric, parseNumber } from "./numbers.js";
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
  /** The number of lines to pass over at the start. */
  readonly skip?: number;
  /** The names of the columns to take. The others may hold anything. */
  readonly columns?: readonly string[];
  /** An encoding such as "windows-1251". */
  readonly encoding?: string;
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** In order of preference, where several fit equally well. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const COMMENT = /^\s*(?:#|%|\/\/|!|```)+\s*/;
/** A comment mark that is a whole cell, or starts a spreadsheet's error value, is data. */
const NO_COMMENT = /^\s*(?:[#%][,;\t]|#(?:N\/A|[A-Z/0]+[!?]))/;
/** The lines from which the delimiter is judged. */
const SAMPLE = 200;

/** The rows that are not blank, without empty cells at their ends. Quoted cells may span lines. */
function split(parse: typeof Parse, lines: readonly string[], delimiter: string): Row[] {
  const isSpaces = delimiter === " ";
  const text = lines
    .map((line) =>
      isSpaces ? line.trim().replace(/("[^"]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? " ") : line,
    )
    .join("\n");
  const rows: Row[] = [];
  parse(text.replace(/^ +(?=")|(?<=[,;|]) +(?=")/gm, ""), {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    on_record(record: string[], { lines: line }) {
      const cells = record.map((cell) => cell.trim());
      const length = cells.findLastIndex((cell) => cell !== "") + 1;
      if (length > 0) rows.push({ line, cells: cells.slice(0, length) });
      return null;
    },
  });
  return rows;
}

/** The delimiter that leaves the greatest share of numbers, and then the most, in the last lines. */
function detectDelimiter(parse: typeof Parse, lines: readonly string[]): string {
  const sample = lines.filter((line) => /^[^\p{L}]*\d|\d\s*"?$/u.test(line)).slice(-SAMPLE);
  const scores = DELIMITERS.map((delimiter) => {
    const balanced = sample.filter((line) => line.split('"').length % 2 === 1);
    const rows = split(parse, balanced, delimiter).filter((row) => row.cells.some(isNumeric));
    const cells = rows.flatMap((row) => row.cells).filter((cell) => cell !== "");
    const count = cells.filter(isNumeric).length;
    return { delimiter, share: (rows.length * count) / Math.max(1, cells.length), count };
  });
  return scores.sort((a, b) => b.share - a.share || b.count - a.count)[0].delimiter;
}

export function parseTable(parse: typeof Parse, name: string, text: string, options: CsvOptions): Table {
  const refuse = (line: number, problem: string): never => fail("parse", `${name}, line ${line}: ${problem}`);
  const all = text.split(/\r*\n|\r/).map((line, k) => (k < (options.skip ?? 0) ? "" : line));
  const declared = /^"?sep=(.)"?$/.exec(all[0]);
  const isComment = (line: string): boolean => COMMENT.test(line) && !NO_COMMENT.test(line);
  const lines = all.map((line, k) => (isComment(line) || (declared && k === 0) ? "" : line));
  const delimiter = options.delimiter ?? declared?.[1] ?? detectDelimiter(parse, lines);
  const rowsOf = (part: readonly string[]): Row[] => {
    try {
      return split(parse, part, delimiter);
    } catch {
      return refuse(
        part.findIndex((line) => line.split('"').length % 2 === 0) + 1,
        "a quotation mark is never closed.",
      );
    }
  };
  const rows = rowsOf(lines);

  // The data starts at the first row of numbers, or at rows just before it that have some: those are faulty data.
  const hasNumber = (row: Row): boolean => row.cells.some(isNumeric);
  const isData = (row: Row): boolean => row.cells.every((cell) => cell === "" || isNumeric(cell));
  let start = rows.findIndex(rows.some(isData) ? isData : hasNumber);
  if (start < 0) fail("parse", `${name} has no rows of numbers.`);
  if (!options.header) while (start > 0 && hasNumber(rows[start - 1])) start--;
  else if (start === 0) start = 1;
  const data = rows.slice(start);
  if (data.length === 0) fail("parse", `${name} has no rows of numbers after its header.`);
  const width = data.reduce((most, row) => Math.max(most, row.cells.length), 0);

  const findHeader = (): Row | undefined => {
    const isUnits = (row: Row): boolean => row.cells.every((cell) => /^$|^-$|^[[(].*[\])]$/.test(cell));
    const above = rows
      .slice(0, start)
      .findLast((row) => !isUnits(row) && !row.cells.every((cell) => /^[-=_+|: ]*$/.test(cell)));
    if (above && (options.header || above.cells.length === width)) return above;
    if (above && delimiter === " ") {
      const cells = lines[above.line - 1].trim().split(/\s{2,}|\t/);
      if (cells.length === width) return { ...above, cells };
    } else if (above && above.cells.length > 1) {
      return above;
    } else if (
      above &&
      delimiter === "," &&
      !options.delimiter &&
      data.every((row) => /^-?\d+(,\d+)?$/.test(row.cells.join()))
    ) {
      refuse(
        data[0].line,
        `${describe(data[0].cells.join())} may be one number or two. Give the delimiter: ";" for one, or "," for two.`,
      );
    }
    // Programs such as NumPy write the header as a last comment.
    const line = all.slice(0, data[0].line - 1).findLastIndex((candidate) => candidate.trim() !== "");
    const [commented] =
      line >= 0 && isComment(all[line])
        ? rowsOf([all[line].replace(COMMENT, "").replace(/^"[^"]*$/, "")])
        : [];
    return commented?.cells.length === width ? { ...commented, line: line + 1 } : undefined;
  };
  const header = options.header === false ? undefined : findHeader();
  const count = header?.cells.length ?? width;
  const isUsed = (k: number): boolean => Boolean(header?.cells[k]) || data.some((row) => row.cells[k]);
  const long = data.find((row) => row.cells.length > count);
  if (long)
    refuse(
      long.line,
      `there are ${counted(long.cells.length, "cell")}, but line ${header?.line} has ${counted(count, "name")}.`,
    );

  const present = Array.from({ length: count }, (_, k) => k).filter(isUsed);
  // An apostrophe is how a name that looks like a formula is kept as text.
  const known = present.map(
    (k, position) => header?.cells[k].replace(/^'(?='*[=+\-@])/, "") || `column${position + 1}`,
  );
  const names = options.columns?.map((column) => checkChoice(`A column of ${name}`, column, known)) ?? known;
  const used = options.columns?.map((column) => present[known.indexOf(column)]) ?? present;
  const decimal = options.decimal ?? detectDecimal(data, used, delimiter, refuse);
  const columns = used.map(() => new Float64Array(data.length));
  data.forEach(({ line, cells }, i) =>
    used.forEach((k, position) => {
      const cell = cells[k] ?? "";
      if (Number.isFinite((columns[position][i] = parseNumber(cell, decimal)))) return;
      let advice = "";
      if (i === 0 && !header) advice = " If this line is a header or a title, give header: true or skip.";
      else if (isNumeric(cell)) advice = ` The decimal mark of this table is "${decimal}".`;
      else if (!data.some((row) => isNumeric(row.cells[k] ?? "")))
        advice = " Leave it out with the option columns.";
      refuse(
        line,
        `${names[position]} ${cell === "" ? "has no value" : `is ${describe(cell)}, which is not a finite number`}.${advice}`,
      );
    }),
  );
  return { names, columns };
}

/** A cell such as 1.5 or 1,5 settles the mark. One such as 1,234 does not, so convention decides where there is one. */
function detectDecimal(
  data: readonly Row[],
  used: readonly number[],
  delimiter: string,
  refuse: (line: number, problem: string) => never,
): Decimal {
  let doubtful: { line: number; cell: string } | undefined;
  const usual = delimiter === ";" ? "," : ".";
  for (const { line, cells } of data) {
    for (const cell of used.map((k) => cells[k] ?? "")) {
      const [point, comma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
      if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(point) ? "," : ".";
      if (!Number.isNaN(point) && point !== comma && !cell.includes(usual)) doubtful ??= { line, cell };
    }
  }
  if (doubtful)
    refuse(
      doubtful.line,
      `${describe(doubtful.cell)} may have a decimal mark or a thousands mark. Give the option decimal.`,
    );
  return usual;
}
