/** The values that users give to unknowns, and get back. */
import { checkKeys, isRecord } from "../../core/checks.js";
import type { Complex } from "../../core/complex.js";
import type { ExpressionLike } from "../../equations/expression.js";
import { lowerFieldValue } from "../../equations/field-value.js";
import type { Graph, Node } from "../../equations/graph.js";
import type { Input } from "../../equations/inputs.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
import { planesOfFields } from "../../equations/symbols.js";
import type { KindOf, Symbols } from "../../equations/symbols.js";
import type { FunOn } from "../../fun/curved/types.js";
import type { Coordinates } from "../../spaces/space.js";

/** A number, a Fun, a function of the coordinates or an expression; or an array of these for a vector. */
export type Initial = Input | ExpressionLike | readonly Initial[];

type Entry<C> = C extends true ? Complex : number;

/** The value at a point of an unknown of some kind. */
export type FieldValue<Kind, C> =
  KindOf<Kind> extends "vector" ? Entry<C>[] : KindOf<Kind> extends "tensor" ? Entry<C>[][] : Entry<C>;

/** Values for some of the unknowns, of which the rest are zero; or a Simulation, for its present fields. */
export type StateLike<U extends Unknowns = Unknowns> =
  | { readonly [Name in keyof U]?: Initial }
  | { readonly problem: Problem<U>; field(name: keyof U & string): unknown };

/** A Fun for each unknown field, and a number for each unknown constant. */
export type Fields<
  U extends Unknowns = Unknowns,
  C extends boolean = boolean,
  P extends Coordinates = Coordinates,
> = {
  readonly [Name in keyof U]: U[Name] extends "constant"
    ? FieldValue<U[Name], C>
    : FunOn<FieldValue<U[Name], C>, P>;
};

const isSimulation = (value: unknown): value is { field(name: string): unknown } =>
  isRecord(value) && isRecord(value.problem) && typeof value.field === "function";

/** A user's record of values, or the present fields of a Simulation. */
export const fieldsOfState = ({ fields }: Symbols, given: unknown): unknown =>
  isSimulation(given) ? Object.fromEntries(fields.map(({ name }) => [name, given.field(name)])) : given;

/** A user's value for one unknown, as the components of an expression. */
export interface FieldValueNodes {
  /** The position of the unknown among the problem's. */
  readonly field: number;
  readonly what: string;
  readonly graph: Graph;
  readonly nodes: readonly Node[];
}

/** The values that an option gives to some unknowns. Zeros are left out. */
export function readFieldValues(symbols: Symbols, option: string, given: unknown = {}): FieldValueNodes[] {
  const fields = planesOfFields(symbols).map(([j]) => symbols.fields[j]);
  const record = fieldsOfState({ ...symbols, fields }, given);
  checkKeys(
    option,
    "unknown",
    record,
    fields.map(({ name }) => name),
  );
  return fields.flatMap((own, field) => {
    const what = option === "initial" ? `The initial ${own.name}` : `${option}.${own.name}`;
    const value = isRecord(record) && Object.hasOwn(record, own.name) ? record[own.name] : undefined;
    const lowered = lowerFieldValue(symbols, own, what, value === undefined ? 0 : value);
    return lowered ? [{ field, what, ...lowered }] : [];
  });
}
