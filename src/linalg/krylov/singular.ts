/** The largest singular values of a linear map, and their vectors. */
import { sliceAlong } from "../../core/axes.js";
import * as C from "../../core/complex.js";
import { EPSILON } from "../../core/limits.js";
import { reshape, vector, zeros } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { normals, randomStream } from "../../core/random.js";
import {
  addScaled,
  columnsOf,
  joinColumns,
  multiply,
  norm,
  realIfPossible,
  scaleColumns,
} from "../dense/matrix.js";
import { qr } from "../dense/qr.js";
import { read, write } from "../dense/runs.js";
import { svd } from "../dense/svd.js";
import type { Svd } from "../dense/svd.js";
import { Basis } from "./basis.js";
import type { MapWithAdjoint } from "./basis.js";
import { basisSize, converge, DEFAULT_TOLERANCE, failToConverge } from "./restarts.js";
import type { KrylovOptions } from "./restarts.js";

const leading = ({ u, values, v }: Svd, count: number): Svd => ({
  u: sliceAlong(u, 1, 0, count),
  values: values.slice(0, count),
  v: sliceAlong(v, 1, 0, count),
});

/** By Golub-Kahan-Lanczos bidiagonalisation with thick restarts (Baglama and Reichel 2005). */
export function lanczosSvd(map: MapWithAdjoint, options: KrylovOptions): Svd {
  const { rows, columns, apply, applyAdjoint } = map;
  if (rows < columns) {
    const { u, values, v } = lanczosSvd(
      { rows: columns, columns: rows, apply: applyAdjoint, applyAdjoint: apply },
      options,
    );
    return { u: v, values, v: u };
  }
  const { tolerance = DEFAULT_TOLERANCE } = options;
  const [count, m, stream] = [
    Math.min(options.count, columns),
    basisSize(options, columns),
    randomStream(options.seed),
  ];
  const [left, right] = [new Basis(rows, m, stream), new Basis(columns, m + 1, stream)];
  right.extendAtRandom();

  // A V = U B and Aᴴ U = V Bᴴ + β v eᵀ, where e is the last axis.
  let b = zeros([m, m], true);
  let small: Svd = { u: b, values: b.re, v: b };
  const advance = (): { ranks: number[]; converged: number } => {
    let beta = 0;
    for (let j = left.vectors.length; j < m; j++) {
      left.extend(apply(right.vectors[j])).forEach((entry, i) => write(b, i * m + j, entry));
      beta = right.extend(applyAdjoint(left.vectors[j]))[j + 1].re;
    }
    small = svd(realIfPossible(b));
    const { u, values } = small;
    const open = values.findIndex(
      (value, k) => beta * C.abs(read(u, (m - 1) * m + k)) > Math.max(tolerance * value, EPSILON * values[0]),
    );
    return { ranks: Array.from(values, (value) => -value), converged: open < 0 ? m : open };
  };
  const restart = (kept: number, afresh: boolean): void => {
    const { u, values, v } = leading(small, kept);
    left.vectors = left.combine(u);
    right.vectors = [...right.combine(v), ...(afresh ? [] : [right.vectors[m]])];
    if (afresh) right.extendAtRandom();
    b = zeros([m, m], true);
    values.forEach((value, k) => (b.re[k * m + k] = value));
  };

  const found = converge({ advance, restart }, { ...options, count }, columns);
  if (found < count) failToConverge("The Lanczos SVD", found, count);
  const { u, values, v } = leading(small, count);
  return { u: joinColumns(left.combine(u)), values, v: joinColumns(right.combine(v)) };
}

/**
 * By subspace iteration from a random block of `size` vectors (Halko, Martinsson and Tropp 2011). It is quick when the
 * values decay. Each restart is one power iteration, and residuals are relative to the largest value.
 */
export function randomisedSvd(map: MapWithAdjoint, options: KrylovOptions): Svd {
  const { tolerance = DEFAULT_TOLERANCE, maxRestarts = 200 } = options;
  const n = Math.min(map.rows, map.columns);
  const [count, m] = [Math.min(options.count, n), basisSize(options, n)];
  const onBlock = (f: (x: NdArray) => NdArray, x: NdArray): NdArray =>
    joinColumns(columnsOf(x).map((column) => f(column)));
  const sketch = reshape(vector(normals(randomStream(options.seed), map.columns * m)), [map.columns, m]);
  let image = onBlock(map.apply, sketch);
  for (let restarts = 0; ; restarts++) {
    // Aᴴ Q = V Σ Wᴴ makes Aᴴ U = V Σ exact for U = Q W, so only A V - U Σ is left to check.
    const { q } = qr(image);
    const { u: v, values, v: w } = svd(onBlock(map.applyAdjoint, q));
    const u = multiply(q, w);
    image = onBlock(map.apply, v);
    const residuals = columnsOf(addScaled(image, -1, scaleColumns(u, values))).map(norm);
    const open = residuals.slice(0, count).findIndex((residual) => residual > tolerance * values[0]);
    if (open < 0) return leading({ u, values, v }, count);
    if (restarts >= maxRestarts) failToConverge("The randomised SVD", open, count);
  }
}
