// Arithmetic on two doubles at once. The lanes hold either two independent lines, or the real and
// imaginary parts of one number.

/** Bytes in one pair of lanes. */
export const PAIR: usize = 16;

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function zero(): v128 {
  return f64x2.splat(0);
}

/** The double at an address, in both lanes. */
export function both(address: usize): v128 {
  return v128.load_splat<f64>(address);
}

/** The doubles at `address` and `address + gap`. */
export function loadLanes(address: usize, gap: usize): v128 {
  return v128.load_lane<f64>(address + gap, v128.load_zero<f64>(address), 1);
}

export function storeLanes(address: usize, gap: usize, value: v128): void {
  v128.store_lane<f64>(address + gap, value, 1);
  v128.store_lane<f64>(address, value, 0);
}

export function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** conj z, for the lanes (re, im). */
export function conjugate(z: v128): v128 {
  return mul(z, f64x2(1, -1));
}

/** i z, for the lanes (re, im). */
export function timesI(z: v128): v128 {
  return mul(v128.shuffle<f64>(z, z, 1, 0), f64x2(-1, 1));
}

/** w z, for the lanes (re, im) and a complex w in memory. */
export function timesComplex(w: usize, z: v128): v128 {
  return add(mul(both(w), z), mul(both(w + 8), timesI(z)));
}
