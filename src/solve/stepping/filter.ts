/** Filters that scale or remove modes after each step. */
import { checkKeys, isRecord, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sizeOf, tabulate, unravel } from "../../core/ndarray.js";
import { CurvedDiscretisation } from "../curved/discretisation.js";
import type { Discretisation } from "../spectral/discretisation.js";
import type { Evolution } from "./evolution.js";

/**
 * The factor for a mode, given its wavenumber along each periodic axis and its degree along each bounded one, in the
 * order of the axes. `false` removes the mode and `true` keeps it.
 */
export type ModeFilter = (...mode: number[]) => number | boolean;

/** The factor for each entry of a spectrum. */
function factorsOf(d: Discretisation, what: string, filter: unknown): Float64Array {
  if (typeof filter !== "function") refuse(what, "a function of a mode's wavenumbers", filter);
  const labels = d.directions.map((direction) =>
    direction.role === "bounded" ? tabulate(direction.modes, (degree) => degree) : d.wavenumbers(direction),
  );
  const shape = labels.map(({ length }) => length);
  const factorAt = (index: readonly number[], sign: number): number => {
    const mode = d.positions.map((k) => (k < d.periodic.length ? sign : 1) * labels[k][index[k]] + 0);
    const factor: unknown = filter(...mode);
    if (typeof factor === "boolean" || (typeof factor === "number" && Number.isFinite(factor)))
      return Number(factor);
    return refuse(`${what} at mode (${mode.join(", ")})`, "a finite number or a boolean", factor);
  };
  return tabulate(sizeOf(shape), (flat) => {
    const index = unravel(flat, shape);
    const factor = factorAt(index, 1);
    if (!d.isComplex && Math.abs(factor - factorAt(index, -1)) > 1e-14 * Math.abs(factor))
      fail("invalid-argument", `${what} must treat k and -k alike, or real fields would turn complex.`);
    return factor;
  });
}

/** Prepares a user's filter: one for all the unknowns, or one for each of some. */
export function prepareFilter(evolution: Evolution, given: unknown): () => void {
  const { d, model } = evolution;
  if (d instanceof CurvedDiscretisation)
    return given === undefined
      ? () => {}
      : fail(
          "invalid-argument",
          "A filter takes flat spaces only. Damp the highest modes with a term such as nu*lap(lap(u)).",
        );
  const { fields } = model.symbols;
  const byName = isRecord(given) ? given : undefined;
  if (byName)
    checkKeys(
      "filter",
      "unknown",
      byName,
      fields.map(({ name }) => name),
    );
  const shared = byName || given === undefined ? undefined : factorsOf(d, "filter", given);
  const parts = fields.flatMap(({ name, shape, first }) => {
    const factors =
      byName && Object.hasOwn(byName, name) ? factorsOf(d, `The filter of ${name}`, byName[name]) : shared;
    return factors
      ? Array.from({ length: sizeOf(shape) }, (_, k) => ({ factors, component: first + k }))
      : [];
  });
  return () => {
    for (const { factors, component } of parts) {
      const { numbers } = evolution;
      for (let k = 0, at = 2 * component * factors.length; k < factors.length; k++) {
        numbers[at++] *= factors[k];
        numbers[at++] *= factors[k];
      }
    }
  };
}
