// Entry-by-entry arithmetic on arrays of `bytes` bytes, a multiple of 16. The output may be an input.
import { add, mul, PAIR, sub, zero } from "./lanes";

/** The commonest loops take this many bytes a turn, which saves on addressing, and then finish by pairs. */
const TURN: usize = 64;

/** out = value */
export function fill(out: usize, value: f64, bytes: usize): void {
  const v = f64x2.splat(value);
  for (; bytes >= TURN; bytes -= TURN, out += TURN) {
    v128.store(out, v);
    v128.store(out, v, 16);
    v128.store(out, v, 32);
    v128.store(out, v, 48);
  }
  for (let i: usize = 0; i < bytes; i += PAIR) v128.store(out + i, v);
}

/** out = s x */
export function scale(out: usize, s: f64, x: usize, bytes: usize): void {
  const factor = f64x2.splat(s);
  for (; bytes >= TURN; bytes -= TURN, out += TURN, x += TURN) {
    v128.store(out, mul(factor, v128.load(x)));
    v128.store(out, mul(factor, v128.load(x, 16)), 16);
    v128.store(out, mul(factor, v128.load(x, 32)), 32);
    v128.store(out, mul(factor, v128.load(x, 48)), 48);
  }
  for (let i: usize = 0; i < bytes; i += PAIR) v128.store(out + i, mul(factor, v128.load(x + i)));
}

/** out += s x */
export function addScaled(out: usize, s: f64, x: usize, bytes: usize): void {
  const factor = f64x2.splat(s);
  for (; bytes >= TURN; bytes -= TURN, out += TURN, x += TURN) {
    v128.store(out, add(v128.load(out), mul(factor, v128.load(x))));
    v128.store(out, add(v128.load(out, 16), mul(factor, v128.load(x, 16))), 16);
    v128.store(out, add(v128.load(out, 32), mul(factor, v128.load(x, 32))), 32);
    v128.store(out, add(v128.load(out, 48), mul(factor, v128.load(x, 48))), 48);
  }
  for (let i: usize = 0; i < bytes; i += PAIR) {
    v128.store(out + i, add(v128.load(out + i), mul(factor, v128.load(x + i))));
  }
}

/** out = s x y */
export function product(out: usize, s: f64, x: usize, y: usize, bytes: usize): void {
  const factor = f64x2.splat(s);
  for (let i: usize = 0; i < bytes; i += PAIR) {
    v128.store(out + i, mul(factor, mul(v128.load(x + i), v128.load(y + i))));
  }
}

/** out += s x y */
export function addProduct(out: usize, s: f64, x: usize, y: usize, bytes: usize): void {
  const factor = f64x2.splat(s);
  for (let i: usize = 0; i < bytes; i += PAIR) {
    v128.store(out + i, add(v128.load(out + i), mul(factor, mul(v128.load(x + i), v128.load(y + i)))));
  }
}

/** out = s x y, or out += s x y, for complex arrays whose imaginary parts follow their real ones. */
export function complexProduct(
  out: usize,
  sRe: f64,
  sIm: f64,
  x: usize,
  y: usize,
  bytes: usize,
  adds: bool,
): void {
  const cos = f64x2.splat(sRe),
    sin = f64x2.splat(sIm);
  for (let i: usize = 0, j = bytes; i < bytes; i += PAIR, j += PAIR) {
    const a = v128.load(x + i),
      b = v128.load(x + j),
      c = v128.load(y + i),
      d = v128.load(y + j);
    const p = sub(mul(a, c), mul(b, d)),
      q = add(mul(a, d), mul(b, c));
    const re = sub(mul(cos, p), mul(sin, q)),
      im = add(mul(cos, q), mul(sin, p));
    v128.store(out + i, adds ? add(v128.load(out + i), re) : re);
    v128.store(out + j, adds ? add(v128.load(out + j), im) : im);
  }
}

/** out = x / y */
export function quotient(out: usize, x: usize, y: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += PAIR)
    v128.store(out + i, f64x2.div(v128.load(x + i), v128.load(y + i)));
}

/** x - x has a bit set only if x is NaN or infinite. */
function flaws(x: v128): v128 {
  return sub(x, x);
}

/** Whether no entry is NaN or infinite. */
export function allFinite(x: usize, bytes: usize): bool {
  let seen = zero();
  for (; bytes >= TURN; bytes -= TURN, x += TURN) {
    const first = v128.or(flaws(v128.load(x)), flaws(v128.load(x, 16)));
    seen = v128.or(seen, v128.or(first, v128.or(flaws(v128.load(x, 32)), flaws(v128.load(x, 48)))));
  }
  for (let i: usize = 0; i < bytes; i += PAIR) seen = v128.or(seen, flaws(v128.load(x + i)));
  return !v128.any_true(seen);
}
