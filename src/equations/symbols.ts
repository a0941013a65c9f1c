/** The names that a user defines for a problem. */
import { checkChoice, checkKeys, isList, isRecord, refuse } from "../core/checks.js";
import { isComplex } from "../core/complex.js";
import { fail } from "../core/errors.js";
import { sizeOf, unravel } from "../core/ndarray.js";
import { isCurved } from "../spaces/curved/space.js";
import type { Space } from "../spaces/space.js";
import { toText } from "./expression.js";
import { checkName } from "./parser.js";

const RANKS = { scalar: 0, vector: 1, tensor: 2, constant: 0 } as const;

/** What an unknown is: a field of scalars, vectors or tensors, or one number. */
export type UnknownKind = keyof typeof RANKS;

/** An unknown that lies on fewer axes than the space, or has a symmetry of its own. */
export interface UnknownDefinition {
  readonly kind: Exclude<UnknownKind, "constant">;
  /** The axes that it varies along. The default is all. */
  readonly axes?: readonly string[];
  /**
   * Its symmetry along sine and cosine axes, by default that of the axis. This is the symmetry of a scalar;
   * each index of a component that points along the axis reverses it.
   */
  readonly parity?: Readonly<Record<string, "even" | "odd">>;
}

/** The kind of an unknown, however it was given. */
export type KindOf<U> = U extends UnknownDefinition ? U["kind"] : U;

export interface Field {
  readonly name: string;
  readonly shape: readonly number[];
  /** The number of its first scalar component among those of all unknowns. */
  readonly first: number;
  /** Bit k is set if it varies along axis k. */
  readonly axes: number;
  readonly isConstant: boolean;
  /** For each component, bit k is set if it is a sine series along axis k. */
  readonly odd: readonly number[];
}

export interface Symbols {
  readonly space: Space;
  /** The directions along which vectors have components. They include the axes. */
  readonly components: readonly string[];
  readonly fields: readonly Field[];
  readonly parameters: ReadonlyMap<string, unknown>;
  /** The text of each named sub-expression. */
  readonly definitions: ReadonlyMap<string, string>;
  readonly isComplex: boolean;
  /** Whether the fields hold real parts only, and are followed by as many that hold the imaginary parts. */
  readonly isSplit?: boolean;
}

/** The field of each scalar component, in order. */
export const componentFields = ({ fields }: Symbols): Field[] =>
  fields.flatMap((field) => Array.from({ length: sizeOf(field.shape) }, () => field));

/** For each of the user's unknowns, the positions of the fields that hold it. */
export const planesOfFields = ({ fields, isSplit }: Symbols): number[][] =>
  isSplit
    ? fields.slice(0, fields.length / 2).map((_, j) => [j, j + fields.length / 2])
    : fields.map((_, j) => [j]);

/** The axes along which each scalar component is odd, in order. */
export const componentParities = ({ fields }: Symbols): number[] => fields.flatMap((field) => field.odd);

/** The names of the fields to which some components belong, as a list in words. */
export const fieldNames = (symbols: Symbols, components: readonly number[]): string =>
  [...new Set(components.map((index) => componentFields(symbols)[index].name))].join(", ");

function entriesOf(what: string, table: unknown): [string, unknown][] {
  if (!isRecord(table)) refuse(what, "an object", table);
  for (const name of Object.keys(table)) checkName(`A name in ${what}`, name);
  return Object.entries(table);
}

/** A copy that later changes to the user's arrays and complex numbers cannot reach. */
function snapshot(value: unknown, depth = 0): unknown {
  if (isList(value) && depth < 4)
    return Object.freeze(Array.from(value, (entry) => snapshot(entry, depth + 1)));
  return isComplex(value) ? Object.freeze({ re: value.re, im: value.im }) : value;
}

function componentsOf({ names }: Space, given: unknown = names): readonly string[] {
  const list =
    isList(given) && given.length <= 3 ? Array.from(given, (name) => checkName("A component", name)) : [];
  if (new Set(list).size < list.length || list.includes("t") || !names.every((name) => list.includes(name)))
    refuse(
      "components",
      `up to three different names other than t, which include ${names.join(", ")}`,
      given,
    );
  return Object.freeze(list);
}

function defineField(
  space: Space,
  components: readonly string[],
  name: string,
  given: unknown,
  first: number,
): Field {
  const { names } = space;
  if (isRecord(given)) checkKeys(`The unknown ${name}`, "option", given, ["kind", "axes", "parity"]);
  const { kind: givenKind, axes: along = names, parity = {} } = isRecord(given) ? given : { kind: given };
  const kind = checkChoice(`The kind of ${name}`, givenKind, ["scalar", "vector", "tensor", "constant"]);
  if (!isList(along)) refuse(`The axes of ${name}`, "an array of names", along);
  const own = Array.from(kind === "constant" ? [] : along, (axis) =>
    checkChoice(`An axis of ${name}`, axis, names),
  );
  const mirrored = own.filter((axis) => space.axes[names.indexOf(axis)].parity !== undefined);
  const parities = new Map(entriesOf(`the parity of ${name}`, parity));
  for (const axis of parities.keys()) {
    if (!mirrored.includes(axis))
      fail(
        "invalid-argument",
        `${name} has a parity only along its sine and cosine axes, and ${axis} is not one.`,
      );
  }
  const maskOf = (axes: readonly string[]): number =>
    axes.reduce((bits, axis) => bits | (1 << names.indexOf(axis)), 0);
  const shape = Array.from({ length: RANKS[kind] }, () => components.length);
  const isOdd = (axis: string, component: number): boolean => {
    const scalar = parities.get(axis) ?? space.axes[names.indexOf(axis)].parity;
    const reversals = unravel(component, shape).filter((index) => components[index] === axis).length;
    return (checkChoice(`A parity of ${name}`, scalar, ["even", "odd"]) === "odd") !== (reversals % 2 === 1);
  };
  const odd = Array.from({ length: sizeOf(shape) }, (_, k) =>
    maskOf(mirrored.filter((axis) => isOdd(axis, k))),
  );
  return { name, shape, first, axes: maskOf(own), isConstant: own.length === 0, odd };
}

/** Checks the names of a problem's definition. */
export function defineSymbols(
  space: Space,
  given: Readonly<Partial<Record<"unknowns" | "parameters" | "definitions" | "components", unknown>>>,
  isComplex: boolean,
): Symbols {
  const { unknowns, parameters: values = {}, definitions: texts = {} } = given;
  const components = componentsOf(space, given.components);
  let count = 0;
  const fields = entriesOf("unknowns", unknowns).map(([name, kind]) => {
    const field = defineField(space, components, name, kind, count);
    count += sizeOf(field.shape);
    return field;
  });
  if (fields.length === 0)
    fail("invalid-argument", 'A Problem needs an unknown, as in unknowns: { u: "scalar" }.');
  const isPartial = ({ axes, isConstant }: Field): boolean =>
    !isConstant && axes + 1 < 2 ** space.axes.length;
  if (isCurved(space) && (components.join() !== space.names.join() || fields.some(isPartial)))
    fail(
      "invalid-argument",
      `On ${String(space)}, unknowns vary along every axis unless they are constants, and have components along (${space.names.join(", ")}).`,
    );
  const parameters = new Map(entriesOf("parameters", values).map(([name, value]) => [name, snapshot(value)]));
  const definitions = new Map(
    entriesOf("definitions", texts).map(([name, text]) => [name, toText(`The definition of ${name}`, text)]),
  );
  const roles = new Map(fields.map(({ name }) => [name, "an unknown"]));
  for (const [role, table] of [
    ["a parameter", parameters],
    ["a definition", definitions],
  ] as const) {
    for (const name of table.keys()) {
      if (roles.has(name))
        fail("invalid-argument", `${name} is both ${roles.get(name)} and ${role}. Rename one.`);
      roles.set(name, role);
    }
  }
  return { space, components, fields, parameters, definitions, isComplex };
}
