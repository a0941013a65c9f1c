/** States on a curved space, between users' values and the memory of an engine. */
import { checkInteger, checkKeys, isList, isRecord, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { largest } from "../../core/ndarray.js";
import type { Value } from "../../core/values.js";
import { counted } from "../../core/wording.js";
import { partsOfTensor } from "../../equations/curved/parts.js";
import { lowerFieldValue } from "../../equations/field-value.js";
import { planesOfFields } from "../../equations/symbols.js";
import type { Field } from "../../equations/symbols.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { toCurvedFun } from "../../fun/curved/object.js";
import type { CurvedFun } from "../../fun/curved/types.js";
import type { Address } from "../../kernels/module.js";
import { Basis } from "../../spaces/curved/basis.js";
import type { Geometry } from "../../spaces/curved/space.js";
import { fieldsOfState } from "../discrete/values.js";
import type { Engine } from "./engine.js";
import { Evaluator } from "./evaluator.js";
import type { Slot } from "./truncation.js";

/** A user's number of modes along each of some axes. One number serves for all. */
export function checkCounts(names: readonly string[], modes: unknown): number[] {
  const counts = isList(modes) ? Array.from(modes) : names.map(() => modes);
  if (counts.length !== names.length)
    refuse("modes", `${counted(names.length, "integer")}, for ${names.join(", ")}`, modes);
  return counts.map((count) => checkInteger("A number of modes", count, 1));
}

/** The basis for some numbers of modes. Along phi and z they count real degrees of freedom. */
export const basisFor = (space: Geometry, counts: readonly number[]): Basis =>
  new Basis(
    space,
    counts.map((count, axis) => (space.axes[axis].domain.isPeriodic ? Math.ceil(count / 2) : count)),
  );

/** Sets a state from a user's values for some unknowns. The rest are zero. */
export function setState(engine: Engine, state: Address, option: string, given: unknown = {}): void {
  const { symbols, arena, basis } = engine;
  const record = fieldsOfState(symbols, given);
  const planes = planesOfFields(symbols);
  checkKeys(
    option,
    "unknown",
    record,
    planes.map(([j]) => symbols.fields[j].name),
  );
  arena.kernels.fill(state, 0, engine.stateBytes);
  planes.forEach((places) => {
    const field = symbols.fields[places[0]];
    const what = `${option}.${field.name}`;
    const value = lowerFieldValue(
      symbols,
      field,
      what,
      (isRecord(record) && Object.hasOwn(record, field.name) ? record[field.name] : undefined) ?? 0,
    );
    if (!value) return;
    const evaluator = new Evaluator(engine, value.graph);
    const bytes = 8 * basis.length(field.shape.length);
    const parts = partsOfTensor(value.graph, symbols, { shape: field.shape, components: value.nodes });
    evaluator.at(0, 0, () =>
      parts.forEach(({ components }, plane) => {
        if (plane >= places.length) {
          if (components.some((node) => largest(evaluator.view(node, engine.grid)) !== 0))
            fail("invalid-argument", `${what} must be real on a curved space.`);
          return;
        }
        const { address } = engine.unknown(state, places[plane]);
        arena.kernels.scale(address, 1, evaluator.spectrum(components, 0).address, bytes);
        if (!arena.kernels.allFinite(address, bytes))
          fail("non-finite", `${what} is not finite throughout the space.`);
      }),
    );
    evaluator.forget();
  });
}

/** The place in a state, in doubles, of a coefficient of an unknown. */
export const placeInState = (
  { basis, symbols }: Engine,
  { owner, component, key, n }: Slot,
  order: number,
): number => basis.at(symbols.fields[owner].first + component, key, n, order);

/** A user's Fun for an unknown, or the number if it is a constant. */
export function toUnknown({ isConstant }: Field, parts: Parts): CurvedFun<Value> | Value {
  const f = toCurvedFun<Value>(parts);
  return isConstant ? f(...f.space.axes.map(({ domain }) => domain.right)) : f;
}
