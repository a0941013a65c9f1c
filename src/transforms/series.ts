/** Real series summed at arbitrary points. */
import { newPlane } from "../core/planes.js";
import { workspace } from "../kernels/arena.js";
import type { Arena } from "../kernels/arena.js";
import type { Address } from "../kernels/module.js";

/** Polynomials with p_0 = 1 and p_(k+1) = (a(k) x + b(k)) p_k - c(k) p_(k-1), as in DLMF 18.9.1. */
export interface Recurrence {
  readonly a: (k: number) => number;
  readonly b: (k: number) => number;
  readonly c: (k: number) => number;
}

/** The kernels take eight points at a time, and overwrite the points with the sums. */
export function sumAt(
  points: Float64Array,
  sum: (arena: Arena, x: Address, count: number) => void,
  out: Float64Array = newPlane(points.length),
): Float64Array {
  const arena = workspace();
  const count = 8 * Math.ceil(points.length / 8);
  return arena.scoped(() => {
    const x = arena.store(points, count);
    sum(arena, x, count);
    out.set(arena.view(x, points.length));
    return out;
  });
}

/** Σ c_k T_k(x). */
export function sumChebyshev(c: Float64Array, points: Float64Array): Float64Array {
  const odd = c.length | 1;
  return sumAt(points, (arena, x, count) => arena.kernels.sumChebyshev(arena.store(c, odd), odd, x, count));
}

/** c_0 + Σ (c_(2k-1) sin kθ + c_2k cos kθ). */
export function sumFourier(c: Float64Array, angles: Float64Array): Float64Array {
  const odd = c.length | 1;
  return sumAt(angles.map(Math.cos), (arena, cosines, count) =>
    arena.kernels.sumFourier(
      arena.store(c, odd),
      odd,
      cosines,
      arena.store(angles.map(Math.sin), count),
      count,
    ),
  );
}

/** Σ c_k p_k(x), by Clenshaw's algorithm. */
export function sumRecurrence(p: Recurrence, c: Float64Array, points: Float64Array): Float64Array {
  return sumAt(points, (arena, x, count) => {
    const address = arena.allocate(32 * c.length);
    const terms = arena.view(address, 4 * c.length);
    for (let k = 0; k < c.length; k++) {
      terms[4 * k] = c[k];
      terms[4 * k + 1] = p.a(k);
      terms[4 * k + 2] = p.b(k);
      terms[4 * k + 3] = p.c(k + 1);
    }
    arena.kernels.sumRecurrence(address, c.length, x, count);
  });
}

/** p_0(x), ..., p_(length-1)(x). */
export function polynomialsAt(p: Recurrence, x: number, length: number): Float64Array {
  const values = newPlane(length);
  for (let k = 0, previous = 0, current = 1; k < length; k++) {
    values[k] = current;
    current = (p.a(k) * x + p.b(k)) * current - p.c(k) * previous;
    previous = values[k];
  }
  return values;
}
