/** Splits a text into lines and cells. It allocates nothing for a line, so that a million are read quickly. */
import { fail } from "../../core/errors.js";
import { plainNumber } from "./numbers.js";

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, HASH, POINT, COMMA, NINE] = Array.from(
  '\t\n\r "#.,9',
  (character) => character.charCodeAt(0),
);

export const COMMENT = /^\s*(?:#|%|\/\/|!|```)+\s*/;
/** A comment mark that is a whole cell, or starts a spreadsheet's error value, is data. */
const NO_COMMENT = /^\s*(?:[#%][,;\t]|#(?:N\/A|[A-Z/0]+[!?]))/;
const STARTS_COMMENT = Uint8Array.from({ length: 128 }, (_, code) =>
  Number("#%/!`".includes(String.fromCharCode(code))),
);

/** Where a line starts: its place in the text, and its number from 1. */
export interface Place {
  readonly offset: number;
  readonly line: number;
}

export const refuseLine = (name: string, line: number, problem: string): never =>
  fail("parse", `${name}, line ${line}: ${problem}`);

export class Scanner implements Place {
  /** The place of the present row. Its quoted cells may span further lines. */
  offset = 0;
  line = 0;
  isComment = false;
  /** The number of its cells, and that without the empty ones at its end. */
  count = 0;
  width = 0;
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #delimiter: number;
  #end = 0;
  #nextOffset = 0;
  #nextLine = 1;

  /** A space as the delimiter stands for any run of spaces and tabs. */
  constructor(
    readonly name: string,
    readonly text: string,
    readonly delimiter: string,
  ) {
    this.#delimiter = delimiter.charCodeAt(0);
  }

  /** Makes the row at a place the next. */
  seek({ offset, line }: Place): this {
    [this.#nextOffset, this.#nextLine] = [offset, line];
    return this;
  }

  /** The present row as it is written. */
  get source(): string {
    return this.text.slice(this.offset, this.#end);
  }

  #isBlank(code: number): boolean {
    return code === SPACE || (code === TAB && this.#delimiter !== TAB);
  }

  #endOfLine(from: number): number {
    const { text } = this;
    let at = from;
    while (at < text.length && text.charCodeAt(at) !== NEWLINE && text.charCodeAt(at) !== RETURN) at++;
    return at;
  }

  /** The place just past the quotation mark that closes one. Two together stand for one. */
  #endOfQuote(open: number): number {
    const { text } = this;
    for (let at = open + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE || (code === RETURN && text.charCodeAt(at + 1) !== NEWLINE)) this.#nextLine++;
      if (code === QUOTE && text.charCodeAt(++at) !== QUOTE) return at;
    }
    return refuseLine(this.name, this.line, "a quotation mark is never closed.");
  }

  /** Finds the cells from a place on, and gives the end of their line. */
  #split(first: number): number {
    const [{ text }, delimiter] = [this, this.#delimiter];
    const { length } = text;
    const other = delimiter === SPACE ? TAB : delimiter;
    const isNumberFirst = text.charCodeAt(first) <= NINE;
    let at = first;
    for (;;) {
      while (at < length && this.#isBlank(text.charCodeAt(at))) at++;
      const start = at;
      let code = at < length ? text.charCodeAt(at) : NEWLINE;
      if (code === QUOTE) at = this.#endOfQuote(at);
      // NumPy allows a comment after a row of numbers.
      const mayHaveComment = isNumberFirst && code !== QUOTE;
      for (; at < length; at++) {
        code = text.charCodeAt(at);
        if (code === delimiter) break;
        if (code > HASH) continue;
        if (code === other || code === NEWLINE || code === RETURN) break;
        if (
          code === HASH &&
          mayHaveComment &&
          this.#isBlank(text.charCodeAt(at - 1)) &&
          text.charCodeAt(at + 1) === SPACE
        )
          break;
      }
      let end = at;
      while (end > start && this.#isBlank(text.charCodeAt(end - 1))) end--;
      if (end > start || delimiter !== SPACE) {
        this.#starts[this.count] = start;
        this.#ends[this.count++] = end;
        if (end > start && !(end === start + 2 && text.startsWith('""', start))) this.width = this.count;
      }
      if (at >= length || (code !== delimiter && code !== other)) return this.#endOfLine(at);
      at++;
    }
  }

  /** Goes to the next row, and tells whether there is one. */
  next(): boolean {
    const { text } = this;
    if (this.#nextOffset >= text.length) return false;
    this.offset = this.#nextOffset;
    this.line = this.#nextLine++;
    this.count = this.width = 0;
    let first = this.offset;
    while (first < text.length && this.#isBlank(text.charCodeAt(first))) first++;
    this.isComment = false;
    if (STARTS_COMMENT[text.charCodeAt(first)] === 1) {
      this.#end = this.#endOfLine(first);
      this.isComment = COMMENT.test(this.source) && !NO_COMMENT.test(this.source);
    }
    if (!this.isComment) this.#end = this.#split(first);
    // A file that has been converted twice ends its lines with several returns and then a newline.
    let at = this.#end;
    while (text.charCodeAt(at) === RETURN && at - this.#end < 3) at++;
    this.#nextOffset = text.charCodeAt(at) === NEWLINE ? at + 1 : this.#end + 1;
    return true;
  }

  /** A cell's text, without its quotation marks. Past the last cell it is empty. */
  cell(k: number): string {
    if (k >= this.width) return "";
    const cell = this.text.slice(this.#starts[k], this.#ends[k]).trim();
    const isQuoted = cell.length > 1 && cell.startsWith('"') && cell.endsWith('"');
    return isQuoted
      ? cell
          .slice(1, -1)
          .replaceAll('""', '"')
          .replace(/\r*\n|\r/g, "\n")
          .trim()
      : cell;
  }

  cells(): string[] {
    return Array.from({ length: this.width }, (_, k) => this.cell(k));
  }

  #plain(k: number, mark: number, isWanted: boolean): number {
    if (k >= this.width) return NaN;
    const [start, end] = [this.#starts[k], this.#ends[k]];
    const quotes = this.text.charCodeAt(start) === QUOTE && this.text.charCodeAt(end - 1) === QUOTE ? 1 : 0;
    return plainNumber(this.text, start + quotes, end - quotes, mark, isWanted);
  }

  /** A cell's value if it is written in the plainest way, and otherwise NaN. */
  plainValue(k: number, decimal: string): number {
    return this.#plain(k, decimal === "." ? POINT : COMMA, true);
  }

  isPlainNumber(k: number): boolean {
    return this.#plain(k, POINT, false) === 0 || this.#plain(k, COMMA, false) === 0;
  }
}
