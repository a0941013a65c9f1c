/** Operators of low rank, updates by them, and projections. */
import { fail } from "../core/errors.js";
import { EPSILON } from "../core/limits.js";
import { scaled } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { lu } from "../linalg/dense/lu.js";
import { addScaled, identity, multiply, multiplyAdjoint, norm } from "../linalg/dense/matrix.js";
import { independentQr } from "../linalg/dense/qr.js";
import { singularValues } from "../linalg/dense/svd.js";
import {
  adjointMap,
  deferred,
  denseMap,
  inverseMap,
  negated,
  productMap,
  scalarMap,
  shiftedMap,
  sumMap,
  unsolvable,
} from "./maps.js";
import type { FullMap, Solves } from "./maps.js";

/** U Σ Vᴴ. Shifted, it is an update of a multiple of the identity. */
export function lowRankMap(u: NdArray, core: NdArray, v: NdArray): FullMap {
  const product = productMap(denseMap(u), productMap(denseMap(core), adjointMap(denseMap(v))));
  return {
    ...product,
    ...unsolvable("A low-rank operator has no solve. Add it to one that has, with update."),
    shifted: (shift) => updatedMap(scalarMap(product.rows, negated(shift)), u, core, v),
  };
}

/** The inverse of a small matrix, unless it is singular but for the rounding of terms of the given size. */
function coreInverse(core: NdArray, size: number, message: string): NdArray {
  const n = core.shape[0];
  return singularValues(core)[n - 1] > 64 * EPSILON * size
    ? lu(core).solve(identity(n))
    : fail("ill-posed", message);
}

/** A + B K Cᴴ. With X = A⁻¹ B, Woodbury's identity gives its inverse as (I - X K (I + Cᴴ X K)⁻¹ Cᴴ) A⁻¹. */
export function updatedMap(a: FullMap, b: NdArray, k: NdArray, c: NdArray): FullMap {
  const woodbury = (): Solves => {
    const xk = multiply(a.solve(b), k);
    const coupling = multiplyAdjoint(c, xk);
    const inverse = coreInverse(
      addScaled(coupling, 1, identity(c.shape[1])),
      1 + norm(coupling),
      "The update makes the operator singular: its Woodbury core I + Cᴴ A⁻¹ B K has no inverse.",
    );
    const correction = sumMap(scalarMap(a.rows, 1), -1, lowRankMap(xk, inverse, c));
    return inverseMap(productMap(correction, inverseMap(a)));
  };
  return {
    ...sumMap(a, 1, lowRankMap(b, k, c)),
    ...deferred(woodbury),
    shifted: (shift) => updatedMap(shiftedMap(a, shift), b, k, c),
  };
}

/** Φ (Ψᴴ Φ)⁻¹ Ψᴴ, or I minus that. Orthonormal bases of the two spans give the same map, with less rounding. */
export function projectionMap(phi: NdArray, psi: NdArray, complement: boolean): FullMap {
  if (phi.shape[0] !== psi.shape[0] || phi.shape[1] !== psi.shape[1])
    fail("incompatible", "The two sets of vectors of a projection must have one size.");
  const [p, q] = [independentQr(phi).q, independentQr(psi).q];
  const core = coreInverse(multiplyAdjoint(q, p), 1, "There is no such projection, since Ψᴴ Φ is singular.");
  const map = complement
    ? updatedMap(scalarMap(phi.shape[0], 1), p, scaled(core, -1), q)
    : lowRankMap(p, core, q);
  return { ...map, ...unsolvable("A projection has no solve, since it loses a part of each vector.") };
}
