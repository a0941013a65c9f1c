/** A problem with several bounded axes, as one system on those axes for each wavenumber along any other. */
import * as C from "../../../core/complex.js";
import { fail } from "../../../core/errors.js";
import { formatBytes, LIMITS } from "../../../core/limits.js";
import { componentFields, componentParities, type Symbols } from "../../../equations/symbols.js";
import type { Weights } from "../../discrete/pencil.js";
import { symbolAt } from "../../linearised/wavenumbers.js";
import { directCost } from "../box/direct.js";
import type { Discrete } from "../box/discrete.js";
import { isSeparable } from "../box/separable.js";
import type { PdeSystem } from "../box/system.js";
import { boundedSpace, type SeparatedEquation } from "./equations.js";
import type { SpectralLayout } from "./layout.js";
import { isPresent } from "./vacancies.js";

/** The system of one wavenumber. */
export interface Slab {
  readonly discrete: Discrete;
  /** The component and the equation of the problem that each of its own is. */
  readonly components: readonly number[];
  readonly equations: readonly number[];
  readonly displaced: readonly number[];
  readonly isReal: boolean;
  /** Bytes from the start of a spectrum to its coefficients, and from the start of a vector to its rows. */
  readonly spectrumOffset: number;
  readonly rowOffset: number;
}

export const weightsOf = (gamma: number): Weights => ({ mass: C.ONE, stiffness: C.toComplex(gamma) });

export function checkStorage(slabs: readonly Slab[]): void {
  const bytes = slabs.reduce(
    (sum, { discrete }) => sum + (isSeparable(discrete) ? 0 : 8 * directCost(discrete).storage),
    0,
  );
  if (bytes > LIMITS.memoryBytes)
    fail(
      "limit",
      `The factors of this system need about ${formatBytes(bytes)}; the limit is 4 GiB. Use fewer modes.`,
    );
}

/** The unknowns and equations that have a wavenumber along an axis, as a system on the bounded axes. */
export function systemAt(
  d: SpectralLayout,
  symbols: Symbols,
  separated: readonly SeparatedEquation[],
  axis: number,
  k: number,
): Pick<Slab, "components" | "equations"> & { system: PdeSystem } {
  const bounded = d.directions.filter(({ role }) => role === "bounded");
  const [fields, parities, waves] = [
    componentFields(symbols),
    componentParities(symbols),
    k === 0 ? 0 : 1 << axis,
  ];
  const extentOf = (j: number): number =>
    bounded.filter((direction) => fields[j].axes & (1 << direction.axis)).length;
  const partial = fields.find((_, j) => extentOf(j) % bounded.length > 0);
  if (partial)
    fail(
      "invalid-argument",
      `With several bounded axes an unknown must vary along all of them or none, but ${partial.name} does not.`,
    );
  const components = [...fields.keys()]
    .filter((j) => isPresent({ axes: fields[j].axes, odd: parities[j] }, waves))
    .sort((i, j) => extentOf(j) - extentOf(i));
  const equations = [...separated.keys()].filter((i) => isPresent(separated[i], waves));
  const wavenumbers = d.space.axes.map((_, own) => (own === axis ? k : undefined));
  const system = {
    space: boundedSpace(d),
    unknowns: components.map((j) => fields[j].name),
    constants: components.filter((j) => extentOf(j) === 0).length,
    equations: equations.map((i) =>
      separated[i].terms.flatMap((term) =>
        components.includes(term.unknown)
          ? [
              {
                ...term,
                unknown: components.indexOf(term.unknown),
                weight: symbolAt(term.symbol, wavenumbers),
              },
            ]
          : [],
      ),
    ),
  };
  return { system, components, equations };
}
