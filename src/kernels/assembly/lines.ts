// Batched transforms between values and coefficients. Lines go through a tile two at a time, one in
// each lane, so the work stays in the first-level cache and no line's rounding reaches another.
import { ENTRY, fft, FftPlan, loadIm, loadRe, put } from "./fft";
import { add, both, loadLanes, mul, PAIR, storeLanes, sub, zero } from "./lanes";

/** Where a batch of lines lies, as distances in bytes. */
@unmanaged
class Layout {
  /** From one entry of a line to the next. */
  step: usize = 0;
  /** From the first line of a pair to the second. */
  lane: usize = 0;
  /** From one pair to the next. */
  pair: usize = 0;
  /** From a real part to its imaginary part. */
  imaginary: usize = 0;
}

/** One prepared transform, laid out by src/transforms/lines.ts. */
@unmanaged
export class Job {
  points: usize = 0;
  /** Coefficients kept on the way forward; the others count as zero on the way back. */
  modes: usize = 0;
  /** Of length n/2 for real lines of even length n, and n otherwise. */
  plan: FftPlan = changetype<FftPlan>(0);
  /** exp(-iπk/2n) for k ≤ n, for real lines. */
  turns: usize = 0;
  tile: usize = 0;
  spare: usize = 0;
  values: Layout = changetype<Layout>(0);
  coefficients: Layout = changetype<Layout>(0);
}

// A real tile of even length, read as complex, is z_j = x_2j + i x_2j+1. Its half-length transform Z
// gives X_k = E + wO and X_(h-k) = conj(E - wO), where w = exp(-2πik/n), 2E = Z_k + conj Z_(h-k) and
// 2iO = Z_k - conj Z_(h-k). An odd length is transformed as complex, with zero imaginary parts.

/** Bytes from one real value to the next in a tile. */
function slot(job: Job): usize {
  return job.points % 2 === 0 ? PAIR : ENTRY;
}

/** From real values in the tile to X_k/n for k ≤ n/2. */
function realToSpectrum(job: Job): usize {
  const n = job.points;
  if (n % 2 === 1) {
    const factor = f64x2.splat(1 / f64(n));
    for (let at = job.tile; at < job.tile + n * ENTRY; at += ENTRY) put(at, mul(factor, loadRe(at)), zero());
    return fft(job.plan, job.tile, job.spare);
  }
  const z = fft(job.plan, job.tile, job.spare);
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

/** From c_k for k < filled in the tile to the real values Σ c_k exp(2πijk/n), with c_-k = conj c_k. */
function spectrumToReal(job: Job, filled: usize): usize {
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
  return fft(job.plan, z, job.spare);
}

function gather(tile: usize, tileStep: usize, line: usize, step: usize, lane: usize, count: usize): void {
  for (; count > 0; count--, tile += tileStep, line += step) v128.store(tile, loadLanes(line, lane));
}

function scatter(tile: usize, tileStep: usize, line: usize, step: usize, lane: usize, count: usize): void {
  for (; count > 0; count--, tile += tileStep, line += step) storeLanes(line, lane, v128.load(tile));
}

function gatherComplex(
  tile: usize,
  tileStep: usize,
  line: usize,
  from: Layout,
  lane: usize,
  count: usize,
): void {
  const step = from.step,
    imaginary = from.imaginary;
  for (; count > 0; count--, tile += tileStep, line += step) {
    put(tile, loadLanes(line, lane), loadLanes(line + imaginary, lane));
  }
}

function scatterComplex(tile: usize, line: usize, to: Layout, lane: usize, count: usize, scale: f64): void {
  const step = to.step,
    imaginary = to.imaginary,
    factor = f64x2.splat(scale);
  for (; count > 0; count--, tile += ENTRY, line += step) {
    storeLanes(line, lane, mul(factor, loadRe(tile)));
    storeLanes(line + imaginary, lane, mul(factor, loadIm(tile)));
  }
}

// Each function below moves one pair of lines; v and c are the addresses of its values and coefficients.

function realForward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  gather(job.tile, slot(job), v, job.values.step, vLane, job.points);
  scatterComplex(realToSpectrum(job), c, job.coefficients, cLane, job.modes, 1);
}

function realBackward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  gatherComplex(job.tile, ENTRY, c, job.coefficients, cLane, job.modes);
  scatter(spectrumToReal(job, job.modes), slot(job), v, job.values.step, vLane, job.points);
}

// Complex coefficients run through the wavenumbers 0, 1, 2, ..., -2, -1.

function complexForward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const n = job.points,
    negative = job.modes / 2,
    others = job.modes - negative,
    to = job.coefficients;
  gatherComplex(job.tile, ENTRY, v, job.values, vLane, n);
  const z = fft(job.plan, job.tile, job.spare);
  scatterComplex(z, c, to, cLane, others, 1 / f64(n));
  scatterComplex(z + (n - negative) * ENTRY, c + others * to.step, to, cLane, negative, 1 / f64(n));
}

function complexBackward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const n = job.points,
    negative = job.modes / 2,
    others = job.modes - negative,
    from = job.coefficients;
  const z = job.tile;
  // Wavenumber k goes to entry -k mod n.
  gatherComplex(z, ENTRY, c, from, cLane, 1);
  gatherComplex(z + (n - 1) * ENTRY, -ENTRY, c + from.step, from, cLane, others - 1);
  gatherComplex(z + negative * ENTRY, -ENTRY, c + others * from.step, from, cLane, negative);
  for (let k = negative + 1; k <= n - others; k++) put(z + k * ENTRY, zero(), zero());
  scatterComplex(fft(job.plan, z, job.spare), v, job.values, vLane, n, 1);
}

// The cosine transform x_j = Σ c_k cos(k(2j + 1)π/2n), by Makhoul's reordering: with the even entries
// ascending and then the odd ones descending, c_k - i c_(n-k) = 2 exp(-iπk/2n) X_k/n.

function gatherFolded(job: Job, v: usize, vLane: usize): void {
  const n = job.points,
    gap = slot(job),
    step = job.values.step;
  gather(job.tile, gap, v, 2 * step, vLane, n - n / 2);
  gather(job.tile + (n - 1) * gap, -gap, v + step, 2 * step, vLane, n / 2);
}

function scatterFolded(job: Job, tile: usize, v: usize, vLane: usize): void {
  const n = job.points,
    gap = slot(job),
    step = job.values.step;
  scatter(tile, gap, v, 2 * step, vLane, n - n / 2);
  scatter(tile + (n - 1) * gap, -gap, v + step, 2 * step, vLane, n / 2);
}

function cosineForward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const n = job.points,
    modes = job.modes,
    step = job.coefficients.step;
  gatherFolded(job, v, vLane);
  let z = realToSpectrum(job);
  storeLanes(c, cLane, loadRe(z));
  for (let k: usize = 1, w = job.turns + PAIR; k <= n / 2 && k < modes; k++, w += PAIR) {
    z += ENTRY;
    const re = add(loadRe(z), loadRe(z)),
      im = add(loadIm(z), loadIm(z)),
      cos = both(w),
      sin = both(w + 8);
    if (n - k < modes) storeLanes(c + (n - k) * step, cLane, f64x2.neg(add(mul(re, sin), mul(im, cos))));
    storeLanes(c + k * step, cLane, sub(mul(re, cos), mul(im, sin)));
  }
}

function cosineBackward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const n = job.points,
    modes = job.modes,
    step = job.coefficients.step;
  const filled = min(modes, n / 2 + 1),
    plus = f64x2.splat(0.5),
    minus = f64x2.splat(-0.5);
  put(job.tile, loadLanes(c, cLane), zero());
  for (let k: usize = 1, w = job.turns + PAIR, z = job.tile + ENTRY; k < filled; k++, w += PAIR, z += ENTRY) {
    const re = mul(plus, loadLanes(c + k * step, cLane)),
      cos = both(w),
      sin = both(w + 8);
    const im = n - k < modes ? mul(minus, loadLanes(c + (n - k) * step, cLane)) : zero();
    put(z, add(mul(re, cos), mul(im, sin)), sub(mul(im, cos), mul(re, sin)));
  }
  scatterFolded(job, spectrumToReal(job, filled), v, vLane);
}

// Sines are cosines in reverse, as sin kθ_j = (-1)^j cos (n - k)θ_j on these points. So c_k and c_(n-k) change
// places in the formulas above, and the values of odd j, which fill the second half of a tile, change sign.

function negateOddValues(job: Job, tile: usize): void {
  const n = job.points,
    gap = slot(job);
  for (let at = tile + (n - n / 2) * gap; at < tile + n * gap; at += gap)
    v128.store(at, f64x2.neg(v128.load(at)));
}

function sineForward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const n = job.points,
    modes = job.modes,
    step = job.coefficients.step;
  gatherFolded(job, v, vLane);
  negateOddValues(job, job.tile);
  let z = realToSpectrum(job);
  storeLanes(c, cLane, zero());
  for (let k: usize = 1, w = job.turns + PAIR; k <= n / 2 && k < modes; k++, w += PAIR) {
    z += ENTRY;
    const re = add(loadRe(z), loadRe(z)),
      im = add(loadIm(z), loadIm(z));
    storeLanes(c + k * step, cLane, f64x2.neg(add(mul(re, both(w + 8)), mul(im, both(w)))));
    if (n - k < modes) storeLanes(c + (n - k) * step, cLane, sub(mul(re, both(w)), mul(im, both(w + 8))));
  }
}

function sineBackward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const n = job.points,
    modes = job.modes,
    step = job.coefficients.step;
  const filled = min(modes, n / 2 + 1);
  put(job.tile, zero(), zero());
  for (let k: usize = 1, w = job.turns + PAIR, z = job.tile + ENTRY; k < filled; k++, w += PAIR, z += ENTRY) {
    const re = n - k < modes ? mul(f64x2.splat(0.5), loadLanes(c + (n - k) * step, cLane)) : zero(),
      im = mul(f64x2.splat(-0.5), loadLanes(c + k * step, cLane));
    put(z, add(mul(re, both(w)), mul(im, both(w + 8))), sub(mul(im, both(w)), mul(re, both(w + 8))));
  }
  const x = spectrumToReal(job, filled);
  negateOddValues(job, x);
  scatterFolded(job, x, v, vLane);
}

/**
 * Runs a job over `count` lines. `operation` is twice the kind (real, complex, cosine, sine), plus one to
 * go backward. A last line without a partner fills both lanes.
 */
export function transformLines(job: Job, operation: i32, v: usize, c: usize, count: i32): void {
  for (; count > 0; count -= 2, v += job.values.pair, c += job.coefficients.pair) {
    const vLane = count > 1 ? job.values.lane : 0,
      cLane = count > 1 ? job.coefficients.lane : 0;
    if (operation === 0) realForward(job, v, vLane, c, cLane);
    else if (operation === 1) realBackward(job, v, vLane, c, cLane);
    else if (operation === 2) complexForward(job, v, vLane, c, cLane);
    else if (operation === 3) complexBackward(job, v, vLane, c, cLane);
    else if (operation === 4) cosineForward(job, v, vLane, c, cLane);
    else if (operation === 5) cosineBackward(job, v, vLane, c, cLane);
    else if (operation === 6) sineForward(job, v, vLane, c, cLane);
    else sineBackward(job, v, vLane, c, cLane);
  }
}
