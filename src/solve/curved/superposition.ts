/** A mode on a curved space, which includes its wave, added to a base state. */
import { refuse } from "../../core/checks.js";
import { isScalar } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { realModelOf } from "../../equations/curved/model.js";
import type { CurvedModel } from "../../equations/curved/model.js";
import type { Problem } from "../../equations/problem.js";
import { planesOfFields } from "../../equations/symbols.js";
import type { Field } from "../../equations/symbols.js";
import { scaledField, sumOfParts } from "../../fun/curved/algebra.js";
import type { Parts } from "../../fun/curved/algebra.js";
import { curvedFun } from "../../fun/curved/construct.js";
import {
  FIRST_SIZE,
  MOST_COEFFICIENTS,
  project,
  refined,
  resized,
  valuesOf,
} from "../../fun/curved/field.js";
import type { CurvedField } from "../../fun/curved/field.js";
import { partsOf } from "../../fun/curved/object.js";
import { Basis } from "../../spaces/curved/basis.js";
import { Geometry } from "../../spaces/curved/space.js";
import { checkCommensurate } from "../linearised/perturbations.js";
import type { Superposition } from "../linearised/perturbations.js";
import { readWaves } from "./perturbations.js";
import { fieldsFrom, neededSizes, recordOf } from "./states.js";

/** A user's state, in a basis that resolves it. */
function resolvedState({ space, symbols }: CurvedModel, about: unknown): CurvedField[] {
  for (
    let basis = new Basis(
      space,
      space.axes.map(() => FIRST_SIZE),
    );
    ;
  ) {
    const fields = fieldsFrom(basis, symbols, "about", about);
    const needed = neededSizes(fields, EPSILON);
    if (needed.every((size) => size !== undefined))
      return fields.map((f) => resized(f, new Basis(space, needed)));
    basis = new Basis(space, refined("The base state", basis, needed, MOST_COEFFICIENTS));
  }
}

/** One field of a user's mode on a problem's space. That of a cylinder is one wavelength long, and is repeated. */
function modeOn(space: Geometry, { shape }: Field, name: string, value: unknown): Parts {
  if (value === undefined) return [];
  const parts =
    partsOf(isScalar(value) ? curvedFun(value, space, {}) : value) ??
    refuse(`The mode's ${name}`, `a Fun on ${String(space)}`, value);
  const [{ basis, rank }] = parts;
  const period = basis.space.extent.length;
  if (
    rank !== shape.length ||
    !new Geometry(space.geometry, { ...space.extent, length: period }).equals(basis.space)
  )
    fail("incompatible", `The mode's ${name} does not belong to this problem.`);
  if (!period || !space.extent.length) return parts;
  checkCommensurate("z", space.extent.length, (2 * Math.PI) / period);
  const sizes = basis.sizes.with(1, (basis.sizes[1] - 1) * Math.round(space.extent.length / period) + 1);
  return parts.map((f) => project(new Basis(space, sizes), rank, (grids) => valuesOf(f, grids).re));
}

export function superposeOnCurved(
  problem: Problem,
  mode: Readonly<Record<string, unknown>>,
  { about, wavenumbers, amplitude }: Superposition,
): Readonly<Record<string, unknown>> {
  const model = realModelOf(problem);
  const { space, symbols } = model;
  if (wavenumbers !== undefined) readWaves(space, wavenumbers);
  const state = resolvedState(model, about);
  for (const places of planesOfFields(symbols)) {
    const field = symbols.fields[places[0]];
    const [direct, mirror] = [field.name, `conj(${field.name})`].map((name) =>
      modeOn(space, field, name, mode[name]),
    );
    places.forEach((j, plane) => {
      const changes = [direct.at(plane), mirror.at(plane)].flatMap((f, k) =>
        f ? [[scaledField(f, k * plane === 1 ? -amplitude : amplitude)]] : [],
      );
      [state[j]] = changes.reduce<Parts>(sumOfParts, [state[j]]);
    });
  }
  return recordOf(symbols, state);
}
