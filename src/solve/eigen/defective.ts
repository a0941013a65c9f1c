/**
 * Rounding splits an eigenvalue with a Jordan block of size m into m values, about ε^(1/m) apart, with nearly the same
 * vector. Their mean is as well conditioned as a simple eigenvalue (Kato, "Perturbation Theory for Linear Operators", II.1).
 */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import type { NdArray } from "../../core/ndarray.js";
import type { WarningHandler } from "../../core/warnings.js";
import { innerProduct, norm } from "../../linalg/dense/matrix.js";
import type { Eigenpair } from "../discrete/pencil.js";

const LONGEST_CHAIN = 4;
/** The relative perturbation that rounding makes in a pencil, and the cosine from which two vectors are one. Both are empirical. */
const [PERTURBATION, PARALLEL] = [1e-11, 0.9999];

const areParallel = (a: NdArray, b: NdArray): boolean =>
  C.abs(C.toComplex(innerProduct(a, b))) >= PARALLEL * norm(a) * norm(b);

/** Some eigenpairs, in which each such cluster has its mean for a value. `scale` is the size of the neighbouring eigenvalues. */
export function withDefectsMerged(pairs: readonly Eigenpair[], scale: number): Eigenpair[] {
  const merged = [...pairs];
  pairs.forEach(({ value, vector }, k) => {
    if (merged[k].isDefective) return;
    const gap = (j: number): number => C.abs(C.sub(pairs[j].value, value)) / Math.max(scale, C.abs(value));
    const near = [...pairs.keys()]
      .filter(
        (j) =>
          !merged[j].isDefective &&
          gap(j) <= PERTURBATION ** (1 / LONGEST_CHAIN) &&
          (j === k || areParallel(vector, pairs[j].vector)),
      )
      .sort((i, j) => gap(i) - gap(j));
    const size =
      1 +
      near.findLastIndex((j, place) => place < LONGEST_CHAIN && gap(j) <= PERTURBATION ** (1 / (place + 1)));
    if (size < 2) return;
    const cluster = near.slice(0, size);
    const mean = C.scale(cluster.map((j) => pairs[j].value).reduce(C.add), 1 / size);
    for (const j of cluster) merged[j] = { ...pairs[j], value: mean, isDefective: true };
  });
  return merged;
}

/** Warns of those among some results that are defective. */
export function warnOfDefects(
  results: readonly { value: Complex; isDefective?: boolean }[],
  warn: WarningHandler,
): void {
  const values = new Set(results.flatMap(({ value, isDefective }) => (isDefective ? [C.format(value)] : [])));
  if (values.size > 0)
    warn(
      `These eigenvalues are defective, or within rounding of it: ${[...values].join(", ")}. Each is repeated with only one mode, ` +
        "which has half the usual digits at most, and the least change in the problem splits it.",
    );
}
