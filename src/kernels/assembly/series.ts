// Sums of series at many points. Several points go at once, in independent recurrences that hide one
// another's latency, so arrays of points are padded to a multiple of eight.
import { add, both, mul, PAIR, sub, zero } from "./lanes";

/** One step of Clenshaw's recurrence: c + (a x + b) next - g afterNext. */
function clenshawStep(c: v128, a: v128, b: v128, g: v128, x: v128, next: v128, afterNext: v128): v128 {
  return add(sub(c, mul(g, afterNext)), mul(add(mul(a, x), b), next));
}

/**
 * Overwrites each x by Σ c_k p_k(x), where p_0 = 1 and p_(k+1) = (a_k x + b_k) p_k - g_k p_(k-1).
 * `terms` holds (c_k, a_k, b_k, g_(k+1)) for each k < length.
 */
export function sumRecurrence(terms: usize, length: usize, x: usize, count: usize): void {
  for (const end = x + 8 * count; x < end; x += 2 * PAIR) {
    const x0 = v128.load(x),
      x1 = v128.load(x, PAIR);
    let p0 = zero(),
      p1 = zero(),
      q0 = zero(),
      q1 = zero();
    for (let at = terms + 32 * length; at > terms;) {
      at -= 32;
      const c = both(at),
        a = both(at + 8),
        b = both(at + 16),
        g = both(at + 24);
      const r0 = clenshawStep(c, a, b, g, x0, p0, q0),
        r1 = clenshawStep(c, a, b, g, x1, p1, q1);
      q0 = p0;
      q1 = p1;
      p0 = r0;
      p1 = r1;
    }
    v128.store(x, p0);
    v128.store(x, p1, PAIR);
  }
}

/** Overwrites each x by Σ c_k T_k(x). `length` is odd. */
export function sumChebyshev(c: usize, length: usize, x: usize, count: usize): void {
  const two = f64x2.splat(2);
  for (const end = x + 8 * count; x < end; x += 4 * PAIR) {
    const x0 = mul(two, v128.load(x)),
      x1 = mul(two, v128.load(x, 16));
    const x2 = mul(two, v128.load(x, 32)),
      x3 = mul(two, v128.load(x, 48));
    let p0 = zero(),
      p1 = zero(),
      p2 = zero(),
      p3 = zero();
    let q0 = zero(),
      q1 = zero(),
      q2 = zero(),
      q3 = zero();
    for (let at = c + 8 * (length - 1); at > c; at -= 16) {
      const even = both(at),
        odd = both(at - 8);
      q0 = add(sub(even, q0), mul(x0, p0));
      q1 = add(sub(even, q1), mul(x1, p1));
      q2 = add(sub(even, q2), mul(x2, p2));
      q3 = add(sub(even, q3), mul(x3, p3));
      p0 = add(sub(odd, p0), mul(x0, q0));
      p1 = add(sub(odd, p1), mul(x1, q1));
      p2 = add(sub(odd, p2), mul(x2, q2));
      p3 = add(sub(odd, p3), mul(x3, q3));
    }
    const first = both(c);
    v128.store(x, add(sub(first, q0), mul(v128.load(x), p0)));
    v128.store(x, add(sub(first, q1), mul(v128.load(x, 16), p1)), 16);
    v128.store(x, add(sub(first, q2), mul(v128.load(x, 32), p2)), 32);
    v128.store(x, add(sub(first, q3), mul(v128.load(x, 48), p3)), 48);
  }
}

/**
 * Overwrites each cos θ by c_0 + Σ (c_(2k-1) sin kθ + c_2k cos kθ). `length` is odd. This is Horner's
 * rule in exp(iθ), which unlike Clenshaw's loses nothing near θ = 0 and π.
 */
export function sumFourier(c: usize, length: usize, cosines: usize, sines: usize, count: usize): void {
  for (const end = cosines + 8 * count; cosines < end; cosines += 2 * PAIR, sines += 2 * PAIR) {
    const c0 = v128.load(cosines),
      c1 = v128.load(cosines, PAIR),
      s0 = v128.load(sines),
      s1 = v128.load(sines, PAIR);
    let re0 = zero(),
      im0 = zero(),
      re1 = zero(),
      im1 = zero();
    for (let at = c + 8 * (length - 1); at > c; at -= 16) {
      const a = both(at),
        b = both(at - 8);
      const u0 = add(re0, a),
        v0 = sub(im0, b),
        u1 = add(re1, a),
        v1 = sub(im1, b);
      re0 = sub(mul(u0, c0), mul(v0, s0));
      im0 = add(mul(u0, s0), mul(v0, c0));
      re1 = sub(mul(u1, c1), mul(v1, s1));
      im1 = add(mul(u1, s1), mul(v1, c1));
    }
    v128.store(cosines, add(re0, both(c)));
    v128.store(cosines, add(re1, both(c)), PAIR);
  }
}
