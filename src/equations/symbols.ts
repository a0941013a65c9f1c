/** The names that a user defines for a problem. */
import { checkChoice, isList, isRecord, refuse } from "../core/checks.js";
import { isComplex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { sizeOf } from "../core/ndarray.js";
import type { Space } from "../spaces/space.js";
import { NAME } from "./parser.js";

const RANKS = { scalar: 0, vector: 1, tensor: 2, constant: 0 } as const;

/** What an unknown is: a field of scalars, vectors or tensors, or one number. */
export type UnknownKind = keyof typeof RANKS;

export interface Field {
  readonly name: string;
  readonly shape: readonly number[];
  /** The number of its first scalar component among those of all unknowns. */
  readonly first: number;
  readonly isConstant: boolean;
}

export interface Symbols {
  readonly space: Space;
  readonly fields: readonly Field[];
  readonly parameters: ReadonlyMap<string, unknown>;
  readonly isComplex: boolean;
}

/** The field of each scalar component, in order. */
export const componentFields = ({ fields }: Symbols): Field[] =>
  fields.flatMap((field) => Array.from({ length: sizeOf(field.shape) }, () => field));

/** The names of the fields to which some components belong, as a list in words. */
export const fieldNames = (symbols: Symbols, components: readonly number[]): string =>
  [...new Set(components.map((index) => componentFields(symbols)[index].name))].join(", ");

const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");

function entriesOf(what: string, table: unknown): [string, unknown][] {
  if (!isRecord(table)) refuse(what, "an object", table);
  for (const name of Object.keys(table))
    if (!WHOLE_NAME.test(name)) refuse(`A name in ${what}`, "a word", name);
  return Object.entries(table);
}

/** A copy that later changes to the user's arrays and complex numbers cannot reach. */
function snapshot(value: unknown, depth = 0): unknown {
  if (isList(value) && depth < 4)
    return Object.freeze(Array.from(value, (entry) => snapshot(entry, depth + 1)));
  return isComplex(value) ? Object.freeze({ re: value.re, im: value.im }) : value;
}

export function defineSymbols(
  space: Space,
  unknowns: unknown,
  parameters: unknown,
  isComplex: boolean,
): Symbols {
  let count = 0;
  const fields = entriesOf("unknowns", unknowns).map(([name, given]): Field => {
    const kind = checkChoice(`The kind of ${name}`, given, ["scalar", "vector", "tensor", "constant"]);
    const [shape, first] = [Array.from({ length: RANKS[kind] }, () => space.axes.length), count];
    count += sizeOf(shape);
    return { name, shape, first, isConstant: kind === "constant" };
  });
  if (fields.length === 0)
    fail("invalid-argument", 'A Problem needs an unknown, as in unknowns: { u: "scalar" }.');
  const values = new Map(entriesOf("parameters", parameters).map(([name, value]) => [name, snapshot(value)]));
  const names = [...fields.map((field) => field.name), ...values.keys()];
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated) fail("invalid-argument", `${repeated} is both an unknown and a parameter. Rename one.`);
  return { space, fields, parameters: values, isComplex };
}
