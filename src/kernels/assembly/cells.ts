// Sums of the Taylor cells of src/transforms/taylor-cells.ts at many points.
import { add, both, firstLanes, mul, PAIR, secondLanes, sub, zero } from "./lanes";

/**
 * Overwrites each x in [-1, 1] by acos x, which is π/2 - asin x, and also 2 asin √((1 - x)/2). One of those keeps
 * the argument t within 1/2, where asin t = t + t³ Σ a_k t^2k. `series` holds an even number of the a_k.
 */
export function arcCosines(series: usize, terms: usize, x: usize, count: usize): void {
  const half = f64x2.splat(0.5),
    pi = f64x2.splat(Math.PI);
  for (const end = x + 8 * count; x < end; x += PAIR) {
    const point = v128.load(x),
      isCentral = f64x2.le(f64x2.abs(point), half);
    const z = v128.bitselect(mul(point, point), sub(half, mul(half, f64x2.abs(point))), isCentral);
    const t = v128.bitselect(point, f64x2.sqrt(z), isCentral),
      square = mul(z, z);
    let even = zero(),
      odd = zero();
    for (let at = series + 8 * terms; at > series; at -= PAIR) {
      even = add(mul(even, square), both(at - 16));
      odd = add(mul(odd, square), both(at - 8));
    }
    const angle = add(t, mul(mul(t, z), add(even, mul(z, odd))));
    const twice = add(angle, angle);
    const outer = v128.bitselect(twice, sub(pi, twice), f64x2.gt(point, zero()));
    v128.store(x, v128.bitselect(sub(mul(half, pi), angle), outer, isCentral));
  }
}

/** Overwrites each angle by the sum of its cell. `terms` is even, and the even and odd powers take a lane each. */
export function sumCells(table: usize, terms: usize, halfWidth: f64, x: usize, count: usize): void {
  for (const end = x + 8 * count; x < end; x += PAIR) {
    const position = f64x2.div(v128.load(x), f64x2.splat(halfWidth));
    const cell = f64x2.nearest(mul(f64x2.splat(0.5), position));
    const s = sub(position, add(cell, cell)),
      square = mul(s, s);
    const first = table + 8 * terms * usize(i32(f64x2.extract_lane(cell, 0)));
    const second = table + 8 * terms * usize(i32(f64x2.extract_lane(cell, 1)));
    const firstSquare = firstLanes(square, square),
      secondSquare = secondLanes(square, square);
    let a = zero(),
      b = zero();
    for (let at: usize = 8 * terms; at > 0;) {
      at -= PAIR;
      a = add(mul(a, firstSquare), v128.load(first + at));
      b = add(mul(b, secondSquare), v128.load(second + at));
    }
    v128.store(x, add(firstLanes(a, b), mul(s, secondLanes(a, b))));
  }
}
