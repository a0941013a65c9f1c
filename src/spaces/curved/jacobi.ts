/** The polynomials p_n that are orthonormal for the weight (1 - t)^a t^b on [0, 1], and the ladders between them. */
import { diagonal, product, times, transposed } from "../../linalg/sparse/triplets.js";
import type { Triplets } from "../../linalg/sparse/triplets.js";
import { gaussJacobi } from "../../transforms/gauss.js";
import type { GaussRule } from "../../transforms/gauss.js";

/** Values below this add nothing to a sum, and as denormals they would slow it. */
const NEGLIGIBLE = 1e-60;

/** p_n^(a,b) = same(n) p_n^(a,b+1) + below(n) p_(n-1)^(a,b+1) (DLMF 18.9.5). */
const same = (a: number, b: number, n: number): number =>
  Math.sqrt(((n + b + 1) * (n + a + b + 1)) / ((2 * n + a + b + 1) * (2 * n + a + b + 2)));
const below = (a: number, b: number, n: number): number =>
  n === 0 ? 0 : Math.sqrt((n * (n + a)) / ((2 * n + a + b) * (2 * n + a + b + 1)));

/** The identity, into (a, b + 1). Its transpose is multiplication by t, on the way back. */
export const raiseB = (a: number, b: number, size: number): Triplets => [
  ...diagonal(size, 0, (n) => same(a, b, n)),
  ...diagonal(size, 1, (n) => below(a, b, n)),
];

/** The identity, into (a + 1, b). */
export const raiseA = (a: number, b: number, size: number): Triplets =>
  raiseB(b, a, size).flatMap((entry) => times(entry.row === entry.column ? 1 : -1, [entry]));

export const timesT = (a: number, b: number, size: number): Triplets =>
  product(transposed(raiseB(a, b, size)), raiseB(a, b, size));

/** d/dt, into (a + 1, b + 1). */
export const derivative = (a: number, b: number, size: number): Triplets =>
  diagonal(size, 1, (n) => Math.sqrt(n * (n + a + b + 1)), 1);

/** b + t d/dt, into (a + 1, b - 1). */
export const eulerDerivative = (a: number, b: number, size: number): Triplets =>
  diagonal(size, 0, (n) => Math.sqrt((n + b) * (n + a + 1)), 1);

/** The table of envelope[j] p_n(t[j]), with a row for each n. The parameter a is whole. */
export function jacobiTable(
  a: number,
  b: number,
  size: number,
  t: Float64Array,
  envelope: Float64Array,
): Float64Array {
  const count = t.length;
  const table = new Float64Array(size * count);
  let first = Math.sqrt(b + 1);
  for (let i = 1; i <= a; i++) first *= Math.sqrt((b + 1 + i) / i);
  if (size > 0) table.set(envelope.map((value) => first * value));
  for (let n = 0, back = 0; n + 1 < size; n++) {
    const centre = same(a, b, n) ** 2 + below(a, b, n) ** 2;
    const forward = same(a, b, n) * below(a, b, n + 1);
    for (let j = 0, at = n * count; j < count; j++, at++)
      table[at + count] = ((t[j] - centre) * table[at] - (n > 0 ? back * table[at - count] : 0)) / forward;
    back = forward;
  }
  for (let at = 0; at < table.length; at++) if (Math.abs(table[at]) < NEGLIGIBLE) table[at] = 0;
  return table;
}

/** Gauss's rule for the weight t^b on [0, 1]. */
export function unitRule(count: number, b: number): GaussRule {
  const { nodes, weights } = gaussJacobi(count, b, 0);
  return { nodes: nodes.map((x) => (1 + x) / 2), weights: weights.map((w) => w / 2 ** (b + 1)) };
}
