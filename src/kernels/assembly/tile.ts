// A tile holds two independent complex lines, one in each lane. Entry j has its real parts at 32j and
// its imaginary parts at 32j + 16.
import { add, both, mul, PAIR, sub } from "./lanes";

/** Bytes in one complex entry of a tile. */
export const ENTRY: usize = 32;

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
