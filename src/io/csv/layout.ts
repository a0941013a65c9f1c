/** Finds the table of numbers in a text: its delimiter, its rows and its header. */
import { checkInteger } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { counted, describe } from "../../core/wording.js";
import { blocksOf, cellsOf, isData, isRule, rowsIn, runsOf, widthOf } from "./blocks.js";
import type { Block, Run } from "./blocks.js";
import { detectDelimiter } from "./delimiter.js";
import { commentedHeader, markUnits, namesAt, plainHeader } from "./header.js";
import type { Header } from "./header.js";
import { isNumeric } from "./numbers.js";
import type { CsvOptions } from "./options.js";
import { refuseLine, Scanner } from "./scanner.js";
import type { Place } from "./scanner.js";

export interface Layout {
  readonly scanner: Scanner;
  readonly header: Header | undefined;
  /** The rows of the table, in order. */
  readonly runs: readonly Run[];
}

/** The place after some lines. */
function placeAfter(text: string, lines: number): Place {
  const ends = /\r{0,3}\n|\r/g;
  for (let k = 0; k < lines; k++)
    if (ends.exec(text) === null) return { offset: text.length, line: lines + 1 };
  return { offset: ends.lastIndex, line: lines + 1 };
}

/** The one table, beside any single rows of another width above it, such as the parameters of a stellar model. */
function chooseBlock(name: string, blocks: readonly Block[], chosen: number | undefined): Block {
  if (blocks.length === 0) fail("parse", `${name} has no rows of numbers.`);
  const last = blocks[blocks.length - 1];
  if (chosen !== undefined)
    return blocks.at(checkInteger("block", chosen, -blocks.length, blocks.length - 1)) ?? last;
  const isHeaded = ({ above }: Block): boolean =>
    above.some(({ kind }) => kind === "words" || kind === "comment");
  // A lone row under the only header is the table's first, and faulty.
  const isPreamble = (block: Block): boolean =>
    rowsIn(block.runs) === 1 &&
    widthOf(block.runs) !== widthOf(last.runs) &&
    (isHeaded(last) || !isHeaded(block));
  if (blocks.length === 1 || (rowsIn(last.runs) > 1 && blocks.slice(0, -1).every(isPreamble))) return last;
  const starts = blocks.slice(0, 6).map(({ runs }) => runs[0].line);
  const between = blocks[1].above.find(({ kind }) => kind === "words") ?? blocks[1].runs[0];
  return refuseLine(
    name,
    between.line,
    `this divides the numbers into ${blocks.length} tables, from lines ${starts.join(", ")}${blocks.length > 6 ? " and on" : ""}. Choose one, as in block: 0 for the first or block: -1 for the last.`,
  );
}

/** Words straight after a table that could be a faulty row of it are not passed over as a footer. */
function checkFooter(scanner: Scanner, next: Run | undefined, width: number): void {
  if (next === undefined || (next.kind !== "words" && next.kind !== "mixed")) return;
  const cells = cellsOf(scanner, next);
  const isSentence =
    scanner.delimiter === " " && width > 1 && new Set(cells).size > 1 && /^\p{L}/u.test(cells[0]);
  const isClosing =
    cells.every(isRule) || /^\W*(?:end|eof)/i.test(cells[0]) || (width === 1 && /[\s:]/.test(cells[0]));
  if (
    /^[+\-−.]?\d\S*$/.test(cells[0])
      ? cells.length > width
      : cells.length !== width || isSentence || isClosing
  )
    return;
  refuseLine(
    scanner.name,
    next.line,
    `${describe(scanner.source)} is not a row of numbers. If it is a footer, give lastLine: ${next.line - 1}.`,
  );
}

/** A block without its first row. */
function withoutFirstRow(scanner: Scanner, [first, ...rest]: readonly Run[]): Run[] {
  if (first.rows === 1) return rest.slice(Math.max(0, rest.findIndex(isData)));
  scanner.seek(first).next();
  return [{ ...first, ...scanner.following, rows: first.rows - 1 }, ...rest];
}

function withHeader(scanner: Scanner, { above, runs }: Block, options: CsvOptions): Layout {
  const [{ name, delimiter }, width, [first]] = [scanner, widthOf(runs), runs];
  if (options.header === false) return { scanner, header: undefined, runs };
  const [plain, commented] = [plainHeader(scanner, above, width), commentedHeader(scanner, above, width)];
  const fits = (header: Header | undefined): boolean => header?.cells.length === width;
  const isNames =
    first.kind === "mixed" && first.startsWithWord && runs.some((run) => isData(run) && !run.startsWithWord);
  if (!(options.header && isNames)) {
    // A setting such as "Pixels: 2" is no header.
    const named = options.header || !plain?.cells.some(isNumeric) ? plain : undefined;
    const isDelimited = named !== undefined && delimiter !== " " && named.cells.length > 1;
    const header = fits(named) || isDelimited ? named : fits(commented) ? commented : undefined;
    if (
      header &&
      width > 1 &&
      new Set(header.cells).size === 1 &&
      above.filter(({ kind }) => kind === "words").length > 1
    )
      refuseLine(
        name,
        header.line,
        `this may be a faulty row, or the names. Give headerLine, or skip: ${header.line}.`,
      );
    if (header) return { scanner, header, runs };
  }
  const cells = cellsOf(scanner, first);
  if (options.header) {
    const other = [plain, commented].find((header) => header && header.cells.length > 1);
    if (other && first.kind === "numbers")
      refuseLine(
        name,
        other.line,
        `there are ${counted(other.cells.length, "name")}, but the table has ${counted(width, "column")}. Give header: false, or headerLine: ${first.line} if the names are those numbers.`,
      );
    if (first.kind === "numbers" && cells.some((cell) => cell !== "" && !isNumeric(cell)))
      refuseLine(
        name,
        first.line,
        `this is a row of data, with gaps. Give header: false, or headerLine: ${first.line} if these are the names.`,
      );
    return { scanner, header: namesAt(scanner, first, width), runs: withoutFirstRow(scanner, runs) };
  }
  if (
    plain &&
    delimiter === "," &&
    options.delimiter === undefined &&
    width === 2 &&
    areWholeNumbers(scanner, runs)
  )
    refuseLine(
      name,
      first.line,
      `${describe(cells.join())} may be one number or two. Give the delimiter: ";" for one, or "," for two.`,
    );
  return { scanner, header: undefined, runs };
}

/** Whether every row could be one number with a decimal comma. */
const areWholeNumbers = (scanner: Scanner, runs: readonly Run[]): boolean =>
  runs.filter(isData).every((run) => {
    scanner.seek(run);
    for (let k = 0; k < run.rows && scanner.next(); k++)
      if (!/^-?\d+(?:,\d+)?$/.test(scanner.cells().join())) return false;
    return true;
  });

export function findLayout(name: string, text: string, options: CsvOptions): Layout {
  const { skip = 0, headerLine, lastLine = Infinity } = options;
  const declared = skip === 0 ? /^"?sep=(.)"?(?:[\r\n]|$)/.exec(text) : null;
  const start = placeAfter(text, headerLine ?? (declared ? 1 : skip));
  const end = lastLine === Infinity ? text.length : placeAfter(text, lastLine).offset;
  const scanner = new Scanner(
    name,
    text,
    options.delimiter ?? declared?.[1] ?? detectDelimiter(text.slice(start.offset, end)),
  );
  const all = runsOf(scanner.seek(start), lastLine);
  markUnits(scanner, all);

  // Tables that NumPy has written one after another are told apart by their headers.
  const firstData = all.find(isData);
  const heading =
    firstData && commentedHeader(scanner, all.slice(0, all.indexOf(firstData)), firstData.width);
  const startsTable = (k: number): boolean => {
    const next = all[k + 1];
    if (heading === undefined || next === undefined || !isData(next)) return false;
    if (all[k - 1]?.kind !== "blank" && next.width === heading.cells.length) return false;
    const { cells } = namesAt(scanner, all[k], next.width);
    return cells.length === next.width && !cells.some(isNumeric) && cells.join() !== heading.cells.join();
  };
  const block = chooseBlock(
    name,
    blocksOf(scanner, all, startsTable),
    options.block ?? (headerLine === undefined ? undefined : 0),
  );
  const width = widthOf(block.runs);
  if (options.block === undefined)
    checkFooter(scanner, all[all.indexOf(block.runs[block.runs.length - 1]) + 1], width);

  const { header, runs } =
    headerLine === undefined
      ? withHeader(scanner, block, options)
      : { header: namesAt(scanner, placeAfter(text, headerLine - 1), width), runs: block.runs };
  if (rowsIn(runs) === 0) fail("parse", `${name} has no rows of numbers after its header.`);
  // pandas writes a row of gaps as delimiters alone, and a spreadsheet a blank row.
  const leading = header
    ? block.above.filter(({ kind, line }) => kind === "empty" && line > header.line)
    : [];
  const after = all[all.indexOf(block.runs[block.runs.length - 1]) + 1];
  const rows = [...leading, ...runs, ...(after?.kind === "empty" ? [after] : [])];
  return {
    scanner,
    header,
    runs: rows.filter((run) => isData(run) || (run.kind === "empty" && options.missing === "nan")),
  };
}
