// The dense and sparse products of curved geometries. The lanes are (re, im).
import { add, both, mul, PAIR, timesI, zero } from "./lanes";

/**
 * C = A B, for a real A and complex B and C. Each comes with its strides in bytes, along rows and then columns.
 * Tiles are four rows by two columns. A tile that overhangs repeats the last row.
 */
export function realTimesComplex(
  rows: usize,
  inner: usize,
  columns: usize,
  a: usize,
  aRow: usize,
  aColumn: usize,
  b: usize,
  bRow: usize,
  bColumn: usize,
  c: usize,
  cRow: usize,
  cColumn: usize,
): void {
  for (let i: usize = 0; i < rows; i += 4) {
    const last = rows - 1 - i;
    const i1 = min<usize>(1, last);
    const i2 = min<usize>(2, last);
    const i3 = min<usize>(3, last);
    const a1 = i1 * aRow;
    const a2 = i2 * aRow;
    const a3 = i3 * aRow;
    for (let j: usize = 0; j < columns; j += 2) {
      let p = a + i * aRow;
      let q = b + j * bColumn;
      const out = c + i * cRow + j * cColumn;
      let s0 = zero();
      let s1 = zero();
      let s2 = zero();
      let s3 = zero();
      if (j + 1 < columns) {
        let t0 = zero();
        let t1 = zero();
        let t2 = zero();
        let t3 = zero();
        for (let k = inner; k > 0; k--, p += aColumn, q += bRow) {
          const x = v128.load(q);
          const y = v128.load(q + bColumn);
          let w = both(p);
          s0 = add(s0, mul(w, x));
          t0 = add(t0, mul(w, y));
          w = both(p + a1);
          s1 = add(s1, mul(w, x));
          t1 = add(t1, mul(w, y));
          w = both(p + a2);
          s2 = add(s2, mul(w, x));
          t2 = add(t2, mul(w, y));
          w = both(p + a3);
          s3 = add(s3, mul(w, x));
          t3 = add(t3, mul(w, y));
        }
        storeColumn(out + cColumn, i1 * cRow, i2 * cRow, i3 * cRow, t0, t1, t2, t3);
      } else {
        for (let k = inner; k > 0; k--, p += aColumn, q += bRow) {
          const x = v128.load(q);
          s0 = add(s0, mul(both(p), x));
          s1 = add(s1, mul(both(p + a1), x));
          s2 = add(s2, mul(both(p + a2), x));
          s3 = add(s3, mul(both(p + a3), x));
        }
      }
      storeColumn(out, i1 * cRow, i2 * cRow, i3 * cRow, s0, s1, s2, s3);
    }
  }
}

function storeColumn(
  out: usize,
  at1: usize,
  at2: usize,
  at3: usize,
  s0: v128,
  s1: v128,
  s2: v128,
  s3: v128,
): void {
  v128.store(out, s0);
  v128.store(out + at1, s1);
  v128.store(out + at2, s2);
  v128.store(out + at3, s3);
}

/** out = (re + i im) x, or out += that. */
export function scaleComplex(out: usize, re: f64, im: f64, x: usize, bytes: usize, accumulate: bool): void {
  const real = f64x2.splat(re);
  const imaginary = f64x2.splat(im);
  for (let i: usize = 0; i < bytes; i += PAIR) {
    const z = v128.load(x + i);
    const term = add(mul(real, z), mul(imaginary, timesI(z)));
    v128.store(out + i, accumulate ? add(v128.load(out + i), term) : term);
  }
}

/**
 * For each record in turn, out[row] += weight · x[column], on runs of `count` complex numbers. A record is two
 * 32-bit offsets in doubles and a complex weight. As they go in order, they may also spell out a substitution.
 */
export function addRecords(records: usize, length: usize, out: usize, x: usize, count: usize): void {
  const bytes = count * PAIR;
  for (let at = records, end = records + 24 * length; at < end; at += 24) {
    const target = out + ((<usize>load<u32>(at)) << 3);
    const source = x + ((<usize>load<u32>(at, 4)) << 3);
    const real = both(at + 8);
    const imaginary = both(at + 16);
    if (load<f64>(at + 16) === 0) {
      for (let i: usize = 0; i < bytes; i += PAIR)
        v128.store(target + i, add(v128.load(target + i), mul(real, v128.load(source + i))));
    } else {
      for (let i: usize = 0; i < bytes; i += PAIR) {
        const z = v128.load(source + i);
        v128.store(target + i, add(v128.load(target + i), add(mul(real, z), mul(imaginary, timesI(z)))));
      }
    }
  }
}
