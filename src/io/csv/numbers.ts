/** Numbers as people and programs write them. */

export type Decimal = "." | ",";

/** Digits may be grouped in threes by the other mark, an apostrophe or a narrow space. D is Fortran's E. */
function grammar(decimal: Decimal): RegExp {
  const group = `[${decimal === "." ? "," : "."}'’\\u00A0\\u202F\\u2009]`;
  const digits = `(?:\\d+|[1-9]\\d{0,2}(?:${group}\\d{3})+)(?:[${decimal}]\\d+|\\.${decimal === "." ? "" : "{0}"})?|[${decimal}]\\d+`;
  // Fortran drops the letter from an exponent of three digits.
  return new RegExp(
    `^([+\\-−]?)(${digits})(?:[eEdD]([+\\-−]?\\d+)|([+-]\\d{3})(?<=[${decimal}]\\d+.{4}))?$`,
    "u",
  );
}

const GRAMMARS = { ".": grammar("."), ",": grammar(",") };

/** A cell's value with a given decimal mark, or NaN. */
export function parseNumber(cell: string, decimal: Decimal): number {
  const match = GRAMMARS[decimal].exec(cell);
  if (match === null) return NaN;
  const [, sign, digits, exponent, bareExponent] = match;
  const plain = digits
    .split(decimal)
    .map((part) => part.replace(/\D/g, ""))
    .join(".");
  return Number(`${sign}${plain}e${exponent ?? bareExponent ?? 0}`.replaceAll("−", "-"));
}

/** Whether a cell is a number with either decimal mark. */
export const isNumeric = (cell: string): boolean => GRAMMARS["."].test(cell) || GRAMMARS[","].test(cell);

/** How NumPy, pandas, R, MATLAB, databases and spreadsheets mark a value that is not there. */
const MISSING =
  /^(?:[+-]?nan(?:\(\w*\))?|n\/?a|#n\/a|<na>|null|none|missing|-?1\.#(?:QNAN|IND)0*|--?|\?|\.)$/i;
/** Infinities, the stars of a Fortran field that is too narrow, a spreadsheet's errors, and limits of detection. */
const FAULTY = /^(?:[+\-−]?(?:inf(?:inity)?|∞)|\*+|#[A-Z/0]+[!?]|[<>≤≥] ?\d*[.,]\d+)$/i;

/** Whether a cell is several numbers of a fixed-width format, whose minus signs have filled the spaces between them. */
export const isRunTogether = (cell: string): boolean =>
  /^-?\d*\.\d+(?:[ed][+-]\d+)?(?:-\d*\.\d+(?:[ed][+-]\d+)?)+$/i.test(cell);

export const isMissing = (cell: string): boolean => cell === "" || MISSING.test(cell);

/** Whether a cell is no number, but stands where a program meant to write one. */
export const standsForNumber = (cell: string): boolean =>
  isMissing(cell) || FAULTY.test(cell) || isRunTogether(cell);
