/** How the mean of a product of two fields is shared among the harmonics. */
import { reshape, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { multiply, transpose } from "../../linalg/dense/matrix.js";
import { sparePoints } from "./algebra.js";
import type { CurvedField } from "./field.js";

/**
 * The share of each key and order in the mean of f · g, for two real fields of one basis and rank. Harmonics and
 * components are orthonormal, so only the radius needs a quadrature.
 */
export function meanByHarmonic(f: CurvedField, g: CurvedField): NdArray {
  const { basis, rank } = f;
  const { space, keys, orders, radialSize } = basis;
  const count = radialSize + ((keys + rank) >> 1) + 2 + sparePoints(f, g);
  const { nodes, volume = Float64Array.of(1) } = space.radial?.rule(count) ?? {};
  const total = volume.reduce((sum, part) => sum + part);
  /** A row for each radius, of the real and imaginary parts of each order. */
  const valuesOf = ({ level, data }: CurvedField, component: number, key: number): Float64Array => {
    const re = data.subarray(basis.at(component, key, 0), basis.at(component, key + 1, 0));
    const table = nodes && space.radial?.table(level, basis.degree(rank, component, key), radialSize, nodes);
    if (!table) return re;
    return multiply(
      transpose(reshape(vector(table), [radialSize, count])),
      reshape(vector(re), [radialSize, 2 * orders]),
    ).re;
  };
  const shares = zeros([keys, orders]);
  for (let component = 0; component < basis.components(rank); component++) {
    for (let key = 0; key < keys; key++) {
      const a = valuesOf(f, component, key);
      const b = g === f ? a : valuesOf(g, component, key);
      a.forEach((value, at) => {
        const [radius, order] = [Math.floor(at / (2 * orders)), (at >> 1) % orders];
        // A coefficient with m > 0 stands for that of -m too.
        const copies = (space.isSpherical ? order : key) > 0 ? 2 : 1;
        shares.re[key * orders + order] += (copies * volume[radius] * value * b[at]) / total;
      });
    }
  }
  return shares;
}
