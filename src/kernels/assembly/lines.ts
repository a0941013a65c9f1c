// Batched transforms between values and coefficients. Lines go through a tile two at a time, one in
// each lane, so the work stays in the first-level cache and no line's rounding reaches another.
import { fft } from "./fft";
import { gather, gatherComplex, Job, Layout, scatter, scatterComplex } from "./job";
import { add, both, firstLanes, loadLanes, mul, PAIR, secondLanes, storeLanes, sub, zero } from "./lanes";
import { liesAsTile, loneBackward, loneForward, realToSpectrum, slot, spectrumToReal } from "./real";
import { ENTRY, loadIm, loadRe, put } from "./tile";

// Each function below moves one pair of lines; v and c are the addresses of its values and coefficients.

function realForward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  const isInPlace = liesAsTile(job, vLane);
  if (!isInPlace) gather(job.tile, slot(job), v, job.values.step, vLane, job.points);
  scatterComplex(realToSpectrum(job, isInPlace ? v : 0), c, job.coefficients, cLane, job.modes, 1);
}

function realBackward(job: Job, v: usize, vLane: usize, c: usize, cLane: usize): void {
  gatherComplex(job.tile, ENTRY, c, job.coefficients, cLane, job.modes);
  if (liesAsTile(job, vLane)) spectrumToReal(job, job.modes, v);
  else scatter(spectrumToReal(job, job.modes), slot(job), v, job.values.step, vLane, job.points);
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
// Contiguous lines of even length move two values at a time.

function gatherFolded(job: Job, v: usize, vLane: usize): void {
  const n = job.points,
    gap = slot(job),
    step = job.values.step;
  if (step === 8 && gap === PAIR) {
    for (let low = job.tile, high = low + (n - 1) * PAIR; low < high; low += PAIR, high -= PAIR, v += PAIR) {
      const a = v128.load(v),
        b = v128.load(v + vLane);
      v128.store(low, firstLanes(a, b));
      v128.store(high, secondLanes(a, b));
    }
    return;
  }
  gather(job.tile, gap, v, 2 * step, vLane, n - n / 2);
  gather(job.tile + (n - 1) * gap, -gap, v + step, 2 * step, vLane, n / 2);
}

function scatterFolded(job: Job, tile: usize, v: usize, vLane: usize): void {
  const n = job.points,
    gap = slot(job),
    step = job.values.step;
  if (step === 8 && gap === PAIR) {
    for (let low = tile, high = low + (n - 1) * PAIR; low < high; low += PAIR, high -= PAIR, v += PAIR) {
      const even = v128.load(low),
        odd = v128.load(high);
      v128.store(v + vLane, secondLanes(even, odd));
      v128.store(v, firstLanes(even, odd));
    }
    return;
  }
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
  const kept = modes * step,
    last = z + min(modes, n / 2 + 1) * ENTRY;
  let low = c + step,
    high = c + (n - 1) * step;
  for (let w = job.turns + PAIR; (z += ENTRY) < last; w += PAIR, low += step, high -= step) {
    const re = loadRe(z),
      im = loadIm(z),
      cos = both(w),
      sin = both(w + 8);
    if (high - c < kept) storeLanes(high, cLane, mul(f64x2.splat(-2), add(mul(re, sin), mul(im, cos))));
    storeLanes(low, cLane, mul(f64x2.splat(2), sub(mul(re, cos), mul(im, sin))));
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

/** Copies one double from each of some lines. */
function copyLines(to: usize, toLayout: Layout, from: usize, fromLayout: Layout, count: i32): void {
  const toLane = toLayout.lane,
    toPair = toLayout.pair,
    fromLane = fromLayout.lane,
    fromPair = fromLayout.pair;
  for (; count > 1; count -= 2, to += toPair, from += fromPair)
    storeLanes(to, toLane, loadLanes(from, fromLane));
  if (count === 1) store<f64>(to, load<f64>(from));
}

/** A real or complex line of one point is its own coefficient. */
function transformPoints(job: Job, operation: i32, v: usize, c: usize, count: i32): void {
  const values = job.values,
    coefficients = job.coefficients;
  if (operation % 2 === 0) copyLines(c, coefficients, v, values, count);
  else copyLines(v, values, c, coefficients, count);
  if (operation === 2)
    copyLines(c + coefficients.imaginary, coefficients, v + values.imaginary, values, count);
  if (operation === 3)
    copyLines(v + values.imaginary, values, c + coefficients.imaginary, coefficients, count);
  for (let k: usize = 0; operation === 0 && k < usize(count); k++)
    store<f64>(c + (k >> 1) * coefficients.pair + (k & 1) * coefficients.lane + coefficients.imaginary, 0);
}

/**
 * Runs a job over `count` lines. `operation` is twice the kind (real, complex, cosine, sine), plus one to
 * go backward. A last line without a partner fills both lanes.
 */
export function transformLines(job: Job, operation: i32, v: usize, c: usize, count: i32): void {
  if (job.points === 1 && operation < 4) return transformPoints(job, operation, v, c, count);
  for (; count > 0; count -= 2, v += job.values.pair, c += job.coefficients.pair) {
    const vLane = count > 1 ? job.values.lane : 0,
      cLane = count > 1 ? job.coefficients.lane : 0;
    const isHalved = count === 1 && changetype<usize>(job.halves) !== 0;
    if (isHalved && operation === 0) loneForward(job, v, c);
    else if (isHalved) loneBackward(job, v, c);
    else if (operation === 0) realForward(job, v, vLane, c, cLane);
    else if (operation === 1) realBackward(job, v, vLane, c, cLane);
    else if (operation === 2) complexForward(job, v, vLane, c, cLane);
    else if (operation === 3) complexBackward(job, v, vLane, c, cLane);
    else if (operation === 4) cosineForward(job, v, vLane, c, cLane);
    else if (operation === 5) cosineBackward(job, v, vLane, c, cLane);
    else if (operation === 6) sineForward(job, v, vLane, c, cLane);
    else sineBackward(job, v, vLane, c, cLane);
  }
}
