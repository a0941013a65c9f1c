// Each pass is one level of Stockham's autosort algorithm, by decimation in frequency. It reads x as
// [radix][groups][run] and writes y as [groups][radix][run], with `run` in bytes; output k of group p
// is multiplied by a twiddle factor: root of unity number k p run/32 of the whole length.
import { add, mul, sub } from "./lanes";
import { ENTRY, loadIm, loadRe, put, putTimes } from "./tile";

export function radix2(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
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

export function radix3(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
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

export function radix4(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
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

export function radix5(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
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

/** `T` is v128 in a pass that turns its outputs, and bool in the last pass, whose roots are all 1. */
function putTurned<T>(entry: usize, re: v128, im: v128, w: usize): void {
  if (isVector<T>()) putTimes(entry, re, im, w);
  else put(entry, re, im);
}

/** The even outputs are a transform of length 4 of x_k + x_(k+4), and the odd ones of (x_k - x_(k+4)) exp(-iπk/4). */
export function radix8<T>(x: usize, y: usize, groups: usize, run: usize, roots: usize): void {
  const far = groups * run;
  const diagonal = f64x2.splat(0.7071067811865476); // cos(π/4)
  for (let turn: usize = 0; turn < far / 2; turn += run / 2, y += 7 * run) {
    for (const end = x + run; x < end; x += ENTRY, y += ENTRY) {
      const x1 = x + far,
        x2 = x1 + far,
        x3 = x2 + far,
        x4 = x3 + far,
        x5 = x4 + far,
        x6 = x5 + far,
        x7 = x6 + far;
      const ar = add(loadRe(x), loadRe(x4)),
        ai = add(loadIm(x), loadIm(x4));
      const cr = add(loadRe(x2), loadRe(x6)),
        ci = add(loadIm(x2), loadIm(x6));
      const br = add(loadRe(x1), loadRe(x5)),
        bi = add(loadIm(x1), loadIm(x5));
      const er = add(loadRe(x3), loadRe(x7)),
        ei = add(loadIm(x3), loadIm(x7));
      let pr = add(ar, cr),
        pi = add(ai, ci),
        mr = sub(ar, cr),
        mi = sub(ai, ci);
      let sr = add(br, er),
        si = add(bi, ei),
        dr = sub(br, er),
        di = sub(bi, ei);
      put(y, add(pr, sr), add(pi, si));
      putTurned<T>(y + 4 * run, sub(pr, sr), sub(pi, si), roots + 4 * turn);
      putTurned<T>(y + 2 * run, add(mr, di), sub(mi, dr), roots + 2 * turn);
      putTurned<T>(y + 6 * run, sub(mr, di), add(mi, dr), roots + 6 * turn);

      const gr = sub(loadRe(x1), loadRe(x5)),
        gi = sub(loadIm(x1), loadIm(x5));
      const hr = sub(loadRe(x3), loadRe(x7)),
        hi = sub(loadIm(x3), loadIm(x7));
      const ur = add(gr, hi),
        ui = sub(gi, hr),
        vr = sub(gr, hi),
        vi = add(gi, hr);
      sr = mul(diagonal, add(ur, ui));
      si = mul(diagonal, sub(ui, ur));
      dr = mul(diagonal, add(vr, vi));
      di = mul(diagonal, sub(vi, vr));
      const fr = sub(loadRe(x), loadRe(x4)),
        fi = sub(loadIm(x), loadIm(x4));
      const kr = sub(loadRe(x2), loadRe(x6)),
        ki = sub(loadIm(x2), loadIm(x6));
      pr = add(fr, ki);
      pi = sub(fi, kr);
      mr = sub(fr, ki);
      mi = add(fi, kr);
      putTurned<T>(y + run, add(pr, sr), add(pi, si), roots + turn);
      putTurned<T>(y + 5 * run, sub(pr, sr), sub(pi, si), roots + 5 * turn);
      putTurned<T>(y + 3 * run, add(mr, di), sub(mi, dr), roots + 3 * turn);
      putTurned<T>(y + 7 * run, sub(mr, di), add(mi, dr), roots + 7 * turn);
    }
  }
}
