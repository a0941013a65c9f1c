/** How the mean of a product of two fields is shared among the harmonics. */
import { reshape, tabulate, vector } from "../../core/ndarray.js";
import { multiply, transpose } from "../../linalg/dense/matrix.js";
import type { Basis } from "../../spaces/curved/basis.js";
import { pointsForLevels } from "./algebra.js";
import type { CurvedField } from "./field.js";

/** Coordinates for the fields of one basis and rank in which the mean of f · g is Σ weight · f g. */
export interface OrthogonalForm {
  /** For each entry of one component. */
  readonly keys: Float64Array;
  readonly orders: Float64Array;
  readonly weights: Float64Array;
  /** The entries of a real field, one component after another. */
  readonly entriesOf: (f: CurvedField) => Float64Array;
}

/** Harmonics and components are orthonormal, so only the radius needs a quadrature. Entries lie as [key][radius][order][2]. */
export function orthogonalForm(basis: Basis, rank: number): OrthogonalForm {
  const { space, keys, orders, radialSize } = basis;
  const count = radialSize + ((keys + rank) >> 1) + 2 + pointsForLevels(space);
  const { nodes, volume = Float64Array.of(1) } = space.radial?.rule(count) ?? {};
  const [total, slab] = [volume.reduce((sum, part) => sum + part), 2 * orders * volume.length];
  const [keyAt, orderAt] = [
    tabulate(keys * slab, (at) => Math.floor(at / slab)),
    tabulate(keys * slab, (at) => (at >> 1) % orders),
  ];
  return {
    keys: keyAt,
    orders: orderAt,
    // A coefficient with m > 0 stands for that of -m too.
    weights: (space.isSpherical ? orderAt : keyAt).map(
      (m, at) => ((m > 0 ? 2 : 1) * volume[Math.floor((at % slab) / (2 * orders))]) / total,
    ),
    entriesOf({ level, data }) {
      const entries = new Float64Array(basis.components(rank) * keys * slab);
      for (let line = 0; line < basis.components(rank) * keys; line++) {
        const [component, key] = [Math.floor(line / keys), line % keys];
        const own = reshape(
          vector(data.subarray(basis.at(component, key, 0), basis.at(component, key + 1, 0))),
          [radialSize, 2 * orders],
        );
        const table =
          nodes && space.radial?.table(level, basis.degree(rank, component, key), radialSize, nodes);
        entries.set(
          (table ? multiply(transpose(reshape(vector(table), [radialSize, count])), own) : own).re,
          line * slab,
        );
      }
      return entries;
    },
  };
}
