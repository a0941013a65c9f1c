/**
 * Boundary conditions without tau terms. Structural analysis gives each unknown j an offset d_j and each equation i an
 * offset c_i. With N modes and m = max d, unknown j keeps N - m + d_j coefficients and equation i keeps N - m + c_i rows,
 * which leaves exactly one row for each condition that is needed.
 */
import { fail } from "../../core/errors.js";
import { counted } from "../../core/wording.js";
import type { Offsets } from "../../equations/structure.js";

/** The number of conditions that a system with some offsets needs on a bounded interval. */
export const orderOf = ({ unknowns, equations }: Offsets): number =>
  unknowns.reduce((sum, offset, k) => sum + offset - equations[k], 0);

/** How many coefficients each unknown keeps, and how many rows each equation, on all the pieces of an axis together. */
export function keptLengths(
  offsets: Offsets,
  modes: number,
  pieces = 1,
): [columns: number[], rows: number[]] {
  const most = Math.max(0, ...offsets.unknowns);
  const keep = (offset: number): number => (modes - most + offset) * pieces;
  if (offsets.equations.some((offset) => keep(offset) < 1))
    fail(
      "invalid-argument",
      `${counted(modes, "mode")} along a bounded axis are too few for a system of this order, which needs at least ${most + 1 - Math.min(...offsets.equations)} modes.`,
    );
  return [offsets.unknowns.map(keep), offsets.equations.map(keep)];
}

/** Where regularity or decay stands in for some conditions, their rows go back to the equations of highest order. */
export function withRowsRestored(
  rows: readonly number[],
  orders: readonly number[],
  missing: number,
): number[] {
  const [restored, left] = [[...rows], [...orders]];
  for (let k = 0; k < missing; k++) {
    const i = left.indexOf(Math.max(...left));
    restored[i]++;
    left[i]--;
  }
  return restored;
}
