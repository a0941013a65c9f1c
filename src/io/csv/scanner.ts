/** Splits a text into lines and cells. It allocates nothing for a line, so that a million are read quickly. */
import { fail } from "../../core/errors.js";
import type { Decimal } from "./numbers.js";
import { PlainNumbers } from "./plain-numbers.js";

const [TAB, NEWLINE, RETURN, SPACE, QUOTE, HASH, NINE] = Array.from('\t\n\r "#9', (character) =>
  character.charCodeAt(0),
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
  /** The decimal mark that goes with the delimiter, by convention. */
  readonly decimal: Decimal;
  /** The numbers of the rows that `takePlainRows` has taken, in order, and how many they are. */
  values = new Float64Array(0);
  taken = 0;
  readonly #numbers: PlainNumbers;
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
    this.decimal = delimiter === ";" ? "," : ".";
    this.#numbers = new PlainNumbers(text);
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
    const { codes } = this.#numbers;
    let at = from;
    while (codes[at] !== NEWLINE && codes[at] !== RETURN) at++;
    return at;
  }

  /** The place just past the quotation mark that closes one. Two together stand for one. */
  #endOfQuote(open: number): number {
    const { text, codes } = this.#numbers;
    for (let at = open + 1; at < text.length; at++) {
      const code = codes[at];
      if (code === NEWLINE || (code === RETURN && codes[at + 1] !== NEWLINE)) this.#nextLine++;
      if (code === QUOTE && codes[++at] !== QUOTE) return at;
    }
    return refuseLine(this.name, this.line, "a quotation mark is never closed.");
  }

  /** Finds the cells from a place on, and gives the end of their line. */
  #split(first: number): number {
    const { text, codes } = this.#numbers;
    const delimiter = this.#delimiter;
    const { length } = text;
    const other = delimiter === SPACE ? TAB : delimiter;
    const isNumberFirst = codes[first] <= NINE;
    let at = first;
    for (;;) {
      while (this.#isBlank(codes[at])) at++;
      const start = at;
      let code = codes[at];
      if (code === QUOTE) at = this.#endOfQuote(at);
      // NumPy allows a comment after a row of numbers.
      const mayHaveComment = isNumberFirst && code !== QUOTE;
      for (; at < length; at++) {
        code = delimiter < 255 ? codes[at] : text.charCodeAt(at);
        if (code === delimiter) break;
        if (code > HASH) continue;
        if (code === other || code === NEWLINE || code === RETURN) break;
        if (code === HASH && mayHaveComment && this.#isBlank(codes[at - 1]) && codes[at + 1] === SPACE) break;
      }
      let end = at;
      while (end > start && this.#isBlank(codes[end - 1])) end--;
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
    const { text, codes } = this.#numbers;
    if (this.#nextOffset >= text.length) return false;
    this.offset = this.#nextOffset;
    this.line = this.#nextLine++;
    this.count = this.width = 0;
    let first = this.offset;
    while (this.#isBlank(codes[first])) first++;
    this.isComment = false;
    if (STARTS_COMMENT[codes[first]] === 1) {
      this.#end = this.#endOfLine(first);
      this.isComment = COMMENT.test(this.source) && !NO_COMMENT.test(this.source);
    }
    if (!this.isComment) this.#end = this.#split(first);
    // A file that has been converted twice ends its lines with several returns and then a newline.
    let at = this.#end;
    while (codes[at] === RETURN && at - this.#end < 3) at++;
    this.#nextOffset = codes[at] === NEWLINE ? at + 1 : this.#end + 1;
    return true;
  }

  /**
   * Takes up to `most` of the next rows, as long as each is just `count` finite numbers written in the plainest way,
   * and tells how many. Nearly all rows of a large table are so, and this reads each of their characters once.
   */
  takePlainRows(count: number, most: number): number {
    const numbers = this.#numbers;
    const { text, codes } = numbers;
    const [delimiter, mark] = [this.#delimiter, this.decimal.charCodeAt(0)];
    const blank = delimiter === TAB ? SPACE : TAB;
    let rows = 0;
    for (; rows < most; rows++) {
      if (this.taken + count > this.values.length) this.#makeRoom(count);
      const { values, taken } = this;
      let at = this.#nextOffset;
      for (let k = 0; k < count; k++) {
        while (codes[at] === SPACE || codes[at] === blank) at++;
        const value = numbers.read(at, mark);
        if (!Number.isFinite(value)) return rows;
        values[taken + k] = value;
        at = numbers.end;
        while (codes[at] === SPACE || codes[at] === blank) at++;
        if (k + 1 < count && (delimiter === SPACE ? at === numbers.end : codes[at++] !== delimiter))
          return rows;
      }
      if (codes[at] === RETURN) at++;
      if (codes[at] !== NEWLINE || at > text.length) return rows;
      this.taken += count;
      this.#nextOffset = at + 1;
      this.#nextLine++;
    }
    return rows;
  }

  /** Enlarges the values to what the whole text will need, if it goes on as it has begun. */
  #makeRoom(count: number): void {
    const expected = this.taken < 4096 ? 0 : (1.05 * this.taken * this.text.length) / this.#nextOffset;
    const larger = new Float64Array(Math.ceil(Math.max(expected, 1.5 * (this.taken + count))));
    larger.set(this.values);
    this.values = larger;
  }

  /** The place of the next row. */
  get following(): Place {
    return { offset: this.#nextOffset, line: this.#nextLine };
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
          .replace(/\r{0,3}\n|\r/g, "\n")
          .trim()
      : cell;
  }

  cells(): string[] {
    return Array.from({ length: this.width }, (_, k) => this.cell(k));
  }

  /** A cell's value if it is written in the plainest way, and otherwise NaN. */
  plainValue(k: number, decimal = this.decimal): number {
    if (k >= this.width) return NaN;
    const start = this.#starts[k];
    const end = this.#ends[k];
    const quotes = this.#numbers.codes[start] === QUOTE && this.#numbers.codes[end - 1] === QUOTE ? 1 : 0;
    const value = this.#numbers.read(start + quotes, decimal.charCodeAt(0));
    return this.#numbers.end === end - quotes ? value : NaN;
  }
}
