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
  const [first] = cells;
  const isSentence = scanner.delimiter === " " && new Set(cells).size > 1 && /^\p{L}/u.test(first);
  const isClosing =
    cells.every(isRule) || /^\W*(?:end|eof)/i.test(first) || (width === 1 && /[\s:]/.test(first));
  // A writer that was stopped leaves a row that starts like a number and may be short.
  const isCutShort = /^[+\-−.]?\d\S*$/.test(first) && cells.length <= width;
  if (!isCutShort && (cells.length !== width || isSentence || isClosing)) return;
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

/** Between spaces, pandas and R leave a table's index without a name. The one indents its names, and the other quotes them. */
function isAboveIndex(scanner: Scanner, names: Header, { above, runs: [first] }: Block): boolean {
  const last = above.at(-1);
  if (scanner.delimiter !== " " || last?.line !== names.line || first.rows < 2) return false;
  scanner.seek(last).next();
  if (!/^[ "]/.test(scanner.source)) return false;
  const [top, next] = [0, 1].map(() => scanner.next() && scanner.cell(0));
  return (top === "0" && next === "1") || (top === "1" && next === "2");
}

/** The names above a table: a line of words, or else a comment. Between delimiters, even too few or too many are the names. */
function headerAbove(scanner: Scanner, { above, runs }: Block, mayHaveNumbers: boolean): Header | undefined {
  const width = widthOf(runs);
  const [plain, commented] = [plainHeader(scanner, above, width), commentedHeader(scanner, above, width)];
  const count = plain?.cells.length ?? 0;
  if (plain && count === width - 1 && isAboveIndex(scanner, plain, { above, runs }))
    return { ...plain, cells: ["", ...plain.cells] };
  // A setting such as "Pixels: 2" is no header.
  const isSetting = !mayHaveNumbers && plain?.cells.some(isNumeric);
  if (plain === undefined || isSetting || !(count === width || (scanner.delimiter !== " " && count > 1)))
    return commented?.cells.length === width ? commented : undefined;
  if (count > 1 && new Set(plain.cells).size === 1 && above.filter(({ kind }) => kind === "words").length > 1)
    refuseLine(
      scanner.name,
      plain.line,
      `this may be a faulty row, or the names. Give headerLine, or skip: ${plain.line}.`,
    );
  return plain;
}

/** The user has said that there is a header, so it is the first row, unless that is plainly data. */
function withFirstRowAsHeader(scanner: Scanner, { above, runs }: Block): Layout {
  const [width, [first]] = [widthOf(runs), runs];
  if (first.kind === "numbers") {
    const advice = `Give header: false, or headerLine: ${first.line} if that line has the names.`;
    const other = [plainHeader, commentedHeader]
      .map((find) => find(scanner, above, width))
      .find((row) => row && row.cells.length > 1);
    if (other)
      refuseLine(
        scanner.name,
        other.line,
        `there are ${counted(other.cells.length, "name")}, but the table has ${counted(width, "column")}. ${advice}`,
      );
    if (cellsOf(scanner, first).some((cell) => cell !== "" && !isNumeric(cell)))
      refuseLine(scanner.name, first.line, `this is a row of data, with gaps. ${advice}`);
  }
  return { scanner, header: namesAt(scanner, first, width), runs: withoutFirstRow(scanner, runs) };
}

function withHeader(scanner: Scanner, block: Block, options: CsvOptions): Layout {
  const { above, runs } = block;
  const [first] = runs;
  if (options.header === false) return { scanner, header: undefined, runs };
  if (options.header) {
    // Names such as "depth, 10, 20" look like a row with a label, in a table that has none.
    const isNames =
      first.kind === "mixed" &&
      first.startsWithWord &&
      runs.some((run) => isData(run) && !run.startsWithWord);
    const header = isNames ? undefined : headerAbove(scanner, block, true);
    return header ? { scanner, header, runs } : withFirstRowAsHeader(scanner, block);
  }
  const header = headerAbove(scanner, block, false);
  const mayBeOneColumn =
    !header && options.delimiter === undefined && scanner.delimiter === "," && widthOf(runs) === 2;
  if (mayBeOneColumn && plainHeader(scanner, above, 1)?.cells.length === 1 && areWholeNumbers(scanner, runs))
    refuseLine(
      scanner.name,
      first.line,
      `${describe(cellsOf(scanner, first).join())} may be one number or two. Give the delimiter: ";" for one, or "," for two.`,
    );
  return { scanner, header, runs };
}

/** Whether every row could be one number with a decimal comma. */
const areWholeNumbers = (scanner: Scanner, runs: readonly Run[]): boolean =>
  runs.filter(isData).every((run) => {
    scanner.seek(run);
    for (let k = 0; k < run.rows && scanner.next(); k++)
      if (!/^-?\d+(?:,\d+)?$/.test(scanner.cells().join())) return false;
    return true;
  });

/** Tables that NumPy has written one after another are told apart by their headers: whether run k is a later one's. */
function laterHeaders(scanner: Scanner, runs: readonly Run[]): (k: number) => boolean {
  const start = runs.findIndex(isData);
  const first = start < 0 ? undefined : commentedHeader(scanner, runs.slice(0, start), runs[start].width);
  return (k) => {
    const next = runs[k + 1];
    if (first === undefined || next === undefined || !isData(next)) return false;
    if (runs[k - 1]?.kind !== "blank" && next.width === first.cells.length) return false;
    const { cells } = namesAt(scanner, runs[k], next.width);
    return cells.length === next.width && !cells.some(isNumeric) && cells.join() !== first.cells.join();
  };
}

export function findLayout(name: string, text: string, options: CsvOptions): Layout {
  const { skip = 0, headerLine, lastLine = Infinity } = options;
  const declared = skip === 0 ? /^"?sep=(.)"?(?:[\r\n]|$)/.exec(text) : null;
  const start = placeAfter(text, headerLine ?? (declared ? 1 : skip));
  const end = lastLine === Infinity ? text.length : placeAfter(text, lastLine).offset;
  const delimiter = options.delimiter ?? declared?.[1] ?? detectDelimiter(text.slice(start.offset, end));
  const scanner = new Scanner(name, text, delimiter);
  const all = runsOf(scanner.seek(start), lastLine, new Set(options.missingValues));
  markUnits(scanner, all);

  const blocks = blocksOf(scanner, all, laterHeaders(scanner, all));
  const block = chooseBlock(name, blocks, options.block ?? (headerLine === undefined ? undefined : 0));
  const [width, after] = [widthOf(block.runs), all.at(all.indexOf(block.runs[block.runs.length - 1]) + 1)];
  if (options.block === undefined) checkFooter(scanner, after, width);
  const { header, runs } =
    headerLine === undefined
      ? withHeader(scanner, block, options)
      : { header: namesAt(scanner, placeAfter(text, headerLine - 1), width), runs: block.runs };
  if (rowsIn(runs) === 0) fail("parse", `${name} has no rows of numbers after its header.`);
  if (options.missing !== "nan") return { scanner, header, runs: runs.filter(isData) };

  // Delimiters alone are a spreadsheet's blank row, but pandas's row of gaps.
  const leading = block.above.filter(({ line }) => (header ? line > header.line : line === start.line));
  const rows = [...leading, ...runs, ...(after?.kind === "empty" ? [after] : [])];
  return { scanner, header, runs: rows.filter((run) => isData(run) || run.kind === "empty") };
}
