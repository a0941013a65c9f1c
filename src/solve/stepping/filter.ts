/** Filters that scale or remove modes after each step. */
import { checkKeys, isRecord, refuse } from "../../core/checks.js";
import { fail } from "../../core/errors.js";
import { sizeOf, tabulate, unravel } from "../../core/ndarray.js";
import { planesOfFields } from "../../equations/symbols.js";
import { CurvedDiscretisation } from "../curved/discretisation.js";
import type { SpectralLayout } from "../product/spectra/layout.js";
import type { Evolution } from "./evolution.js";

/**
 * The factor for a mode, given its wavenumber along each periodic axis and its degree along each bounded one, in the
 * order of the axes. `false` removes the mode and `true` keeps it.
 */
export type ModeFilter = (...mode: number[]) => number | boolean;

/** The shape of a spectrum, and the mode at an index in it, or its opposite. Entries that are never used have none. */
interface Labels {
  readonly shape: readonly number[];
  readonly modeAt: (index: readonly number[], sign: number) => number[] | undefined;
  /** Whether a mode and its opposite share an entry. */
  readonly isPaired: boolean;
}

function flatLabels(d: SpectralLayout): Labels {
  const labels = d.directions.map((direction) =>
    direction.role === "bounded" ? tabulate(direction.modes, (degree) => degree) : d.wavenumbers(direction),
  );
  return {
    shape: labels.map(({ length }) => length),
    modeAt: (index, sign) =>
      d.positions.map((k) => (k < d.periodic.length ? sign : 1) * labels[k][index[k]] + 0),
    isPaired: !d.isComplex,
  };
}

function curvedLabels({ shape, basis, space }: CurvedDiscretisation): Labels {
  const modeAt: Labels["modeAt"] = ([key, n, order], sign) => {
    if (order >= basis.width(key) || n >= basis.depth(key)) return undefined;
    if (space.isSpherical) return space.gather([sign * order + 0, key, n]);
    const axial = (2 * Math.PI * basis.waves(order)) / (space.extent.length || 1);
    return space.gather([sign * key + 0, sign * axial + 0, n]);
  };
  return { shape, modeAt, isPaired: true };
}

/** The factor for each entry of a spectrum. */
function factorsOf(d: Evolution["d"], what: string, filter: unknown): Float64Array {
  if (typeof filter !== "function") refuse(what, "a function of a mode's wavenumbers", filter);
  const { shape, modeAt, isPaired } = d instanceof CurvedDiscretisation ? curvedLabels(d) : flatLabels(d);
  const factorAt = (index: readonly number[], sign: number): number => {
    const mode = modeAt(index, sign);
    if (!mode) return 1;
    const factor: unknown = filter(...mode);
    if (typeof factor === "boolean" || (typeof factor === "number" && Number.isFinite(factor)))
      return Number(factor);
    return refuse(`${what} at mode (${mode.join(", ")})`, "a finite number or a boolean", factor);
  };
  return tabulate(sizeOf(shape), (flat) => {
    const index = unravel(flat, shape);
    const factor = factorAt(index, 1);
    if (isPaired && Math.abs(factor - factorAt(index, -1)) > 1e-14 * Math.abs(factor))
      fail("invalid-argument", `${what} must treat k and -k alike, or real fields would turn complex.`);
    return factor;
  });
}

/** Prepares a user's filter: one for all the unknowns, or one for each of some. */
export function prepareFilter(evolution: Evolution, given: unknown): () => void {
  const { d, model } = evolution;
  const { fields } = model.symbols;
  const byName = isRecord(given) ? given : undefined;
  const unknowns = planesOfFields(model.symbols).map((places) => places.map((j) => fields[j]));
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
