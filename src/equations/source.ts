/** Places in a user's text, and errors that point at them. */
import { FunspaceError } from "../core/errors.js";
import type { ErrorCode } from "../core/errors.js";
import { Printable } from "../core/printable.js";

/** An object that stands for some text of the equation language. */
export abstract class Formula extends Printable {
  constructor(readonly text: string) {
    super();
  }

  override toString(): string {
    return this.text;
  }
}

/** The characters of `text` from `start` up to `end`. */
export interface Span {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Characters shown on each side of a place in a long text. */
const CONTEXT = 60;

export const textOf = ({ text, start, end }: Span): string => text.slice(start, end);

export const across = (first: Span, last: Span): Span => ({
  text: first.text,
  start: first.start,
  end: last.end,
});

/** Errors that already point at a place, which enclosing expressions leave alone. */
const located = new WeakSet<FunspaceError>();

/** Fails with a message followed by the text, with carets under the place. */
export function failAt({ text, start, end }: Span, code: ErrorCode, message: string): never {
  const [from, width] = [Math.max(0, start - CONTEXT), Math.max(1, Math.min(end - start, CONTEXT))];
  const line = text.slice(from, start + width + CONTEXT).replace(/[\s\p{Cc}]/gu, " ");
  const error = new FunspaceError(
    code,
    `${message}\n  ${line}\n  ${" ".repeat(start - from)}${"^".repeat(width)}`,
  );
  located.add(error);
  throw error;
}

/** Runs a step, and adds the place to any error that has none. */
export function locate<R>(span: Span, step: () => R): R {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof FunspaceError) || located.has(error)) throw error;
    return failAt(span, error.code, error.message);
  }
}
