// The complex FFT of a tile. Only the forward transform X_k = Σ x_j exp(-2πijk/n) is here; callers
// reverse their input to go back.
import { PAIR } from "./lanes";
import { radix2, radix3, radix4, radix5, radix8 } from "./passes";
import { ENTRY, loadIm, loadRe, putTimes } from "./tile";

/** Tables for one length, laid out by src/transforms/plans.ts. */
@unmanaged
export class FftPlan {
  length: usize = 0;
  /** exp(-2πik/n) for k < n, if n = 2^a 3^b 5^c. */
  roots: usize = 0;
  /** Otherwise the plan of Bluestein's convolution, its chirp, and its transformed kernel. */
  convolution: usize = 0;
  chirp: usize = 0;
  kernel: usize = 0;
}

/**
 * Transforms the entries at `from` through the scratch tiles x and y, and returns where the result lies. That is
 * `to`, unless `to` is 0 or the length is 1. Powers of two go last, since only they skip the last pass's roots.
 */
export function stockham(plan: FftPlan, from: usize, x: usize, y: usize, to: usize): usize {
  for (let n = plan.length, run = ENTRY; n > 1;) {
    const radix: usize = n % 5 === 0 ? 5 : n % 3 === 0 ? 3 : n === 2 ? 2 : ctz(n) % 3 === 0 ? 8 : 4;
    n = radix === 5 ? n / 5 : radix === 3 ? n / 3 : n >> ctz(radix);
    const out = n === 1 && to !== 0 ? to : from === y ? x : y;
    if (radix === 8 && n === 1) radix8<bool>(from, out, n, run, plan.roots);
    else if (radix === 8) radix8<v128>(from, out, n, run, plan.roots);
    else if (radix === 4) radix4(from, out, n, run, plan.roots);
    else if (radix === 3) radix3(from, out, n, run, plan.roots);
    else if (radix === 5) radix5(from, out, n, run, plan.roots);
    else radix2(from, out, n, run, plan.roots);
    run *= radix;
    from = out;
  }
  return from;
}

/** Multiplies a tile by a table of complex numbers. */
function modulate(tile: usize, table: usize, length: usize): void {
  for (const end = tile + length * ENTRY; tile < end; tile += ENTRY, table += PAIR) {
    putTimes(tile, loadRe(tile), loadIm(tile), table);
  }
}

/** Bluestein's identity jk = (j² + k² - (k - j)²)/2 makes any length a convolution with a chirp. */
function bluestein(plan: FftPlan, x: usize, y: usize): usize {
  const inner = changetype<FftPlan>(plan.convolution);
  const n = plan.length,
    m = inner.length;
  modulate(x, plan.chirp, n);
  memory.fill(x + n * ENTRY, 0, (m - n) * ENTRY);
  const spectrum = stockham(inner, x, x, y, 0);
  modulate(spectrum, plan.kernel, m);
  const reversed = stockham(inner, spectrum, x, y, 0);
  const result = x + y - reversed;
  for (let k: usize = 0; k < n; k++) {
    const from = reversed + (k === 0 ? 0 : m - k) * ENTRY;
    putTimes(result + k * ENTRY, loadRe(from), loadIm(from), plan.chirp + k * PAIR);
  }
  return result;
}

/** Transforms the tile x, with y as scratch, and returns whichever of the two holds the result. */
export function fft(plan: FftPlan, x: usize, y: usize): usize {
  return plan.convolution === 0 ? stockham(plan, x, x, y, 0) : bluestein(plan, x, y);
}
