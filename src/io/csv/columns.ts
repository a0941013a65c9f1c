/** The numbers of a table whose layout is known. */
import { checkChoice } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { checkLength } from "../../core/limits.js";
import { counted, describe } from "../../core/wording.js";
import { widthOf } from "./blocks.js";
import type { Layout } from "./layout.js";
import { isMissing, isNumeric, isRunTogether, parseNumber, standsForNumber } from "./numbers.js";
import type { Decimal } from "./numbers.js";
import type { CsvOptions, Table } from "./options.js";
import { refuseLine } from "./scanner.js";

/** Brings the scanner to each row in turn, until `visit` gives an answer. */
function findInRows<T>({ scanner, runs }: Layout, visit: () => T | undefined): T | undefined {
  for (const run of runs) {
    scanner.seek(run);
    for (let k = 0; k < run.rows && scanner.next(); k++) {
      const answer = visit();
      if (answer !== undefined) return answer;
    }
  }
  return undefined;
}

/** A cell such as 1.5 or 1,5 settles the mark. One such as 1,234 does not, so convention decides where there is one. */
function detectDecimal(layout: Layout, used: readonly number[]): Decimal {
  const { scanner } = layout;
  const usual = scanner.decimal;
  const first = layout.runs[0].offset;
  if (usual === "." && !scanner.text.includes(scanner.delimiter === "," ? '"' : ",", first)) return usual;
  let doubtful: { line: number; cell: string } | undefined;
  const settled = findInRows(layout, (): Decimal | undefined => {
    for (const k of used) {
      const cell = scanner.cell(k);
      if (/^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) {
        if (!cell.includes(usual)) doubtful ??= { line: scanner.line, cell };
      } else if (/[.,]/.test(cell)) {
        const [point, comma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
        if (Number.isNaN(point) !== Number.isNaN(comma)) return Number.isNaN(point) ? "," : ".";
        if (!Number.isNaN(point) && !cell.includes(usual)) doubtful ??= { line: scanner.line, cell };
      }
    }
    return undefined;
  });
  if (settled || !doubtful) return settled ?? usual;
  return refuseLine(
    scanner.name,
    doubtful.line,
    `${describe(doubtful.cell)} may have a decimal mark or a thousands mark. Give the option decimal.`,
  );
}

/** The columns that have a name or any value, by their places in a row. */
function presentColumns(layout: Layout): number[] {
  const { scanner, header, runs } = layout;
  const count = header?.cells.length ?? widthOf(runs);
  const long = runs.find(({ width }) => width > count);
  if (long && header)
    refuseLine(
      scanner.name,
      long.line,
      `there are ${counted(long.width, "cell")}, but line ${header.line} has ${counted(count, "name")}. If that line is not the header, give header: false or headerLine.`,
    );
  const unseen = new Set(Array.from({ length: count }, (_, k) => k).filter((k) => !header?.cells[k]));
  findInRows(layout, () => {
    for (const k of unseen) if (scanner.cell(k) !== "") unseen.delete(k);
    return unseen.size === 0 || undefined;
  });
  return Array.from({ length: count }, (_, k) => k).filter((k) => !unseen.has(k));
}

/** Refuses a cell of the scanner's present row, and names the option that would get past it. */
function refuseCell(layout: Layout, k: number, name: string, decimal: Decimal): never {
  const { scanner, header, runs } = layout;
  const [{ line, width }, cell, last] = [scanner, scanner.cell(k), runs[runs.length - 1]];
  const isShort = k >= scanner.count;
  const advice: string[] = [];
  if (isMissing(cell) && !(isShort && scanner.delimiter === " "))
    advice.push('For gaps in the data, give missing: "nan" or missing: "drop".');
  const hasNumbers = findInRows(layout, () => isNumeric(scanner.cell(k)) || undefined);
  if (isNumeric(cell)) advice.push(`The decimal mark of this table is "${decimal}".`);
  else if (isRunTogether(cell)) advice.push("Its columns have run together, so put a space between them.");
  else if (!hasNumbers) advice.push("Leave the column out with the option columns.");
  else if (!isMissing(cell))
    advice.push(`If it marks a gap, give missingValues: [${describe(cell)}], and missing: "nan" or "drop".`);
  if (line === runs[0].line && !header)
    advice.push(`If this line is a header, give header: true; if it is a title, skip: ${line}.`);
  else if (line === runs[0].line && hasNumbers && !standsForNumber(cell))
    advice.push(`If this line is the header, give headerLine: ${line}; if it is not data, skip: ${line}.`);
  else if (line >= last.line && runs.length > 1 && !(isMissing(cell) && width > 1))
    advice.push(`If the table ends before this line, give lastLine: ${line - 1}.`);
  else if (isShort) advice.push(`If another table starts here, give skip or lastLine: ${line - 1}.`);
  const problem = cell === "" ? "has no value" : `is ${describe(cell)}, which is not a finite number`;
  return refuseLine(scanner.name, line, [`${name} ${problem}.`, ...advice].join(" "));
}

export function readColumns(layout: Layout, options: CsvOptions): Table {
  const [{ scanner, header, runs }, { missing }] = [layout, options];
  const present = presentColumns(layout);
  // An apostrophe is how a name that looks like a formula is kept as text.
  const known = present.map(
    (k, position) => header?.cells[k].replace(/^'(?='*[=+\-@])/, "") || `column${position + 1}`,
  );
  const names =
    options.columns?.map((column) => checkChoice(`A column of ${scanner.name}`, column, known)) ?? known;
  const used = options.columns?.map((column) => present[known.indexOf(column)]) ?? present;
  const decimal = options.decimal ?? detectDecimal(layout, used);
  const length = runs.reduce((sum, { rows }) => sum + rows, 0);
  checkLength(length * used.length);
  const columns = used.map(() => new Float64Array(length));
  // Between spaces a gap leaves no cell, so nothing says which column a short row lacks.
  const fullWidth = scanner.delimiter === " " && missing ? widthOf(runs) : 0;
  const marks = new Set(
    options.missingValues?.map((mark) =>
      typeof mark === "string" && isNumeric(mark) ? parseNumber(mark, decimal) : mark,
    ),
  );

  let row = 0;
  const readRow = (): undefined => {
    let isWhole = true;
    for (let position = 0; position < used.length; position++) {
      const k = used[position];
      let value = scanner.plainValue(k, decimal);
      if (!Number.isFinite(value)) {
        const cell = scanner.cell(k);
        value = parseNumber(cell, decimal);
        const isGap = missing && (isMissing(cell) || marks.has(cell));
        if (!isGap && !Number.isFinite(value)) refuseCell(layout, k, names[position], decimal);
      }
      if (Number.isNaN(value) || (marks.size > 0 && marks.has(value))) [value, isWhole] = [NaN, false];
      columns[position][row] = value;
    }
    if (scanner.width < fullWidth) {
      if (missing === "drop") return;
      refuseLine(
        scanner.name,
        scanner.line,
        `there are ${counted(scanner.width, "cell")} for ${fullWidth} columns, and spaces do not show which is missing. Give missing: "drop".`,
      );
    }
    if (isWhole || missing === "nan") row++;
  };
  for (const run of runs) {
    const { count, plain } = run;
    const isTaken =
      plain &&
      marks.size === 0 &&
      decimal === scanner.decimal &&
      count >= fullWidth &&
      used.every((k) => k < count);
    findInRows({ ...layout, runs: [{ ...run, rows: run.rows - (isTaken ? plain.rows : 0) }] }, readRow);
    if (!isTaken) continue;
    const { values } = scanner;
    columns.forEach((column, position) => {
      for (let k = 0, at = plain.start + used[position]; k < plain.rows; k++, at += count)
        column[row + k] = values[at];
    });
    row += plain.rows;
  }
  if (row === 0)
    fail(
      "parse",
      `${scanner.name} has no row without a gap. Leave out the columns with gaps, or give missing: "nan".`,
    );
  return { names, columns: row === length ? columns : columns.map((column) => column.slice(0, row)) };
}
