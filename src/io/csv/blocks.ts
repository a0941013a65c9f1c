/** The blocks of rows of numbers in a text, told from the titles, notes and footers around them. */
import { isMissing, isNumeric, standsForNumber } from "./numbers.js";
import type { Place, Scanner } from "./scanner.js";

/** Consecutive rows that are alike. */
export interface Run extends Place {
  /** A row of "numbers" may have gaps, one that is "mixed" has words too, and an "empty" one has only delimiters. */
  kind: "blank" | "empty" | "comment" | "words" | "mixed" | "numbers";
  /** As a Scanner counts cells. */
  readonly count: number;
  readonly width: number;
  readonly words: number;
  readonly startsWithWord: boolean;
  rows: number;
  /** Its last rows, if the scanner has taken their numbers: how many, and where among its values they start. */
  plain?: { readonly rows: number; readonly start: number };
}

/** A table's rows, and the lines between it and the one before. */
export interface Block {
  readonly above: readonly Run[];
  /** It starts and ends with data, and may have blank lines and comments within. */
  readonly runs: readonly Run[];
}

export const isData = ({ kind }: Run): boolean => kind === "numbers" || kind === "mixed";

export const rowsIn = (runs: readonly Run[]): number =>
  runs.reduce((sum, run) => sum + (isData(run) ? run.rows : 0), 0);

export const widthOf = (runs: readonly Run[]): number =>
  runs.reduce((most, run) => Math.max(most, isData(run) ? run.width : 0), 0);

/** A line drawn with dashes or the like. */
export const isRule = (text: string): boolean => /^[-=_+|:*~\s]*$/.test(text);

/** Sorts each row into a run. A row that may be a title or a header has a run to itself. The user's marks of gaps are no words. */
export function runsOf(scanner: Scanner, lastLine: number, marks: ReadonlySet<string | number>): Run[] {
  const runs: Run[] = [];
  let last: Run | undefined;
  while (scanner.next() && scanner.line <= lastLine) {
    const { count, width, offset, line } = scanner;
    let numbers = 0;
    let words = 0;
    let startsWithWord = false;
    for (let k = 0; k < width; k++) {
      const cell = Number.isNaN(scanner.plainValue(k)) ? scanner.cell(k) : undefined;
      if (cell === undefined || isNumeric(cell)) numbers++;
      else if (!standsForNumber(cell) && !marks.has(cell)) {
        words++;
        startsWithWord ||= k === 0;
      }
    }
    let kind: Run["kind"] = words === 0 ? "numbers" : numbers > 0 ? "mixed" : "words";
    if (width === 0)
      kind = scanner.isComment ? "comment" : scanner.source.trim() === "" && count <= 1 ? "blank" : "empty";
    else if (numbers === 0 && scanner.cells().every(isRule) && !/^[*\s,;]*$/.test(scanner.source))
      kind = "words";
    const isAlike =
      last?.kind === kind && last.count === count && last.width === width && last.words === words;
    const mayJoin = kind !== "words" && kind !== "comment" && last?.plain === undefined;
    if (last && isAlike && mayJoin && last.startsWithWord === startsWithWord) last.rows++;
    else runs.push((last = { offset, line, kind, count, width, words, startsWithWord, rows: 1 }));
    if (numbers < count || count === 0) continue;
    const start = scanner.taken;
    const rows = scanner.takePlainRows(count, lastLine - line);
    if (rows > 0) Object.assign(last, { rows: last.rows + rows, plain: { rows, start } });
  }
  // A label with nothing but gaps beside it, such as a date, is data among rows that have such labels.
  for (const inTurn of [runs, runs.toReversed()]) {
    inTurn.forEach((run, k) => {
      const other = inTurn[k - 1];
      if (run.kind !== "words" || other?.kind !== "mixed" || run.count !== other.count) return;
      if (run.words > 0 && run.words === other.words && run.startsWithWord === other.startsWithWord)
        run.kind = "mixed";
    });
  }
  return runs;
}

/** The cells of the first row of a run. */
export function cellsOf(scanner: Scanner, run: Place): string[] {
  scanner.seek(run).next();
  return scanner.cells();
}

/** Whether a row with a number in it is a sentence or a setting, such as "NACA 2412 AIRFOIL" or "Pixels: 2", beside a table's rows. */
function isProse(scanner: Scanner, run: Run, body: Run): boolean {
  if (run.kind !== "mixed" || run.rows > body.rows || run.words <= body.words) return false;
  const cells = cellsOf(scanner, run);
  if (run.startsWithWord && !body.startsWithWord && cells.slice(0, 2).some((cell) => /[:=]$/.test(cell)))
    return true;
  if (run.width === body.width || run.count === body.count) return false;
  const extraWords = run.words - body.words;
  if (run.startsWithWord) return 2 * extraWords >= run.width - body.words;
  // A whole row with a remark after it is still a row.
  return 2 * extraWords > run.width && run.width > body.width && !cells.slice(0, body.width).every(isNumeric);
}

/** "NACA 2412" above coordinates: a word and whole numbers, where the table has fractions and nothing else heads it. */
function isDesignation(scanner: Scanner, run: Run, body: Run): boolean {
  if (scanner.delimiter !== " " || run.kind !== "mixed" || run.rows > 1 || body.kind !== "numbers")
    return false;
  const [word, ...rest] = cellsOf(scanner, run);
  return (
    /^\p{Lu}/u.test(word) &&
    rest.length === 1 &&
    /^\d+$/.test(rest[0]) &&
    cellsOf(scanner, body).every((cell) => cell.includes("."))
  );
}

function split(runs: readonly Run[], isBoundary: (run: Run, k: number) => boolean): Block[] {
  const blocks: { above: Run[]; runs: Run[] }[] = [];
  let [between, isOpen]: [Run[], boolean] = [[], false];
  runs.forEach((run, k) => {
    if (!isData(run)) {
      between.push(run);
      isOpen &&= !isBoundary(run, k);
      return;
    }
    if (isOpen) for (const gap of between) blocks[blocks.length - 1].runs.push(gap);
    else blocks.push({ above: between, runs: [] });
    blocks[blocks.length - 1].runs.push(run);
    [between, isOpen] = [[], true];
  });
  return blocks;
}

/** The longest run of a block, of numbers alone if it has any. */
function bodyOf({ runs }: Block): Run {
  const numbers = runs.filter(({ kind }) => kind === "numbers");
  return (numbers.length > 0 ? numbers : runs.filter(isData)).reduce((best, run) =>
    run.rows > best.rows ? run : best,
  );
}

/** Stellar models and airfoil tables number their columns or count their rows, in a row that is not data. */
function dropCounts(scanner: Scanner, runs: Run[]): void {
  runs.forEach((run, k) => {
    const isNames = (other: Run | undefined): boolean => other?.kind === "words" && other.width === run.width;
    const isAboveNames =
      isNames(runs[k + 1]) && k + 2 < runs.length && isData(runs[k + 2]) && !isNames(runs[k - 1]);
    if (run.kind !== "numbers" || run.rows > 1 || run.width < 2 || !isAboveNames) return;
    if (cellsOf(scanner, run).every((cell, column) => cell === `${column + 1}`)) run.kind = "blank";
  });
  for (const {
    runs: [first, ...rest],
  } of split(runs, ({ kind }) => kind === "words")) {
    if (first.kind !== "numbers" || first.rows > 1 || rest.length === 0) continue;
    const counts = cellsOf(scanner, first).map(Number);
    const parts = split(rest, ({ kind }) => kind === "blank").map((part) => rowsIn(part.runs));
    const isTotal =
      counts.length === 1 && counts[0] === rowsIn(rest) && rest.every((run) => !isData(run) || run.width > 1);
    if (isTotal || (counts.length > 1 && counts.join() === parts.join() && parts.every((rows) => rows > 1)))
      first.kind = "blank";
  }
}

/**
 * The blocks that lines of words divide, or blank lines where the width changes. `startsTable` says whether a comment is the header of a new table.
 * Lists of settings and stray lines are no blocks, unless there is nothing else.
 */
export function blocksOf(scanner: Scanner, runs: Run[], startsTable: (k: number) => boolean): Block[] {
  const isWords = ({ kind }: Run): boolean => kind === "words";
  for (const block of split(runs, isWords)) {
    const body = bodyOf(block);
    // A short row under a header of the table's width is a faulty one.
    const isHeaded = block.above.at(-1)?.kind === "words" && block.above.at(-1)?.width === body.width;
    const isFaulty = (run: Run): boolean => isHeaded && run === block.runs[0] && run.width < body.width;
    for (const run of block.runs) if (!isFaulty(run) && isProse(scanner, run, body)) run.kind = "words";
    if (block.runs[0] === runs[0] && isDesignation(scanner, runs[0], body)) runs[0].kind = "blank";
  }
  dropCounts(scanner, runs);
  const changesWidth = (before: Run | undefined, after: Run | undefined): boolean =>
    before?.kind === "numbers" &&
    after?.kind === "numbers" &&
    before.count !== after.count &&
    before.width !== after.width;
  const blocks = split(runs, ({ kind }, k) =>
    kind === "blank"
      ? changesWidth(runs[k - 1], runs[k + 1])
      : kind === "comment"
        ? startsTable(k)
        : kind === "words",
  );
  const hasNumbers = (run: Run): boolean =>
    run.kind === "numbers" && cellsOf(scanner, run).some((cell) => !isMissing(cell));
  const pure = blocks.filter((block) =>
    block.runs.some((run) => hasNumbers(run) || (run.kind === "numbers" && run.rows > 1)),
  );
  // One row of numbers alone is as likely a count above a table that has labels.
  const isLone = pure.length === 1 && rowsIn(pure[0].runs) === 1;
  const later = isLone
    ? blocks.filter(({ runs: own }) => own[0].line > pure[0].runs[0].line && rowsIn(own) > 1)
    : [];
  const tables = new Set([...pure, ...later]);
  const widths = new Set(pure.map((block) => widthOf(block.runs)));
  const isSettings = (block: Block): boolean =>
    block.runs.every((run) => !isData(run) || (run.startsWithWord && run.width - run.words <= 1));
  const isStray = (block: Block): boolean => rowsIn(block.runs) === 1 && !widths.has(widthOf(block.runs));
  const kept = blocks.filter((block) => tables.has(block) || !(isSettings(block) || isStray(block)));
  if (pure.length > 0) return kept;
  const long = blocks.filter((block) => rowsIn(block.runs) > 1);
  const listed = long.filter((block) => !isSettings(block));
  return [listed, long, blocks].find(({ length }) => length > 0) ?? [];
}
