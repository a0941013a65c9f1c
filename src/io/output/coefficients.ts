/**
 * Coefficients in Dedalus's conventions, with θ = 2π(x - a)/L:
 * - real Fourier series interleave cos kθ and minus sin kθ, from k = 0;
 * - complex ones have exp(ikθ) for k = 0, ..., N/2, -N/2 + 1, ..., -1, with a zero at N/2;
 * - Chebyshev polynomials are orthonormal: T_0/√π and √(2/π) T_k.
 * Other bases keep their own coefficients.
 */
import { mapLines, sliceAlong } from "../../core/axes.js";
import { I } from "../../core/complex.js";
import { BINARY } from "../../core/elementary.js";
import { scaled, tabulate } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { apply } from "../../core/pointwise.js";
import type { AxisSpace } from "../../spaces/space.js";

/** Entry k of the result is Σ weight · entry `index`. */
type Row = (k: number) => readonly (readonly [index: number, weight: number])[];

/** A change of coefficients along an axis, as its real part and any imaginary part. */
interface Change {
  readonly re: Row;
  readonly im?: Row;
}

interface Convention {
  readonly toStored: Change;
  readonly fromStored: Change;
  readonly harmonic: (index: number) => number;
}

const chebyshevNorm = (k: number): number => Math.sqrt(k === 0 ? Math.PI : Math.PI / 2);

const CHEBYSHEV: Convention = {
  toStored: { re: (k) => [[k, chebyshevNorm(k)]] },
  fromStored: { re: (k) => [[k, 1 / chebyshevNorm(k)]] },
  harmonic: (k) => k,
};

// Ours are 1, sin θ, cos θ, ...: the cosines keep their places, and each sine moves two along.
const REAL_FOURIER: Convention = {
  toStored: { re: (k) => (k % 2 === 0 ? [[k, 1]] : [[k - 2, -1]]) },
  fromStored: { re: (k) => (k % 2 === 0 ? [[k, 1]] : [[k + 2, -1]]) },
  harmonic: (k) => k >> 1,
};

/** a cos kθ + b sin kθ = (a - ib)/2 exp(ikθ) + (a + ib)/2 exp(-ikθ). */
function complexFourier(n: number): Convention {
  const harmonic = (k: number): number => (2 * k > n ? k - n : k);
  const isKept = (m: number): boolean => 2 * m < n;
  const size = (k: number): number => Math.abs(harmonic(k));
  return {
    toStored: {
      re: (k) => (isKept(size(k)) ? [[2 * size(k), k === 0 ? 1 : 0.5]] : []),
      im: (k) => (isKept(size(k)) ? [[2 * size(k) - 1, -0.5 * Math.sign(harmonic(k))]] : []),
    },
    fromStored: {
      re: (k) =>
        k % 2 === 0
          ? [
              [k / 2, 1],
              [n - k / 2, 1],
            ]
          : [],
      im: (k) =>
        k % 2 === 1 && isKept((k + 1) / 2)
          ? [
              [(k + 1) / 2, 1],
              [n - (k + 1) / 2, -1],
            ]
          : [],
    },
    harmonic,
  };
}

function conventionOf({ family }: AxisSpace, length: number, isComplex: boolean): Convention | undefined {
  const fourier = isComplex ? complexFourier(length) : REAL_FOURIER;
  return new Map([
    ["Chebyshev", CHEBYSHEV],
    ["Fourier", fourier],
  ]).get(family);
}

/** Indices past either end count as zeros. */
function change({ re, im }: Change, c: NdArray, axis: number, length: number): NdArray {
  const part = (row: Row): NdArray => {
    const rows = Array.from({ length }, (_, k) => row(k));
    return mapLines(c, axis, length, (line, out) =>
      rows.forEach((terms, k) => terms.forEach(([index, weight]) => (out[k] += weight * (line[index] ?? 0)))),
    );
  };
  return im ? apply(BINARY.add, part(re), scaled(part(im), I)) : part(re);
}

export function toStored(space: AxisSpace, c: NdArray, axis: number, length: number): NdArray {
  const convention = conventionOf(space, length, c.im !== null);
  return convention ? change(convention.toStored, c, axis, length) : sliceAlong(c, axis, 0, length);
}

export function fromStored(space: AxisSpace, c: NdArray, axis: number): NdArray {
  const convention = conventionOf(space, c.shape[axis], c.im !== null);
  return convention ? change(convention.fromStored, c, axis, c.shape[axis]) : c;
}

/** The wavenumber of each stored Fourier coefficient, and the degree of any other. */
export function wavenumbers(space: AxisSpace, length: number, isComplex: boolean): Float64Array {
  const convention = conventionOf(space, length, isComplex);
  const unit = convention && space.domain.isPeriodic ? (2 * Math.PI) / space.domain.length : 1;
  return tabulate(length, (k) => unit * (convention?.harmonic(k) ?? k));
}
