/** A few eigenvalues or singular values of a LinearOperator. */
import { checkChoice, checkInteger, checkOptions, checkTolerance } from "../core/checks.js";
import * as C from "../core/complex.js";
import type { Complex } from "../core/complex.js";
import { fail, FunspaceError } from "../core/errors.js";
import type { NdArray } from "../core/ndarray.js";
import type { ArrayOf, Scalar } from "../fun/types.js";
import { columnsOf, selectColumns, sortedIndices } from "../linalg/dense/matrix.js";
import type { Svd } from "../linalg/dense/svd.js";
import { arnoldi as iterate } from "../linalg/krylov/arnoldi.js";
import type { RitzPairs } from "../linalg/krylov/arnoldi.js";
import type { KrylovOptions } from "../linalg/krylov/restarts.js";
import * as Singular from "../linalg/krylov/singular.js";
import { inverseMap, shiftedMap } from "./maps.js";
import type { FullMap } from "./maps.js";
import { present } from "./numbers.js";
import { mapOf, readScalar } from "./object.js";
import { checkAdjoint, checkLinear } from "./probes.js";
import type { LinearOperator } from "./types.js";

const KEYS = {
  largest: (z: Complex) => -C.abs(z),
  rightmost: (z: Complex) => -z.re,
  leftmost: (z: Complex) => z.re,
} as const;

/** Which eigenvalues `arnoldi` looks for. */
export interface ArnoldiOptions extends KrylovOptions {
  /** By default, the largest in modulus. */
  readonly which?: keyof typeof KEYS;
  /** Instead, those nearest to a target. The shifted operator must be able to solve. */
  readonly target?: Scalar;
}

/** Eigenvalues, best first, each with a vector of length 1. */
export interface Eigenpairs {
  readonly values: Complex[];
  readonly vectors: ArrayOf<Complex>[];
}

/** L right[k] = values[k] left[k], with the values decreasing and each set of vectors orthonormal. */
export interface SingularTriplets<V extends Scalar = number> {
  readonly values: number[];
  readonly left: ArrayOf<V>[];
  readonly right: ArrayOf<V>[];
}

const SHARED = ["count", "tolerance", "size", "maxRestarts", "seed"] as const;

function checkIteration(
  { rows, columns }: FullMap,
  { count, tolerance, size, maxRestarts }: KrylovOptions,
): void {
  checkInteger("count", count, 1, Math.min(rows, columns));
  if (tolerance !== undefined) checkTolerance(tolerance);
  if (size !== undefined) checkInteger("size", size, count + 1);
  if (maxRestarts !== undefined) checkInteger("maxRestarts", maxRestarts);
}

/** Whether the vectors are real is the caller's claim about the data. */
const presentColumns = <V extends Scalar>(vectors: NdArray, isComplex: boolean): ArrayOf<V>[] =>
  columnsOf(vectors).map((column) => present(column, isComplex) as ArrayOf<V>);

/**
 * The eigenvalues nearest a target, from the largest ones μ of (L - σ)⁻¹. If the target is on an eigenvalue, or so
 * near to one that its μ drowns the others in rounding, σ moves aside by a small part of the distance to those.
 */
function nearest(map: FullMap, target: Complex, options: KrylovOptions): RitzPairs {
  const { count } = options;
  let offset = 0;
  for (let attempt = 0; attempt < 6; attempt++) {
    const shift = { re: target.re + offset, im: target.im };
    let pairs: RitzPairs;
    try {
      // One value more allows for a change in their order when the shift moves.
      const inverse = inverseMap(shiftedMap(map, shift.im === 0 ? shift.re : shift));
      pairs = iterate(inverse, { ...options, count: offset === 0 ? count : count + 1 });
    } catch (error) {
      if (!(error instanceof FunspaceError && error.code === "ill-posed")) throw error;
      offset = 1e3 * offset || 1e-9 * (C.abs(target) || 1);
      continue;
    }
    const sizes = pairs.values.map(C.abs);
    if (sizes[0] < 1e4 * sizes[count - 1]) {
      const values = pairs.values.map((mu) => C.add(shift, C.div(C.ONE, mu)));
      const order = sortedIndices(values.length, (k) =>
        sizes[k] > 0 ? C.abs(C.sub(values[k], target)) : Infinity,
      ).slice(0, count);
      return { values: order.map((k) => values[k]), vectors: selectColumns(pairs.vectors, order) };
    }
    offset = 1e-3 / Math.max(sizes[count - 1], 1e-12 * sizes[0]);
  }
  return fail("no-convergence", `No shift near the target gave ${count} finite eigenvalues. Ask for fewer.`);
}

/** A few eigenpairs of a square operator, by Arnoldi's method with Krylov-Schur restarts. */
export function arnoldi(operator: LinearOperator<Scalar>, options: ArnoldiOptions): Eigenpairs {
  const map = mapOf(operator);
  checkOptions("arnoldi", options, [...SHARED, "which", "target"]);
  checkIteration(map, options);
  if (map.rows !== map.columns)
    fail("incompatible", `Eigenvalues need a square operator, not ${map.rows} by ${map.columns}.`);
  const { which, target } = options;
  if (which !== undefined && target !== undefined)
    fail("invalid-argument", "Give arnoldi either which or target, not both.");
  checkLinear(map);
  const key = KEYS[checkChoice("which", which ?? "largest", ["largest", "rightmost", "leftmost"])];
  const { values, vectors } =
    target === undefined
      ? iterate(map, { ...options, key })
      : nearest(map, C.toComplex(readScalar("target", target)), options);
  return { values, vectors: presentColumns<Complex>(vectors, true) };
}

function triplets<V extends Scalar>(
  name: string,
  method: (map: FullMap, options: KrylovOptions) => Svd,
  operator: LinearOperator<V>,
  options: KrylovOptions,
): SingularTriplets<V> {
  const map = mapOf(operator);
  checkOptions(name, options, SHARED);
  checkIteration(map, options);
  checkLinear(map);
  checkAdjoint(map);
  const { u, values, v } = method(map, options);
  return {
    values: [...values],
    left: presentColumns(u, map.isComplex),
    right: presentColumns(v, map.isComplex),
  };
}

/** The largest singular values and their vectors, by restarted Lanczos bidiagonalisation. */
export const lanczosSvd = <V extends Scalar>(
  operator: LinearOperator<V>,
  options: KrylovOptions,
): SingularTriplets<V> => triplets("lanczosSvd", Singular.lanczosSvd, operator, options);

/** The largest singular values and their vectors, by power iterations on a random block. It suits values that decay. */
export const randomisedSvd = <V extends Scalar>(
  operator: LinearOperator<V>,
  options: KrylovOptions,
): SingularTriplets<V> => triplets("randomisedSvd", Singular.randomisedSvd, operator, options);
