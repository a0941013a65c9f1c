// The FFT of real lines, by a complex FFT of half their length.
//
// A real tile of even length, read as complex, is z_j = x_2j + i x_2j+1. Its half-length transform Z
// gives X_k = E + wO and X_(h-k) = conj(E - wO), where w = exp(-2πik/n), 2E = Z_k + conj Z_(h-k) and
// 2iO = Z_k - conj Z_(h-k). An odd length is transformed as complex, with zero imaginary parts.
import { fft, stockham } from "./fft";
import { Job } from "./job";
import {
  add,
  both,
  conjugate,
  firstLanes,
  mul,
  PAIR,
  secondLanes,
  sub,
  timesComplex,
  timesI,
  zero,
} from "./lanes";
import { ENTRY, loadIm, loadRe, put } from "./tile";

/** Bytes from one real value to the next in a tile. */
export function slot(job: Job): usize {
  return job.points % 2 === 0 ? PAIR : ENTRY;
}

/** Whether a pair's values lie as they would in a tile, so that the FFT can read or write them in place. */
export function liesAsTile(job: Job, lane: usize): bool {
  return (
    lane === 8 &&
    job.values.step === PAIR &&
    job.points % 2 === 0 &&
    job.points > 2 &&
    job.plan.convolution === 0
  );
}

/** From real values to X_k/n for k ≤ n/2. They are in the job's tile, or else lie as one at `from`. */
export function realToSpectrum(job: Job, from: usize = 0): usize {
  const n = job.points;
  if (n % 2 === 1) {
    const factor = f64x2.splat(1 / f64(n));
    for (let at = job.tile; at < job.tile + n * ENTRY; at += ENTRY) put(at, mul(factor, loadRe(at)), zero());
    return fft(job.plan, job.tile, job.spare);
  }
  const z =
    from === 0 ? fft(job.plan, job.tile, job.spare) : stockham(job.plan, from, job.tile, job.spare, 0);
  const factor = f64x2.splat(0.5 / f64(n));
  let high = z + (n / 2) * ENTRY;
  put(high, loadRe(z), loadIm(z));
  for (let low = z, w = job.turns; low <= high; low += ENTRY, high -= ENTRY, w += 4 * PAIR) {
    const ar = mul(factor, loadRe(low)),
      ai = mul(factor, loadIm(low));
    const br = mul(factor, loadRe(high)),
      bi = mul(factor, loadIm(high));
    const er = add(ar, br),
      ei = sub(ai, bi),
      or = add(ai, bi),
      oi = sub(br, ar);
    const c = both(w),
      s = both(w + 8);
    const tr = sub(mul(or, c), mul(oi, s)),
      ti = add(mul(or, s), mul(oi, c));
    put(low, add(er, tr), add(ei, ti));
    put(high, sub(er, tr), sub(ti, ei));
  }
  return z;
}

/**
 * From c_k for k < filled in the tile to the real values Σ c_k exp(2πijk/n), with c_-k = conj c_k. They are
 * left in one of the job's tiles, or else at `to`.
 */
export function spectrumToReal(job: Job, filled: usize, to: usize = 0): usize {
  const n = job.points,
    z = job.tile;
  for (let k = filled; k <= n / 2; k++) put(z + k * ENTRY, zero(), zero());
  v128.store(z, zero(), PAIR);
  if (n % 2 === 1) {
    for (let low = z + ENTRY, high = z + (n - 1) * ENTRY; low < high; low += ENTRY, high -= ENTRY) {
      put(high, loadRe(low), loadIm(low));
      put(low, loadRe(low), f64x2.neg(loadIm(low)));
    }
    return fft(job.plan, z, job.spare);
  }
  let high = z + (n / 2) * ENTRY;
  v128.store(high, zero(), PAIR);
  for (let low = z, w = job.turns; low <= high; low += ENTRY, high -= ENTRY, w += 4 * PAIR) {
    const ar = loadRe(low),
      ai = loadIm(low),
      br = loadRe(high),
      bi = loadIm(high);
    const er = add(ar, br),
      ei = sub(ai, bi),
      dr = sub(ar, br),
      di = add(ai, bi);
    const c = both(w),
      s = both(w + 8);
    const or = add(mul(dr, c), mul(di, s)),
      oi = sub(mul(di, c), mul(dr, s));
    // Z_k and Z_(h-k) change places, which makes the forward transform an inverse one.
    put(high, sub(er, oi), add(ei, or));
    put(low, add(er, oi), sub(or, ei));
  }
  return to === 0 ? fft(job.plan, z, job.spare) : stockham(job.plan, z, z, job.spare, to);
}

// A line without a partner fills the lanes with its even and odd values. Their coefficients E and O give
// 2c_k = E + wO and 2c_(h-k) = conj(E - wO). The line's values are contiguous, and its coefficients interleaved.

export function loneForward(job: Job, v: usize, c: usize): void {
  const h = job.points / 2,
    modes = job.modes,
    step = job.coefficients.step,
    half = f64x2.splat(0.5);
  let z = realToSpectrum(job.halves, v);
  for (let k: usize = 0, w = job.turns; k <= h / 2 && k < modes; k++, w += 4 * PAIR, z += ENTRY) {
    const re = mul(half, loadRe(z)),
      im = mul(half, loadIm(z));
    const even = firstLanes(re, im),
      odd = timesComplex(w, secondLanes(re, im));
    v128.store(c + k * step, add(even, odd));
    if (h - k < modes) v128.store(c + (h - k) * step, conjugate(sub(even, odd)));
  }
}

export function loneBackward(job: Job, v: usize, c: usize): void {
  const h = job.points / 2,
    modes = job.modes,
    step = job.coefficients.step;
  const filled = min(modes, h / 2 + 1);
  for (let k: usize = 0, w = job.turns, z = job.halves.tile; k < filled; k++, w += 4 * PAIR, z += ENTRY) {
    const low = v128.load(c + k * step),
      high = h - k < modes ? conjugate(v128.load(c + (h - k) * step)) : zero();
    const even = add(low, high),
      turned = sub(low, high);
    const odd = sub(mul(both(w), turned), mul(both(w + 8), timesI(turned)));
    put(z, firstLanes(even, odd), secondLanes(even, odd));
  }
  spectrumToReal(job.halves, filled, v);
}
