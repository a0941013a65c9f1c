/** States on a curved space, between users' values and the memory of an workspace. */
import { fail } from "../../core/errors.js";
import type { Value } from "../../core/values.js";
import { partsOfTensor } from "../../equations/curved/parts.js";
import { type Field, planesOfFields, type Symbols } from "../../equations/symbols.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { type CurvedField, cutsOf, sizeOfField } from "../../fun/curved/field.js";
import { toCurvedFun } from "../../fun/curved/object.js";
import type { CurvedFun } from "../../fun/curved/types.js";
import type { Address } from "../../kernels/module.js";
import { Basis } from "../../spaces/curved/basis.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { NEGLIGIBLE } from "../discrete/units.js";
import { type FieldValueNodes, readFieldValues } from "../discrete/values.js";
import { Evaluator } from "./evaluator.js";
import type { Slot } from "./truncation.js";
import { Workspace } from "./workspace.js";

/** The basis for some numbers of modes. Along phi and z they count real degrees of freedom. */
export const basisFor = (space: Geometry, counts: readonly number[]): Basis =>
  new Basis(
    space,
    counts.map((count, axis) => (space.axes[axis].domain.isPeriodic ? Math.ceil(count / 2) : count)),
  );

/** Sets one unknown of a state to the projection of a value. */
export function assignField(
  workspace: Workspace,
  state: Address,
  { field, what, graph, nodes }: FieldValueNodes,
): void {
  const { symbols, arena, basis } = workspace;
  const [places, { shape }] = [planesOfFields(symbols)[field], symbols.fields[field]];
  const [evaluator, bytes] = [new Evaluator(workspace, graph), 8 * basis.length(shape.length)];
  evaluator.at(0, 0, () =>
    partsOfTensor(graph, symbols, { shape, components: nodes }).forEach(({ components }, plane) => {
      const { address } = workspace.unknown(state, places[plane]);
      arena.kernels.scale(address, 1, evaluator.spectrum(components, 0).address, bytes);
      if (!arena.kernels.allFinite(address, bytes))
        fail("non-finite", `${what} is not finite throughout the space.`);
    }),
  );
  evaluator.forget();
}

/** A new state with the values that an option gives to some unknowns. The rest are zero. */
export function stateFrom(workspace: Workspace, option: string, given: unknown): Address {
  const state = workspace.allocate(workspace.stateBytes);
  for (const value of readFieldValues(workspace.symbols, option, given)) assignField(workspace, state, value);
  return state;
}

/** The same as fields, in a basis. */
export function fieldsFrom(basis: Basis, symbols: Symbols, option: string, given: unknown): CurvedField[] {
  const workspace = new Workspace(basis, symbols);
  const state = stateFrom(workspace, option, given);
  return symbols.fields.map((_, j) => workspace.read(workspace.unknown(state, j)));
}

/** For each axis, the size that some fields need, unless they have not reached a plateau along it. */
export function neededSizes(
  fields: readonly CurvedField[],
  tolerance: number,
  natural: readonly number[] = fields.map(() => Math.max(...fields.map(sizeOfField))),
): (number | undefined)[] {
  const cuts = fields.map((f, j) =>
    cutsOf(f, tolerance, sizeOfField(f) < NEGLIGIBLE * natural[j] ? natural[j] : 0),
  );
  return cuts[0].map((_, axis) =>
    cuts.some((own) => own[axis] === undefined) ? undefined : Math.max(...cuts.map((own) => own[axis] ?? 0)),
  );
}

/** A user's record of unknowns, from a field for each of some real symbols. */
export const recordOf = (
  symbols: Symbols,
  fields: readonly CurvedField[],
): Readonly<Record<string, unknown>> =>
  Object.freeze(
    Object.fromEntries(
      planesOfFields(symbols).map((places) => {
        const field = symbols.fields[places[0]];
        return [
          field.name,
          toUnknown(
            field,
            places.map((j) => fields[j]),
          ),
        ];
      }),
    ),
  );

/** The place in a state, in doubles, of a coefficient of an unknown. */
export const placeInState = (
  { basis, symbols }: Workspace,
  { owner, component, key, n }: Slot,
  order: number,
): number => basis.at(symbols.fields[owner].first + component, key, n, order);

/** A user's Fun for an unknown, or the number if it is a constant. */
export function toUnknown({ isConstant }: Field, parts: Parts): CurvedFun<Value> | Value {
  const f = toCurvedFun<Value>(parts);
  return isConstant ? f(...f.space.axes.map(({ domain }) => domain.right)) : f;
}
