/** Numbers as people and programs write them. */

export type Decimal = "." | ",";

/** Digits may be grouped in threes by the other mark, an apostrophe or a narrow space. D is Fortran's E. */
function grammar(decimal: Decimal): RegExp {
  const group = `[${decimal === "." ? "," : "."}'’\\u00A0\\u202F\\u2009]`;
  const digits = `(?:\\d+|[1-9]\\d{0,2}(?:${group}\\d{3})+)(?:[${decimal}]\\d+|\\.${decimal === "." ? "" : "{0}"})?|[${decimal}]\\d+`;
  // Fortran drops the letter from an exponent of three digits.
  return new RegExp(
    `^([+\\-−]?)(${digits})(?:[eEdD]([+\\-−]?\\d+)|(?<=[${decimal}]\\d+)([+-]\\d{3}))?$`,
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
/** Infinities, the stars of a Fortran field that is too narrow, and a spreadsheet's errors. */
const FAULTY = /^(?:[+\-−]?(?:inf(?:inity)?|∞)|\*+|#[A-Z/0]+[!?])$/i;

export const isMissing = (cell: string): boolean => cell === "" || MISSING.test(cell);

/** Whether a cell is no number, but stands where a program meant to write one. */
export const standsForNumber = (cell: string): boolean => isMissing(cell) || FAULTY.test(cell);

const [ZERO, PLUS, MINUS, LOWER_E] = Array.from("0+-e", (character) => character.charCodeAt(0));

/** The powers of ten that are doubles. */
const POWERS = Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/**
 * The value of a stretch of text such as -12.5e3, or NaN if it is anything less plain. Where the digits and
 * the power of ten are both doubles, one operation on them is correctly rounded (Clinger 1990).
 * If the value `isWanted` only to tell numbers from the rest, it may be inexact.
 */
export function plainNumber(
  text: string,
  start: number,
  end: number,
  mark: number,
  isWanted: boolean,
): number {
  const sign = text.charCodeAt(start);
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let [at, digits, markAt] = [first, 0, -1];
  for (; at < end; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (digit + ZERO === mark && markAt < 0) markAt = at;
    else break;
  }
  if (at === first || markAt === at - 1) return NaN;
  let power = markAt < 0 ? 0 : markAt + 1 - at;
  if (at < end) {
    if ((text.charCodeAt(at++) | 32) !== LOWER_E) return NaN;
    const exponentSign = text.charCodeAt(at);
    if (exponentSign === MINUS || exponentSign === PLUS) at++;
    if (at >= end) return NaN;
    let exponent = 0;
    for (; at < end; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) return NaN;
      exponent = 10 * exponent + digit;
    }
    power += exponentSign === MINUS ? -exponent : exponent;
  }
  if (!isWanted) return 0;
  if (digits > Number.MAX_SAFE_INTEGER || Math.abs(power) >= POWERS.length) {
    const cell = text.slice(start, end);
    return Number(text[markAt] === "," ? cell.replace(",", ".") : cell);
  }
  const size = power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
  return sign === MINUS ? -size : size;
}
