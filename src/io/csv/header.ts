/** The names of a table's columns, from the lines above its numbers. */
import { cellsOf, isRule } from "./blocks.js";
import type { Run } from "./blocks.js";
import { isNumeric } from "./numbers.js";
import { COMMENT, Scanner } from "./scanner.js";
import type { Place } from "./scanner.js";

export interface Header {
  readonly line: number;
  readonly cells: readonly string[];
}

const SI =
  "m|g|s|A|K|mol|cd|Hz|N|Pa|J|W|C|V|F|Ω|[Oo]hm|S|T|H|L|l|eV|bar|rad|sr|Sv|Gy|M|lx|pc|Jy|dB|dBm|Wh|Ah";
const OTHERS =
  "secs?|seconds?|min|minutes?|h|hrs?|hours?|days?|dy|mo|months?|yrs?|years?|deg(?:rees?)?(?: ?[CFK])?|°[CFK]?|%|‰|pp[mbt]|rpm|psi|atm|torr|ft|mi|nmi|mph|kts?|knots?|lbs?|dynes?|dyn|ergs?|" +
  "Å|angstroms?|counts?|cts|cps|a\\.? ?u\\.?|arb\\.?(?: ?units?)?|abs|od|mag|pixels?|px|volts?|amps?|met(?:er|re)s?|microamps?|kelvin|celsius|psu|none|unitless|dimensionless";
const [SI_UNIT, OTHER_UNIT] = [
  new RegExp(`^[TGMkhdcmuµμnpf]?(?:${SI})$`),
  new RegExp(`^(?:${OTHERS})$`, "i"),
];

/** Whether a cell is a unit such as nm, kg/m^3 or W m-2. */
function isUnit(cell: string): boolean {
  const factors = cell
    .split(/[\s/*·]+/)
    .map((factor) => factor.replace(/(?:\^[+-]?\d|-\d|⁻?[¹²³]|(?<=m)[23])$/u, ""));
  const isKnown = (factor: string): boolean => SI_UNIT.test(factor) || OTHER_UNIT.test(factor);
  return (
    OTHER_UNIT.test(cell) ||
    factors.every((factor, k) => isKnown(factor) || (k === 0 && factors.length > 1 && factor === "1"))
  );
}

/** What can be nothing but units: brackets, or marks that a column has none. */
const isBracketed = (cell: string): boolean => /^$|^-$|^[[(].*[\])]$/.test(cell);

/** Bare units look like names, so a row of them counts only under another. One letter alone says little. */
const areUnits = (cells: readonly string[]): boolean =>
  cells.every((cell) => isBracketed(cell) || isUnit(cell) || cell === "1") ||
  2 * cells.filter((cell) => cell.length > 2 && isUnit(cell)).length >= cells.length;

/** A 1 among units is that of a ratio, so their row is no data. */
export function markUnits(scanner: Scanner, runs: readonly Run[]): void {
  runs.forEach((run, k) => {
    const isBetween = runs[k - 1]?.kind === "words" && runs[k + 1]?.kind === "numbers";
    if (run.kind !== "mixed" || run.rows > 1 || !isBetween) return;
    if (cellsOf(scanner, run).every((cell) => cell === "1" || isBracketed(cell) || isUnit(cell)))
      run.kind = "words";
  });
}

/** The cells of a line of names, which may be a comment. Of the ways to split it, it takes one that gives a width. */
export function namesAt(scanner: Scanner, place: Place, width: number): Header {
  const own = cellsOf(scanner, place);
  const text = scanner.isComment
    ? scanner.source.replace(COMMENT, "").replace(/^[^"]*"[^"]*$/, "")
    : scanner.source;
  const by = (delimiter: string): string[] => {
    try {
      return cellsOf(new Scanner("", text, delimiter), { offset: 0, line: 1 });
    } catch {
      return [];
    }
  };
  const spaced = text.trim().split(/\s{2,}|\t/);
  // A bracket after a name, as in "time (s)", belongs to it.
  const bracketed = text.trim().split(/(?<!\s)\s+(?![\s[(])/);
  const isSpaced = scanner.delimiter === " ";
  const ways = scanner.isComment
    ? [by(scanner.delimiter), spaced, bracketed].concat(isSpaced && text.includes(",") ? [by(",")] : [])
    : [own].concat(isSpaced ? [spaced, bracketed] : []);
  if (scanner.isComment && isSpaced && /\S, /.test(text)) ways.reverse();
  return { line: place.line, cells: ways.find(({ length }) => length === width) ?? ways[0] };
}

/** The last of some lines that has names, and not units or a rule. */
function lastNames(scanner: Scanner, lines: readonly Run[], width: number): Header | undefined {
  let units: Header | undefined;
  for (const run of lines.toReversed()) {
    const row = namesAt(scanner, run, width);
    if (row.cells.every(isRule) || row.cells.every(isBracketed)) continue;
    if (units) return row.cells.length === units.cells.length && units.line - row.line <= 2 ? row : units;
    if (!areUnits(row.cells)) return row;
    units = row;
  }
  return units;
}

/** The line of words nearest above a table, whatever its width. */
export const plainHeader = (scanner: Scanner, above: readonly Run[], width: number): Header | undefined =>
  lastNames(
    scanner,
    above.filter(({ kind }) => kind === "words"),
    width,
  );

/** Programs such as NumPy write the names as the last of the comments just above the table. */
export function commentedHeader(scanner: Scanner, above: readonly Run[], width: number): Header | undefined {
  const comments = above
    .slice(above.findLastIndex(({ kind }) => kind === "words") + 1)
    .filter(({ kind }) => kind === "comment");
  const header = lastNames(scanner, comments, width);
  // A row of numbers that has been commented out is still no header.
  return header && !header.cells.every(isNumeric) ? header : undefined;
}
