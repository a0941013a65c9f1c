/** The complex Schur form, by the single-shift QR iteration (Golub and Van Loan, section 7.5). */
import * as C from "../../core/complex.js";
import type { Complex } from "../../core/complex.js";
import { fail } from "../../core/errors.js";
import { EPSILON } from "../../core/limits.js";
import { largest, scaled } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { accumulate, hessenberg } from "./householder.js";
import { adjoint, checkSquare, diagonalOf } from "./matrix.js";
import { read, rotateRuns, rotationOf, sizeAt, unitScale, workingCopy, write } from "./runs.js";
import type { Rotation } from "./runs.js";

/** A = Z T Zᴴ, with T upper triangular and Z unitary. */
export interface Schur {
  readonly t: NdArray;
  readonly z: NdArray;
}

/** Rotations of the neighbouring indices (k, k + 1), as the triples c, re, im at 3k. */
type Chain = Float64Array;

function link(chain: Chain, k: number, { c, re, im }: Rotation): void {
  chain[3 * k] = c;
  chain[3 * k + 1] = re;
  chain[3 * k + 2] = im;
}

/** Multiplies one complex row on the right by the adjoints of rotations `first` to `end` - 1 of a chain. */
function rotateAlongRow({ re, im }: NdArray, row: number, chain: Chain, first: number, end: number): void {
  if (!im || first >= end) return;
  let xr = re[row + first];
  let xi = im[row + first];
  for (let k = first; k < end; k++) {
    const c = chain[3 * k];
    const sr = chain[3 * k + 1];
    const si = chain[3 * k + 2];
    const yr = re[row + k + 1];
    const yi = im[row + k + 1];
    re[row + k] = c * xr + sr * yr + si * yi;
    im[row + k] = c * xi + sr * yi - si * yr;
    const next = c * yr - sr * xr + si * xi;
    xi = c * yi - sr * xi - si * xr;
    xr = next;
  }
  re[row + end] = xr;
  im[row + end] = xi;
}

/** The eigenvalue of the 2 by 2 block that ends at (k, k) which is nearer to that entry. */
function wilkinsonShift(h: NdArray, k: number): Complex {
  const n = h.shape[0];
  const [a, b, c, d] = [-n - 1, -n, -1, 0].map((offset) => read(h, k * n + k + offset));
  const [half, product] = [C.scale(C.sub(a, d), 0.5), C.mul(b, c)];
  const root = C.sqrt(C.add(C.mul(half, half), product));
  const far = half.re * root.re + half.im * root.im < 0 ? C.sub(half, root) : C.add(half, root);
  return C.isZero(far) ? d : C.sub(d, C.div(product, far));
}

/**
 * One implicit QR step on the block of rows `low` to `high`. Without Zᴴ, nothing outside the block is kept.
 * Rows above the bulge take their column rotations afterwards, all at once, so that every loop runs along a row.
 */
function sweep(
  h: NdArray,
  zh: NdArray | null,
  low: number,
  high: number,
  shift: Complex,
  chain: Chain,
): void {
  const n = h.shape[0];
  const [top, end] = zh ? [0, n] : [low, high + 1];
  for (let k = low; k < high; k++) {
    const from = Math.max(low, k - 1);
    const entry = read(h, k * n + from);
    const rotation = rotationOf(k === low ? C.sub(entry, shift) : entry, read(h, (k + 1) * n + from));
    link(chain, k, rotation);
    rotateRuns(end - from, rotation, h, k * n + from, (k + 1) * n + from);
    if (k > low) write(h, (k + 1) * n + from, C.ZERO);
    for (let i = k + 1; i <= Math.min(k + 2, high); i++) rotateAlongRow(h, i * n, chain, k, k + 1);
    if (zh) rotateRuns(n, rotation, zh, k * n, (k + 1) * n);
  }
  for (let i = top; i < high; i++) rotateAlongRow(h, i * n, chain, Math.max(i, low), high);
}

/** The first row of the unreduced block that ends at row `high`. */
function blockStart(h: NdArray, high: number): number {
  const n = h.shape[0];
  for (let k = high; k > 0; k--) {
    const at = k * n + k;
    const neighbours = sizeAt(h, at) + sizeAt(h, at - n - 1) || sizeAt(h, at - n);
    if (sizeAt(h, at - 1) <= Math.max(EPSILON * neighbours, 1e-150)) {
      write(h, at - 1, C.ZERO);
      return k;
    }
  }
  return 0;
}

/** Makes a Hessenberg matrix of size about 1 triangular, in place. */
function iterate(h: NdArray, zh: NdArray | null): void {
  const n = h.shape[0];
  const chain = new Float64Array(3 * n);
  for (let high = n - 1, steps = 0; high > 0;) {
    const low = blockStart(h, high);
    if (low === high) {
      [high, steps] = [high - 1, 0];
      continue;
    }
    if (++steps > 300 + 10 * n) fail("no-convergence", "The QR iteration for eigenvalues did not converge.");
    // An arbitrary shift now and then breaks the cycles that symmetric spectra can set up.
    const corner = high * n + high;
    const shift =
      steps % 10 === 0
        ? C.add(read(h, corner), C.polar(sizeAt(h, corner - 1), steps))
        : wilkinsonShift(h, high);
    sweep(h, zh, low, high, shift, chain);
  }
}

/** The Schur form of a square matrix, which is complex even if the matrix is real. */
export function schur(a: NdArray): Schur {
  const [n, scale] = [checkSquare(a), unitScale(largest(a))];
  const { h, reflectors } = hessenberg(scaled(a, scale));
  const [t, zh] = [h, adjoint(accumulate(reflectors, n, n))].map((m) => workingCopy(m, true));
  iterate(t, zh);
  return { t: scaled(t, 1 / scale), z: adjoint(zh) };
}

/** The diagonal of the Schur form, in a third of the time. */
export function schurValues(a: NdArray): Complex[] {
  checkSquare(a);
  const scale = unitScale(largest(a));
  const t = workingCopy(hessenberg(scaled(a, scale)).h, true);
  iterate(t, null);
  return diagonalOf(t).map((value) => C.scale(value, 1 / scale));
}

/** The Schur form of the same matrix with its eigenvalues in increasing order of a key. */
export function sortSchur(form: Schur, key: (value: Complex) => number): Schur {
  const [t, zh] = [workingCopy(form.t), adjoint(form.z)];
  const n = t.shape[0];
  const [keys, chain] = [diagonalOf(t).map((value) => key(value)), new Float64Array(3 * n)];
  for (let next = 1; next < n; next++) {
    for (let k = next - 1; k >= 0 && keys[k] > keys[k + 1]; k--) {
      // The rotation takes the 2 by 2 block's second eigenvector to the first axis.
      const at = k * n + k;
      const rotation = rotationOf(read(t, at + 1), C.sub(read(t, at + n + 1), read(t, at)));
      link(chain, k, rotation);
      rotateRuns(n - k, rotation, t, at, at + n);
      rotateRuns(n, rotation, zh, k * n, (k + 1) * n);
      for (let i = 0; i <= k + 1; i++) rotateAlongRow(t, i * n, chain, k, k + 1);
      write(t, at + n, C.ZERO);
      [keys[k], keys[k + 1]] = [keys[k + 1], keys[k]];
    }
  }
  return { t, z: adjoint(zh) };
}
