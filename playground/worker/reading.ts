/** What the user typed, as the library's values. It is read by the library's parser, and never run as code. */
import { Fun, FunspaceError, Problem } from "funspace";
import type { Complex } from "funspace";
import { entryAt } from "../../dist/core/ndarray.js";
import { lowerFieldValue } from "../../dist/equations/field-value.js";
import { sampleKnown } from "../../dist/equations/known.js";
import { modelOf } from "../../dist/equations/problem.js";
import type { Entries } from "../messages.js";

export function refuse(message: string): never {
  throw new FunspaceError("invalid-argument", message);
}

export const linesOf = (text: string): string[] => text.split("\n").filter((line) => line.trim() !== "");

/** Lines such as `u = sin(x)`, as the expression for each name. */
export const assignmentsOf = (text: string): Record<string, string> =>
  Object.fromEntries(
    linesOf(text).map((line) => {
      const [, name, expression] =
        /^\s*(\w+)\s*=\s*(.*)$/s.exec(line) ?? refuse(`Write "${line}" as name = expression.`);
      return [name, expression];
    }),
  );

/** An expression in x as a function on an interval, and whether x is in it at all. */
function compile(
  text: string,
  interval: readonly number[],
): { at: (x: number) => number | Complex; varies: boolean } {
  const { symbols } = modelOf(
    Problem({ space: interval, unknowns: { f: "scalar" }, equations: ["f = 0"], complex: true }),
  );
  const [node] = lowerFieldValue(symbols, symbols.fields[0], "The expression", text)?.nodes ?? [];
  if (!node) return { at: () => 0, varies: false };
  return {
    at: (x) => entryAt(sampleKnown(symbols.space, node, [Float64Array.of(x)], 0), 0),
    varies: node.axes !== 0,
  };
}

/** A real constant, such as `2*pi`. */
export function numberOf(text: string): number {
  const { at, varies } = compile(text, [0, 1]);
  const value = at(0);
  return typeof value === "number" && !varies ? value : refuse(`"${text}" must be a real number.`);
}

export const intervalOf = ({ from, to }: Entries): number[] => [numberOf(from), numberOf(to)];

export const funOf = (text: string, interval: readonly number[]): Fun<number | Complex> =>
  Fun(compile(text, interval).at, interval, { splitting: true });
