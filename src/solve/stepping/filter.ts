/** Filters that scale or remove modes after each step. */
import { broadcast } from "../../core/axes.js";
import { checkKeys, isRecord, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sizeOf, tabulate } from "../../core/ndarray.js";
import { planesOfFields } from "../../equations/symbols.js";
import type { Discretisation } from "../discrete/discretisation.js";
import type { Evolution } from "./evolution.js";

/**
 * The factor for a mode, given its wavenumber along each periodic axis and its degree along each bounded one, in the
 * order of the axes. `false` removes the mode and `true` keeps it.
 */
export type ModeFilter = (...mode: number[]) => number | boolean;

/** The factor for each entry of a spectrum. */
function factorsOf(d: Discretisation, what: string, filter: unknown): Float64Array {
  if (typeof filter !== "function") refuse(what, "a function of a mode's wavenumbers", filter);
  const [{ shape }, labels] = [d.held, d.labels()];
  const modes = labels.map(({ mode }) => broadcast(mode, shape).re);
  const factorAt = (index: number, sign: number): number => {
    const mode = labels.map(({ isSigned }, axis) => (isSigned ? sign : 1) * modes[axis][index] + 0);
    if (mode.some(Number.isNaN)) return 1;
    const factor: unknown = filter(...mode);
    if (typeof factor === "boolean" || (typeof factor === "number" && Number.isFinite(factor)))
      return Number(factor);
    return refuse(`${what} at mode (${mode.join(", ")})`, "a finite number or a boolean", factor);
  };
  return tabulate(sizeOf(shape), (index) => {
    const factor = factorAt(index, 1);
    if (d.isPaired && Math.abs(factor - factorAt(index, -1)) > 1e-14 * Math.abs(factor))
      fail("invalid-argument", `${what} must treat k and -k alike, or real fields would turn complex.`);
    return factor;
  });
}

/** Prepares a user's filter: one for all the unknowns, or one for each of some. */
export function prepareFilter(evolution: Evolution, given: unknown): () => void {
  const { d } = evolution;
  const { fields } = d.symbols;
  const byName = isRecord(given) ? given : undefined;
  const unknowns = planesOfFields(d.symbols).map((places) => places.map((j) => fields[j]));
  if (byName)
    checkKeys(
      "filter",
      "unknown",
      byName,
      unknowns.map(([{ name }]) => name),
    );
  const shared = byName || given === undefined ? undefined : factorsOf(d, "filter", given);
  const parts = unknowns.flatMap((planes) => {
    const [{ name, shape }] = planes;
    const factors =
      byName && Object.hasOwn(byName, name) ? factorsOf(d, `The filter of ${name}`, byName[name]) : shared;
    return factors
      ? planes.flatMap(({ first }) =>
          Array.from({ length: sizeOf(shape) }, (_, k) => ({ factors, component: first + k })),
        )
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
