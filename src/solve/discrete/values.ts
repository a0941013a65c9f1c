/** The values that users give to unknowns, and get back. */
import { isRecord } from "../../core/checks.js";
import type { Complex } from "../../core/complex.js";
import type { ExpressionLike } from "../../equations/expression.js";
import type { Input } from "../../equations/inputs.js";
import type { Problem, Unknowns } from "../../equations/problem.js";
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
