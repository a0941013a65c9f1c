/** A few eigenvalues of a linear map, by Arnoldi's method with Krylov-Schur restarts (Stewart 2001). */
import { resize, sliceAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { EPSILON } from "../../core/limits.js";
import { largest, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { randomStream } from "../../core/random.js";
import { normalisingFactors, triangularEigenvectors } from "../dense/eigen.js";
import { diagonalOf, joinColumns, multiply, scaleColumns } from "../dense/matrix.js";
import { read, workingCopy, write } from "../dense/runs.js";
import { schur, sortSchur } from "../dense/schur.js";
import type { Schur } from "../dense/schur.js";
import { Basis } from "./basis.js";
import type { LinearMap } from "./basis.js";
import { basisSize, converge, DEFAULT_TOLERANCE, failToConverge } from "./restarts.js";
import type { KrylovOptions } from "./restarts.js";

export interface ArnoldiOptions extends KrylovOptions {
  /** The values with the least key are wanted. By default they are the largest in modulus. */
  readonly key?: (value: Complex) => number;
  /** The first vector. By default it is random. */
  readonly start?: NdArray;
  /** Return the leading pairs that have converged, rather than fail, if the restarts run out. */
  readonly partial?: boolean;
}

export interface RitzPairs {
  /** In increasing order of the key. */
  readonly values: Complex[];
  /** Columns of length 1, each with its largest entry real and positive. */
  readonly vectors: NdArray;
}

/** Eigenpairs of a square map: `count` of them, or all if there are fewer. */
export function arnoldi(map: LinearMap, options: ArnoldiOptions): RitzPairs {
  const { key = (value: Complex) => -C.abs(value), tolerance = DEFAULT_TOLERANCE } = options;
  const [n, count] = [map.columns, Math.min(options.count, map.columns)];
  const m = basisSize(options, n);
  const basis = new Basis(n, m + 1, randomStream(options.seed));
  basis.extend(options.start ?? zeros([n]));

  // A V = V H + v bᵀ, where b is the last row of h, and H = Z T Zᴴ.
  let h = zeros([m + 1, m], true);
  let form: Schur = { t: h, z: h };
  let coupling = h;
  const advance = (): { ranks: number[]; converged: number } => {
    for (let j = basis.vectors.length - 1; j < m; j++) {
      basis.extend(map.apply(basis.vectors[j])).forEach((entry, i) => write(h, i * m + j, entry));
    }
    form = sortSchur(schur(sliceAlong(h, 0, 0, m)), key);
    coupling = multiply(sliceAlong(h, 0, m, 1), form.z);
    const [values, noise] = [diagonalOf(form.t), EPSILON * largest(form.t)];
    const open = values.findIndex(
      (value, k) => C.abs(read(coupling, k)) > Math.max(tolerance * C.abs(value), noise),
    );
    return { ranks: values.map((value) => key(value)), converged: open < 0 ? m : open };
  };
  const restart = (kept: number, afresh: boolean): void => {
    basis.vectors = [...basis.combine(sliceAlong(form.z, 1, 0, kept)), ...(afresh ? [] : [basis.vectors[m]])];
    h = workingCopy(resize(resize(form.t, [kept, kept]), [m + 1, m]));
    if (afresh) basis.extendAtRandom();
    else for (let k = 0; k < kept; k++) write(h, kept * m + k, read(coupling, k));
  };

  const found = converge({ advance, restart }, { ...options, count }, n);
  if (found < count && !options.partial) failToConverge("Arnoldi's method", found, count);
  if (found === 0) return { values: [], vectors: zeros([n, 0], true) };
  const t = resize(form.t, [found, found]);
  const vectors = joinColumns(
    basis.combine(multiply(sliceAlong(form.z, 1, 0, found), triangularEigenvectors(t))),
  );
  return { values: diagonalOf(t), vectors: scaleColumns(vectors, normalisingFactors(vectors)) };
}
