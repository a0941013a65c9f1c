/** The wavenumber past which the highest derivatives outweigh every other term, so that nothing new can happen. */
import * as C from "../../core/complex.js";
import { largest } from "../../core/ndarray.js";
import { structuralOffsets } from "../../equations/structure.js";
import { AxisSpace, type Space } from "../../spaces/space.js";
import type { Term } from "./system.js";

/** Sizes are compared by their binary logarithms, in so many steps to a doubling. */
const STEPS = 4;
/** The most doublings of the lowest wavenumber that are looked through. */
const OCTAVES = 24;

/** The logarithm of a term's size on a wave with some wavenumbers. */
const logSizeOf = ({ weight, steps }: Term, wavenumbers: readonly number[]): number =>
  steps.reduce(
    (sum, step) =>
      sum +
      Math.log2(
        step.kind === "derivative"
          ? wavenumbers[step.axis]
          : step.kind === "multiplication"
            ? largest(step.by.coefficients)
            : 1,
      ),
    Math.log2(C.abs(weight)),
  );

const orderAlong = ({ steps }: Term, axis: number): number =>
  steps.filter((step) => step.kind === "derivative" && step.axis === axis).length;

/**
 * The last corner of the Newton polygon of a square system's determinant, as a polynomial in the wavenumber along one
 * axis. Along the others the wave is the longest. An odd derivative of an equation's own unknown only carries a wave
 * along, and does not count.
 */
export function dominantFrom(space: Space, equations: readonly (readonly Term[])[], axis: number): number {
  const lowest = space.axes.map(
    ({ domain }) => Math.PI / (Number.isFinite(domain.length) ? domain.length : 1),
  );
  const unknowns = [...new Set(equations.flat().map(({ unknown }) => unknown))];
  const counted = equations.map((terms) =>
    terms.filter(
      (term) =>
        orderAlong(term, axis) % 2 === 0 ||
        term.weight.im !== 0 ||
        !terms.some(({ isRate, unknown }) => isRate && unknown === term.unknown),
    ),
  );
  /** The largest product of one term from each equation and unknown, and its order. */
  const dominantOrder = (wavenumber: number): number => {
    const wavenumbers = lowest.with(axis, wavenumber);
    const best = counted.map((terms) =>
      unknowns.map((j) =>
        terms
          .filter(({ unknown }) => unknown === j)
          .toSorted((a, b) => logSizeOf(b, wavenumbers) - logSizeOf(a, wavenumbers) || 0)
          .at(0),
      ),
    );
    const logs = best.map((row) =>
      row.map((term) => (term ? Math.round(STEPS * logSizeOf(term, wavenumbers)) : -Infinity)),
    );
    const least = Math.min(...logs.flat().filter(Number.isFinite));
    const owners = structuralOffsets(logs.map((row) => row.map((log) => log - least)))?.owners ?? [];
    return owners.reduce((sum, i, j) => sum + orderAlong(best[i][j] ?? counted[i][0], axis), 0);
  };
  if (unknowns.length !== equations.length) return 0;
  const final = dominantOrder(lowest[axis] * 2 ** OCTAVES);
  let [low, high] = [0, OCTAVES];
  while (high - low > 1 / STEPS) {
    const middle = (low + high) / 2;
    if (dominantOrder(lowest[axis] * 2 ** middle) < final) low = middle;
    else high = middle;
  }
  return lowest[axis] * 2 ** high;
}

/** The modes that hold a wave: two to a wavelength in a Fourier series, and π in polynomials. An unbounded axis gives 0. */
export const modesForWavenumber = ({ domain }: AxisSpace, wavenumber: number): number =>
  Number.isFinite(domain.length)
    ? Math.ceil((wavenumber * domain.length) / (domain.isPeriodic ? Math.PI : 2))
    : 0;
