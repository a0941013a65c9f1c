// Sums of the Taylor cells of src/transforms/taylor-cells.ts at many points.
import { add, both, firstLanes, mul, PAIR, secondLanes, sub, zero } from "./lanes";

/**
 * Overwrites each x in [-1, 1] by acos x, which is π/2 - asin x, and also 2 asin √((1 - x)/2). One of those keeps
 * the argument t within 1/2, where asin t = t + t³ Σ a_k t^2k. `series` holds the a_k, in fours.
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
    const fourth = mul(square, square);
    // Four interleaved sums hide one another's latency.
    let a = zero(),
      b = zero(),
      c = zero(),
      d = zero();
    for (let at = series + 8 * terms; at > series;) {
      at -= 32;
      a = add(mul(a, fourth), both(at));
      b = add(mul(b, fourth), both(at + 8));
      c = add(mul(c, fourth), both(at + 16));
      d = add(mul(d, fourth), both(at + 24));
    }
    const sum = add(add(a, mul(z, b)), mul(square, add(c, mul(z, d))));
    const angle = add(t, mul(mul(t, z), sum));
    const twice = add(angle, angle);
    const outer = v128.bitselect(twice, sub(pi, twice), f64x2.gt(point, zero()));
    v128.store(x, v128.bitselect(sub(mul(half, pi), angle), outer, isCentral));
  }
}

function cellAt(table: usize, terms: usize, cell: i32): usize {
  return table + 8 * terms * usize(cell);
}

/**
 * Overwrites each angle by the sum of its cell, four at a time. `terms` is even, and a cell's even and odd powers
 * take a lane each.
 */
export function sumCells(table: usize, terms: usize, halfWidth: f64, x: usize, count: usize): void {
  const unit = f64x2.splat(halfWidth),
    half = f64x2.splat(0.5);
  for (const end = x + 8 * count; x < end; x += 2 * PAIR) {
    const p = f64x2.div(v128.load(x), unit),
      q = f64x2.div(v128.load(x, PAIR), unit);
    const j = f64x2.nearest(mul(half, p)),
      k = f64x2.nearest(mul(half, q));
    const s = sub(p, add(j, j)),
      t = sub(q, add(k, k));
    const first = i32x4.trunc_sat_f64x2_s_zero(j),
      second = i32x4.trunc_sat_f64x2_s_zero(k);
    const cellA = cellAt(table, terms, i32x4.extract_lane(first, 0)),
      cellB = cellAt(table, terms, i32x4.extract_lane(first, 1));
    const cellC = cellAt(table, terms, i32x4.extract_lane(second, 0)),
      cellD = cellAt(table, terms, i32x4.extract_lane(second, 1));
    const ss = mul(s, s),
      tt = mul(t, t);
    const squareA = firstLanes(ss, ss),
      squareB = secondLanes(ss, ss),
      squareC = firstLanes(tt, tt),
      squareD = secondLanes(tt, tt);
    let a = zero(),
      b = zero(),
      c = zero(),
      d = zero();
    for (let at: usize = 8 * terms; at > 0;) {
      at -= PAIR;
      a = add(mul(a, squareA), v128.load(cellA + at));
      b = add(mul(b, squareB), v128.load(cellB + at));
      c = add(mul(c, squareC), v128.load(cellC + at));
      d = add(mul(d, squareD), v128.load(cellD + at));
    }
    v128.store(x, add(firstLanes(a, b), mul(s, secondLanes(a, b))));
    v128.store(x, add(firstLanes(c, d), mul(t, secondLanes(c, d))), PAIR);
  }
}
