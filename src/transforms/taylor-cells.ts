/**
 * A trigonometric polynomial as short Taylor series on equal cells.
 *
 * A series of degree n has |f^(p)| ≤ n^p max|f| (Bernstein), so on a cell of half-width π/2n its Taylor
 * terms fall like (π/2)^p/p!. About twenty FFTs thus give a form that costs O(1) to use anywhere.
 * A Chebyshev series is such a polynomial in θ = acos x.
 */
import { EPSILON } from "../core/limits.js";
import { zeros } from "../core/ndarray.js";
import type { NdArray } from "../core/ndarray.js";
import { toValues } from "./arrays.js";
import { fastLength } from "./plans.js";

export interface TaylorCells {
  /** Cell j is centred on θ = 2hj, where h is the half-width. Both ends of the range are centres. */
  readonly count: number;
  readonly halfWidth: number;
  /** The last angle: π or 2π. */
  readonly range: number;
  readonly terms: number;
  /** Shape [count, terms]: f(2hj + hs) = Σ table[j, p] s^p for |s| ≤ 1. */
  readonly table: Float64Array;
}

/** The cells of Σ c_k exp(ikθ), given for k ≥ 0 with c_-k = conj c_k, over [0, π] or [0, 2π]. */
export function taylorCells(spectrum: NdArray, halfTurns: 1 | 2): TaylorCells {
  const modes = spectrum.re.length;
  const points = fastLength(Math.max(2 * modes, 16));
  const halfWidth = Math.PI / points;
  let terms = 2;
  for (let bound = 1; bound > EPSILON / 8; terms += 2)
    bound *= (modes * halfWidth) ** 2 / (terms * (terms - 1));
  const count = (halfTurns * points) / 2 + 1;
  const table = zeros([count, terms]).re;

  // Rows p and p + 1 of c_k (ikh)^p / p!, which share a pass through the FFT.
  const [re, im] = [new Float64Array(2 * modes), new Float64Array(2 * modes)];
  const advance = (from: number, to: number, p: number): void => {
    for (let k = 0; k < modes; k++) {
      const factor = (k * halfWidth) / p;
      re[to + k] = -factor * im[from + k];
      im[to + k] = factor * re[from + k];
    }
  };
  re.set(spectrum.re);
  if (spectrum.im) im.set(spectrum.im);
  for (let p = 0; p < terms; p += 2) {
    if (p > 0) advance(modes, 0, p);
    advance(0, modes, p + 1);
    const values = toValues("real", { shape: [2, modes], re, im }, 1, points).re;
    for (let j = 0; j < count; j++) {
      table[j * terms + p] = values[j % points];
      table[j * terms + p + 1] = values[points + (j % points)];
    }
  }
  return { count, halfWidth, range: halfTurns * Math.PI, terms, table };
}

/** The sums at angles within the range of the cells. */
export function sumCells({ halfWidth, terms, table }: TaylorCells, angles: Float64Array): Float64Array {
  const sums = new Float64Array(angles.length);
  for (let i = 0; i < angles.length; i++) {
    const position = angles[i] / halfWidth;
    const cell = Math.floor(position / 2 + 0.5);
    const s = position - 2 * cell;
    let [even, odd] = [0, 0];
    for (let first = cell * terms, at = first + terms - 2; at >= first; at -= 2) {
      even = even * (s * s) + table[at];
      odd = odd * (s * s) + table[at + 1];
    }
    sums[i] = even + s * odd;
  }
  return sums;
}

/** Whether building cells beats summing a series directly at some points. The costs, in nanoseconds, are empirical. */
export const cellsPayOff = (length: number, points: number): boolean =>
  0.25 * length * points > 250 * length + 50 * points;
