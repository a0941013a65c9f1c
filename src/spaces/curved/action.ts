/** Operators applied to the whole spectrum of a field. */
import type { Arena } from "../../kernels/arena.js";
import { Records } from "../../linalg/records.js";
import type { Playback } from "../../linalg/records.js";
import type { Basis } from "./basis.js";
import type { CurvedOperator, Kind } from "./operators.js";
import { spreadEvenly } from "../../transforms/tables.js";
import { digitsOf, mirrorOf } from "./spin.js";

/** Prepares to write the image of the coefficients at one address to another. */
export function actionOf(arena: Arena, basis: Basis, operator: CurvedOperator, operand: Kind): Playback {
  const [size, bytes] = [basis.radialSize, 8 * basis.length(operator.result(basis, operand).rank)];
  const parts = basis.modes().map((mode) => {
    const at = (index: number): number =>
      basis.at(Math.floor(index / size), mode.key, index % size, mode.first);
    const depth = basis.depth(mode.key);
    const entries = operator.matrix(basis, mode, operand).filter(({ column }) => column % size < depth);
    return new Records().addMatrix(entries, at, at).store(arena, mode.count);
  });
  return (address, x) => {
    arena.kernels.fill(address, 0, bytes);
    spreadEvenly(arena, parts.length, (k) => parts[k](address, x));
    const [memory, out] = [arena.doubles, address / 8];
    if (!operator.isAzimuthal) return;
    for (let k = 0, end = basis.length(operand.rank) / 2; k < end; k++) {
      const m = basis.space.isSpherical
        ? k % basis.orders
        : Math.floor(k / (basis.orders * size)) % basis.keys;
      const re = memory[out + 2 * k];
      memory[out + 2 * k] = -m * memory[out + 2 * k + 1];
      memory[out + 2 * k + 1] = m * re;
    }
  };
}

/**
 * Keeps the real part of the axisymmetric part of a field. Its imaginary part never reaches a grid, so that
 * nothing else would stop rounding errors from growing there.
 */
export function keepReal(basis: Basis, rank: number, data: Float64Array): void {
  const { dimension, space, orders } = basis;
  const isRegularity = space.isSpherical && space.radial !== undefined;
  for (let k = 0; k < basis.components(rank); k++) {
    // Conjugation exchanges + and - in spin components, and negates each 0 in regularity components.
    const digits = digitsOf(dimension, rank, k);
    const mirror = isRegularity ? k : mirrorOf(dimension, rank, k);
    const sign =
      (-1) ** (isRegularity ? digits.filter((digit) => digit === 2).length : space.isSpherical ? rank : 0);
    for (let j = 0; j < (space.isSpherical ? basis.keys : orders); j++) {
      for (let n = 0; n < basis.radialSize; n++) {
        const a = space.isSpherical ? basis.at(k, j, n) : basis.at(k, 0, n, j);
        const b = space.isSpherical ? basis.at(mirror, j, n) : basis.at(mirror, 0, n, (orders - j) % orders);
        const [re, im] = [(data[a] + sign * data[b]) / 2, (data[a + 1] - sign * data[b + 1]) / 2];
        data[a] = re;
        data[a + 1] = im;
        data[b] = sign * re;
        data[b + 1] = -sign * im;
      }
    }
  }
}
