import fc from "fast-check";
import { addScaled, columnCount, identity, multiplyAdjoint, norm } from "../../src/linalg/dense/matrix.js";
import { noise } from "../support/arbitraries.js";

/** A repeatable array with entries of size about 1. */
export function randomArray(shape, isComplex, seed = 1) {
  const size = shape.reduce((a, b) => a * b, 1);
  const stream = noise(2 * size + 3, seed).subarray(3);
  return { shape, re: stream.slice(0, size), im: isComplex ? stream.slice(size) : null };
}

export const matrixOf = (rows) => ({
  shape: [rows.length, rows[0].length],
  re: Float64Array.from(rows.flat()),
  im: null,
});

export const seeds = fc.integer({ min: 1, max: 1e9 });
export const sizes = fc.integer({ min: 1, max: 14 });

export const gap = (a, b) => norm(addScaled(a, -1, b));

/** How far the columns are from orthonormal. */
export const skewness = (q) => gap(multiplyAdjoint(q, q), identity(columnCount(q)));
