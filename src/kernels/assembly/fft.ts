// The complex FFT of a tile: two independent lines, one in each lane, with entry j stored as the real
// parts at 32j and the imaginary parts at 32j + 16. Only the forward transform
// X_k = Σ x_j exp(-2πijk/n) is here; callers reverse their input to go back.
import { add, both, mul, PAIR, sub } from "./lanes";

/** Bytes in one complex entry of a tile. */
export const ENTRY: usize = 32;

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

export function loadRe(entry: usize): v128 {
  return v128.load(entry);
}

export function loadIm(entry: usize): v128 {
  return v128.load(entry, PAIR);
}

export function put(entry: usize, re: v128, im: v128): void {
  v128.store(entry, re);
  v128.store(entry, im, PAIR);
}

/** Stores (re + i im) w, for a complex w in memory. */
export function putTimes(entry: usize, re: v128, im: v128, w: usize): void {
  const c = both(w);
  const s = both(w + 8);
  put(entry, sub(mul(re, c), mul(im, s)), add(mul(re, s), mul(im, c)));
}

// Each pass is one level of Stockham's autosort algorithm, by decimation in frequency. It reads x as
// [radix][groups][run] and writes y as [groups][radix][run], with `run` in bytes; output k of group p
// is turned by root k p run/32 of the whole length.

function radix2(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
  const far = groups * run;
  for (let turn: usize = 0; turn < far / 2; turn += run / 2, y += run) {
    for (const end = x + run; x < end; x += ENTRY, y += ENTRY) {
      const ar = loadRe(x),
        ai = loadIm(x),
        br = loadRe(x + far),
        bi = loadIm(x + far);
      put(y, add(ar, br), add(ai, bi));
      putTimes(y + run, sub(ar, br), sub(ai, bi), roots + turn);
    }
  }
}

function radix3(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
  const far = groups * run;
  const half = f64x2.splat(0.5);
  const sine = f64x2.splat(0.8660254037844386); // sin(2π/3)
  for (let turn: usize = 0; turn < far / 2; turn += run / 2, y += 2 * run) {
    for (const end = x + run; x < end; x += ENTRY, y += ENTRY) {
      const br = loadRe(x + far),
        bi = loadIm(x + far),
        cr = loadRe(x + 2 * far),
        ci = loadIm(x + 2 * far);
      const sr = add(br, cr),
        si = add(bi, ci),
        dr = mul(sine, sub(br, cr)),
        di = mul(sine, sub(bi, ci));
      const ar = loadRe(x),
        ai = loadIm(x),
        mr = sub(ar, mul(half, sr)),
        mi = sub(ai, mul(half, si));
      put(y, add(ar, sr), add(ai, si));
      putTimes(y + run, add(mr, di), sub(mi, dr), roots + turn);
      putTimes(y + 2 * run, sub(mr, di), add(mi, dr), roots + 2 * turn);
    }
  }
}

function radix4(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
  const far = groups * run;
  for (let turn: usize = 0; turn < far / 2; turn += run / 2, y += 3 * run) {
    for (const end = x + run; x < end; x += ENTRY, y += ENTRY) {
      const ar = loadRe(x),
        ai = loadIm(x),
        cr = loadRe(x + 2 * far),
        ci = loadIm(x + 2 * far);
      const pr = add(ar, cr),
        pi = add(ai, ci),
        mr = sub(ar, cr),
        mi = sub(ai, ci);
      const br = loadRe(x + far),
        bi = loadIm(x + far),
        er = loadRe(x + 3 * far),
        ei = loadIm(x + 3 * far);
      const sr = add(br, er),
        si = add(bi, ei),
        dr = sub(br, er),
        di = sub(bi, ei);
      put(y, add(pr, sr), add(pi, si));
      if (turn === 0) {
        put(y + run, add(mr, di), sub(mi, dr));
        put(y + 2 * run, sub(pr, sr), sub(pi, si));
        put(y + 3 * run, sub(mr, di), add(mi, dr));
      } else {
        putTimes(y + run, add(mr, di), sub(mi, dr), roots + turn);
        putTimes(y + 2 * run, sub(pr, sr), sub(pi, si), roots + 2 * turn);
        putTimes(y + 3 * run, sub(mr, di), add(mi, dr), roots + 3 * turn);
      }
    }
  }
}

function radix5(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
  const far = groups * run;
  // The cosines and sines of 2π/5 and 4π/5.
  const c1 = f64x2.splat(0.30901699437494745),
    s1 = f64x2.splat(0.9510565162951535);
  const c2 = f64x2.splat(-0.8090169943749475),
    s2 = f64x2.splat(0.5877852522924731);
  for (let turn: usize = 0; turn < far / 2; turn += run / 2, y += 4 * run) {
    for (const end = x + run; x < end; x += ENTRY, y += ENTRY) {
      const b = x + far,
        c = b + far,
        d = c + far,
        e = d + far;
      const ar = loadRe(x),
        ai = loadIm(x);
      const p1r = add(loadRe(b), loadRe(e)),
        p1i = add(loadIm(b), loadIm(e));
      const m1r = sub(loadRe(b), loadRe(e)),
        m1i = sub(loadIm(b), loadIm(e));
      const p2r = add(loadRe(c), loadRe(d)),
        p2i = add(loadIm(c), loadIm(d));
      const m2r = sub(loadRe(c), loadRe(d)),
        m2i = sub(loadIm(c), loadIm(d));
      put(y, add(ar, add(p1r, p2r)), add(ai, add(p1i, p2i)));
      const ur = add(ar, add(mul(c1, p1r), mul(c2, p2r))),
        ui = add(ai, add(mul(c1, p1i), mul(c2, p2i)));
      const vr = add(mul(s1, m1r), mul(s2, m2r)),
        vi = add(mul(s1, m1i), mul(s2, m2i));
      putTimes(y + run, add(ur, vi), sub(ui, vr), roots + turn);
      putTimes(y + 4 * run, sub(ur, vi), add(ui, vr), roots + 4 * turn);
      const fr = add(ar, add(mul(c2, p1r), mul(c1, p2r))),
        fi = add(ai, add(mul(c2, p1i), mul(c1, p2i)));
      const gr = sub(mul(s2, m1r), mul(s1, m2r)),
        gi = sub(mul(s2, m1i), mul(s1, m2i));
      putTimes(y + 2 * run, add(fr, gi), sub(fi, gr), roots + 2 * turn);
      putTimes(y + 3 * run, sub(fr, gi), add(fi, gr), roots + 3 * turn);
    }
  }
}

/** Radix 4 goes last, since the last pass needs no roots and only that radix skips them. */
function stockham(plan: FftPlan, x: usize, y: usize): usize {
  for (let n = plan.length, run = ENTRY; n > 1;) {
    let radix: usize = 4;
    if (n % 5 === 0) radix5(x, y, n / (radix = 5), run, plan.roots);
    else if (n % 3 === 0) radix3(x, y, n / (radix = 3), run, plan.roots);
    else if (ctz(n) % 2 === 1) radix2(x, y, n / (radix = 2), run, plan.roots);
    else radix4(x, y, n / 4, run, plan.roots);
    n /= radix;
    run *= radix;
    const written = y;
    y = x;
    x = written;
  }
  return x;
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
  const spectrum = stockham(inner, x, y);
  modulate(spectrum, plan.kernel, m);
  const reversed = stockham(inner, spectrum, x + y - spectrum);
  const result = x + y - reversed;
  for (let k: usize = 0; k < n; k++) {
    const from = reversed + (k === 0 ? 0 : m - k) * ENTRY;
    putTimes(result + k * ENTRY, loadRe(from), loadIm(from), plan.chirp + k * PAIR);
  }
  return result;
}

/** Transforms the tile x, with y as scratch, and returns whichever of the two holds the result. */
export function fft(plan: FftPlan, x: usize, y: usize): usize {
  return plan.convolution === 0 ? stockham(plan, x, y) : bluestein(plan, x, y);
}
