/** Warnings of fields that their modes do not resolve. */
import { format } from "../../core/complex.js";
import { CurvedDiscretisation } from "../curved/discretisation.js";
import { spectralTails } from "../product/spectra/fields.js";
import type { Evolution } from "./evolution.js";

/** A spectrum that ends above this fraction of its peak has about two correct digits at most. */
const UNRESOLVED = 1e-2;
/** A tail below this fraction of the largest field may be rounding error, as in the velocity of a fluid at rest. */
const NEGLIGIBLE = 1e-12;

/** Makes a check that gives a message for each field that has become under-resolved, once for each. */
export function resolutionCheck(evolution: Evolution): () => string[] {
  const named = new Set<string>();
  return () => {
    const { d, model, system } = evolution;
    const tails = d instanceof CurvedDiscretisation ? d.tails() : spectralTails(d, model.symbols, system);
    const floor = NEGLIGIBLE * Math.max(...tails.map(({ size }) => size));
    const found = tails.filter(
      ({ field, ratio, size }) => ratio > UNRESOLVED && ratio * size > floor && !named.has(field),
    );
    for (const { field } of found) named.add(field);
    return found.map(
      ({ field, axis, ratio }) =>
        `The field ${field} is under-resolved along ${axis} at t = ${format(evolution.time)}: its highest modes are ` +
        `${format(ratio, 2)} of its largest. Use more modes along ${axis}, or more dissipation.`,
    );
  };
}
