/**
 * The syntax of the equation language, from the loosest binding to the tightest:
 *
 *     equation := sum "=" sum
 *     sum      := product (("+" | "-") product)*
 *     product  := signed (("*" | "/" | "@") signed)*
 *     signed   := ("+" | "-") signed | postfix (("^" | "**") signed)?
 *     postfix  := atom ("'" | "(" argument ("," argument)* ")")*
 *     argument := (name "=")? sum
 *     atom     := number | name | quoted | "(" sum ")" | "[" sum ("," sum)* "]"
 */
import { refuse } from "../core/checks.js";
import { fail } from "../core/errors.js";
import { LIMITS } from "../core/limits.js";
import { across, failAt, Formula, textOf } from "./source.js";
import type { Span } from "./source.js";

export interface Argument {
  /** The axis named before "=", if any. */
  readonly label?: Span;
  readonly value: Syntax;
}

export interface Link {
  readonly operator: Span;
  readonly operand: Syntax;
}

export type Syntax = { readonly span: Span } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name" | "quoted"; readonly name: string }
  | { readonly kind: "negation" | "prime"; readonly operand: Syntax }
  /** Binary operators applied from left to right. */
  | { readonly kind: "chain"; readonly first: Syntax; readonly links: readonly Link[] }
  | { readonly kind: "call"; readonly callee: Syntax; readonly args: readonly Argument[] }
  | { readonly kind: "vector"; readonly entries: readonly Syntax[] }
);

const NAME = /[\p{L}_][\p{L}\p{N}_]*/uy;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const QUOTED = /'[^']*'|"[^"]*"/y;
const SPACE = /\s*/y;
const LABEL = new RegExp(`${NAME.source}(?=\\s*=)`, "uy");

const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");

/** The positions along an axis that have names. */
export const LANDMARKS = ["left", "center", "right"] as const;

export const checkName = (what: string, name: unknown): string =>
  typeof name === "string" && WHOLE_NAME.test(name) ? name : refuse(what, "a word", name);

export function checkText(text: unknown): string {
  if (typeof text !== "string") refuse("An equation or expression", "a string", text);
  if (text.length <= LIMITS.expressionLength) return text;
  return fail(
    "limit",
    `An expression may have ${LIMITS.expressionLength} characters, not ${text.length}. Name parts of it in definitions.`,
  );
}

class Parser {
  #at = 0;
  #depth = 0;
  readonly text: string;

  constructor(given: unknown) {
    this.text = checkText(given instanceof Formula ? given.text : given);
  }

  /** Skips spaces, then consumes a token if it is the one given. */
  #take(token: string | RegExp): Span | undefined {
    const { text } = this;
    SPACE.lastIndex = this.#at;
    SPACE.test(text);
    const start = (this.#at = SPACE.lastIndex);
    if (typeof token === "string") {
      if (!text.startsWith(token, start)) return undefined;
      this.#at += token.length;
    } else {
      token.lastIndex = start;
      if (!token.test(text)) return undefined;
      this.#at = token.lastIndex;
    }
    return { text, start, end: this.#at };
  }

  #unexpected(expected: string): never {
    const word = this.#take(NAME) ?? this.#take(NUMBER);
    const span = word ?? { text: this.text, start: this.#at, end: this.#at + 1 };
    const found = span.start < this.text.length ? JSON.stringify(textOf(span)) : "the end";
    const hint = word && !expected.startsWith("a number") ? " To multiply, write *." : "";
    return failAt(span, "parse", `Expected ${expected}, but found ${found}.${hint}`);
  }

  expect(token: string): Span {
    return this.#take(token) ?? this.#unexpected(`"${token}"`);
  }

  finish(): void {
    if (!this.#take(/$/y)) this.#unexpected("an operator or the end");
  }

  #deepen(): void {
    if (++this.#depth <= LIMITS.expressionDepth) return;
    const span = { text: this.text, start: this.#at, end: this.#at };
    failAt(span, "limit", `An expression may nest ${LIMITS.expressionDepth} deep. Simplify it.`);
  }

  #chain(operators: RegExp, next: () => Syntax): Syntax {
    const first = next();
    const links: Link[] = [];
    for (let operator; (operator = this.#take(operators));) links.push({ operator, operand: next() });
    const last = links.at(-1)?.operand;
    return last ? { kind: "chain", first, links, span: across(first.span, last.span) } : first;
  }

  #list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.#take(",")) items.push(item());
    return items;
  }

  sum(): Syntax {
    return this.#chain(/[+-]/y, () => this.#chain(/[*/@]/y, () => this.#signed()));
  }

  #signed(): Syntax {
    const depth = this.#depth;
    this.#deepen();
    const sign = this.#take(/[+-]/y);
    const operand = sign ? this.#signed() : this.#power();
    this.#depth = depth;
    return sign && textOf(sign) === "-"
      ? { kind: "negation", operand, span: across(sign, operand.span) }
      : operand;
  }

  #power(): Syntax {
    const first = this.#postfix();
    const operator = this.#take(/\^|\*\*/y);
    if (!operator) return first;
    const operand = this.#signed();
    return { kind: "chain", first, links: [{ operator, operand }], span: across(first.span, operand.span) };
  }

  #postfix(): Syntax {
    for (let syntax = this.#atom(); ; this.#deepen()) {
      const prime = this.#take("'");
      if (prime) {
        syntax = { kind: "prime", operand: syntax, span: across(syntax.span, prime) };
      } else if (this.#take("(")) {
        const args = this.#list(() => this.#argument());
        syntax = { kind: "call", callee: syntax, args, span: across(syntax.span, this.expect(")")) };
      } else {
        return syntax;
      }
    }
  }

  #argument(): Argument {
    const label = this.#take(LABEL);
    if (label) this.expect("=");
    return { label, value: this.sum() };
  }

  #atom(): Syntax {
    let span: Span | undefined;
    if ((span = this.#take(NUMBER))) return { kind: "number", value: Number(textOf(span)), span };
    if ((span = this.#take(NAME))) return { kind: "name", name: textOf(span), span };
    if ((span = this.#take(QUOTED))) return { kind: "quoted", name: textOf(span).slice(1, -1), span };
    if ((span = this.#take("("))) return { ...this.sum(), span: across(span, this.expect(")")) };
    if ((span = this.#take("["))) {
      return { kind: "vector", entries: this.#list(() => this.sum()), span: across(span, this.expect("]")) };
    }
    return this.#unexpected('a number, a name or "("');
  }
}

/** Parses a string or an Expression. */
export function parseExpression(text: unknown): Syntax {
  const parser = new Parser(text);
  const syntax = parser.sum();
  parser.finish();
  return syntax;
}

export function parseEquation(text: string): { left: Syntax; right: Syntax } {
  const parser = new Parser(text);
  const left = parser.sum();
  parser.expect("=");
  const right = parser.sum();
  parser.finish();
  return { left, right };
}
