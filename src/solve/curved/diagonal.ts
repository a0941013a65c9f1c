/** Whether a linear part on the sphere leaves each harmonic to itself, as exponential schemes need. */
import * as C from "../../core/complex.js";
import { zeros } from "../../core/ndarray.js";
import type { LinearEquation } from "../../equations/curved/terms.js";
import { PAIR } from "../../kernels/arena.js";
import { write } from "../../linalg/dense/runs.js";
import type { Diagonal, DiagonalRun } from "../discrete/matrix-pencil.js";
import type { BlockSystem } from "./truncation.js";
import type { Workspace } from "./workspace.js";

/** A block, with the places in doubles of its rows in a vector of rows, and of its columns in the state. */
export interface PlacedBlock {
  readonly system: BlockSystem;
  readonly row: (index: number) => number;
  readonly columns: Int32Array;
}

/** The entries of a complex-linear operator agree to this relative size where it acts on real and on imaginary parts. */
const ROUNDING = 1e-13;

export function diagonalOf(
  { symbols, basis, stateBytes }: Workspace,
  equations: readonly LinearEquation[],
  blocks: readonly PlacedBlock[],
): Diagonal | undefined {
  const { fields, isSplit } = symbols;
  const [count, half] = isSplit ? [fields.length / 2, stateBytes / 16] : [fields.length, 0];
  // Equation i belongs to the field whose rate it has. Those for imaginary parts follow in the same order.
  const owners = equations.map(
    ({ terms }, i) => ((terms.find(({ isRate }) => isRate)?.field ?? NaN) % count) + (i >= count ? count : 0),
  );
  if (basis.space.radial || owners.length !== fields.length || !fields.every((_, j) => owners.includes(j)))
    return undefined;

  const [mass, stiffness] = [0, 1].map(() => zeros([stateBytes / PAIR], true));
  const runs: DiagonalRun[] = [];
  for (const { system, row, columns } of blocks) {
    const { first, count: orders } = system.block;
    const places = system.rows.map(({ owner, component, key }) =>
      basis.at(fields[owners[owner]].first + component, key, 0, first),
    );
    places.forEach((place, i) =>
      runs.push({ entry: place / 2, rowOffset: 8 * row(i), stride: PAIR, count: orders }),
    );
    for (const [out, entries] of [
      [mass, system.mass],
      [stiffness, system.stiffness],
    ] as const) {
      // On real parts a and imaginary parts b it must be the block [p, -q; q, p], which is p ± iq on a ± ib.
      const values = new Map(places.map((place) => [place, [C.ZERO, C.ZERO]]));
      for (const entry of entries) {
        const [place, column] = [places[entry.row], columns[entry.column]];
        const own = values.get(place) ?? [];
        if (column !== place && Math.abs(column - place) !== half) return undefined;
        own[Number(column !== place)] = C.add(own[Number(column !== place)], entry);
      }
      for (const [place, [p, minusQ]] of values) {
        const [otherP, q] = values.get(place < half ? place + half : place - half) ?? [];
        if (C.abs(C.sub(p, otherP)) + C.abs(C.add(minusQ, q)) > ROUNDING * (C.abs(p) + C.abs(q)))
          return undefined;
        for (let order = 0; order < orders; order++) write(out, place / 2 + order, C.add(p, C.mul(C.I, q)));
      }
    }
  }
  return { mass, stiffness, runs };
}
