/** States between users' records of fields and the solvers' lists of scalar components. */
import { checkChoice, checkFinite, checkKeys, isRecord } from "../../core/checks.js";
import { largest, sizeOf } from "../../core/ndarray.js";
import { toValue } from "../../core/values.js";
import type { Value } from "../../core/values.js";
import { sameEnds } from "../../domains/interval.js";
import { lowerFieldValue } from "../../equations/field-value.js";
import { Problem } from "../../equations/problem.js";
import type { ProblemDefinition } from "../../equations/problem.js";
import type { Field, Symbols } from "../../equations/symbols.js";
import { scale } from "../../fun/algebra.js";
import { convert } from "../../fun/conversion.js";
import { componentsOf, fromComponents, trim } from "../../fun/expansion.js";
import type { Expansion } from "../../fun/expansion.js";
import { expansionOf, toFun } from "../../fun/object.js";
import type { Fun } from "../../fun/types.js";
import type { Space } from "../../spaces/space.js";
import { spaceOf } from "../../spaces/tensor.js";
import { fieldsOfState } from "../discrete/values.js";
import type { Base } from "./linearisation.js";
import type { StateSpace } from "./newton.js";
import type { State } from "./system.js";
import { approximateIn, numberOf, sumOf } from "./values.js";

/** The components of a Fun on the whole of a space, which need no approximating. */
function ownComponents(value: unknown, space: Space): Expansion[] | undefined {
  const f = expansionOf(value);
  if (f?.space.axes.length !== space.axes.length) return undefined;
  const { axes, names } = f.space;
  const isInOrder = names.every((name, k) => name === space.names[k] || !space.names.includes(name));
  if (!isInOrder || !axes.every(({ domain }, k) => sameEnds(domain, space.axes[k].domain))) return undefined;
  const parts = componentsOf(f).map((part) => ({ ...part, space: spaceOf(axes, space.names) }));
  const isPlain = axes.every((axis) => axis.pieces.length === 1 && axis.domain.isBounded);
  return isPlain ? parts.map((part) => convert(part, space)) : parts;
}

function readField(
  symbols: Symbols,
  space: Space,
  field: Field,
  what: string,
  given: unknown = 0,
): (() => Expansion)[] {
  const value = lowerFieldValue(symbols, field, what, given);
  if (!value) return Array.from({ length: sizeOf(field.shape) }, () => () => numberOf(0));
  const own = ownComponents(given, space);
  return value.nodes.map((node, k) => () => own?.[k] ?? approximateIn(space, node, what));
}

/** A user's state, as the value of an option. It is checked now, and each component is approximated when first needed, on any part of the space. */
export function readState(
  symbols: Symbols,
  option: string,
  given: unknown = {},
  space = symbols.space,
): Base {
  const names = symbols.fields.map(({ name }) => name);
  const record = fieldsOfState(symbols, given);
  checkKeys(option, "unknown", record, names);
  const readers = symbols.fields.flatMap((field) => {
    const value = isRecord(record) && Object.hasOwn(record, field.name) ? record[field.name] : undefined;
    return readField(symbols, space, field, `${option}.${field.name}`, value);
  });
  const values: Expansion[] = [];
  return (component) => (values[component] ??= readers[component]());
}

/** A state as a record of Funs, and of values where no axis is left. The components of a field must share a space. */
export function toFields(
  fields: readonly Pick<Field, "name" | "shape" | "first">[],
  state: State,
): Readonly<Record<string, unknown>> {
  const entries = fields.map(({ name, shape, first }): [string, Fun | Value] => {
    const f = fromComponents(shape, state.slice(first, first + sizeOf(shape)));
    return [name, f.space.axes.length === 0 ? toValue(f.coefficients) : toFun(f)];
  });
  return Object.freeze(Object.fromEntries(entries));
}

/** A problem with some parts of its definition replaced. */
export function revised(problem: Problem, changes: Partial<ProblemDefinition>): Problem {
  const { space, unknowns, parameters, definitions, components, equations, complex } = problem;
  return Problem({ space, unknowns, parameters, definitions, components, equations, complex, ...changes });
}

/** The value of a parameter that is to be varied, which must be a real number. */
export const parameterValue = ({ parameters }: Problem, name: unknown): number =>
  checkFinite(
    `The parameter ${String(name)}`,
    parameters[checkChoice("The parameter", name, Object.keys(parameters))],
  );

/** Σ weight · state. */
export const combination = (space: Space, ...parts: readonly (readonly [number, State])[]): State =>
  parts[0][1].map((_, j) =>
    sumOf(
      space,
      parts.map(([weight, state]) => scale(state[j], weight)),
    ),
  );

/** The largest coefficient of each component. */
export const sizesOf = (state: State): number[] => state.map(({ coefficients }) => largest(coefficients));

/** States whose parts are series on the axes of a space. */
export const seriesStates = (space: Space): StateSpace<Expansion> => ({
  combine: (...terms) => combination(space, ...terms),
  sizes: sizesOf,
  chop: (state, levels) => state.map((f, j) => trim(f, levels[j])),
});
