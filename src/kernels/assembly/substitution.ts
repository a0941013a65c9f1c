// Solution of the almost-banded systems that almost-banded.ts has factored.
import { Systems, times } from "./almost-banded";
import { add, both, mul, PAIR, sub, timesI, zero } from "./lanes";

function solve<T>(s: Systems, record: usize, b: usize, x: usize): void {
  const E = sizeof<T>(),
    rows = s.rows,
    columns = s.columns,
    lower = s.lower,
    width = s.width,
    dense = s.dense;
  const y = s.vector,
    sums = s.window,
    rowPlaces = s.rowPlaces,
    columnPlaces = s.columnPlaces;

  for (let i: usize = 0; i < rows; i++) {
    const place = load<usize>(rowPlaces + 4 * i);
    const entry = mul(both(record + 8 * i), v128.load(b + (place & ~1)));
    v128.store(y + i * PAIR, place & 1 ? timesI(entry) : entry);
  }
  for (let i = rows; i < columns + max(lower, width); i++) v128.store(y + i * PAIR, zero());

  let l = record + 8 * rows;
  for (let at = y; at < y + columns * PAIR; at += PAIR) {
    const pivot = at + load<usize>(l),
      entry = v128.load(pivot);
    v128.store(pivot, v128.load(at));
    v128.store(at, entry);
    l += 8;
    const turned = timesI(entry);
    for (let below = at + PAIR, end = l + lower * E; l < end; below += PAIR, l += E) {
      const rest = sub(v128.load(below), mul(both(l), entry));
      v128.store(below, E === PAIR ? sub(rest, mul(both(l + 8), turned)) : rest);
    }
  }
  for (let i = columns; i < rows; i++) v128.store(y + i * PAIR, zero());

  // sums[k] is dense row k times the part of the solution that lies right of the band.
  for (let k: usize = 0; k < dense; k++) v128.store(sums + k * PAIR, zero());
  const rowBytes = (width + 2 * dense) * E;
  for (let j = columns; j > 0;) {
    j--;
    const u = l + j * rowBytes,
      at = y + j * PAIR,
      beyond = v128.load(at + width * PAIR);
    let entry = times<T>(u, v128.load(at));
    for (let sum = sums, mix = u + width * E; sum < sums + dense * PAIR; sum += PAIR, mix += E) {
      const total = add(v128.load(sum), times<T>(mix + dense * E, beyond));
      v128.store(sum, total);
      entry = sub(entry, times<T>(mix, total));
    }
    // The entry found last is used last, so that successive rows overlap in the pipeline.
    // Two sums halve the wait: of the real and imaginary parts of U, or else of alternate columns.
    let c = u + (width - 1) * E,
      known = at + (width - 1) * PAIR,
      other = zero();
    for (; c > u + PAIR - E; c -= PAIR, known -= E === PAIR ? PAIR : 2 * PAIR) {
      const z = v128.load(known);
      entry = sub(entry, mul(both(c), z));
      other = add(other, E === PAIR ? mul(both(c + 8), z) : mul(both(c - 8), v128.load(known - PAIR)));
    }
    entry = sub(entry, E === PAIR ? timesI(other) : other);
    if (c > u) entry = sub(entry, mul(both(c), v128.load(known)));
    v128.store(at, entry);
    const place = load<usize>(columnPlaces + 4 * j);
    v128.store(x + (place & ~1), place & 1 ? timesI(entry) : entry);
  }
}

/** Systems of one row and one column, as a scalar equation on periodic axes has, are one product each. */
function divide<T>(
  s: Systems,
  b: usize,
  bStride: usize,
  x: usize,
  xStride: usize,
  first: usize,
  end: usize,
): void {
  const row = load<usize>(s.rowPlaces),
    column = load<usize>(s.columnPlaces),
    recordBytes = s.recordBytes;
  const inverse: usize = 16 + s.lower * sizeof<T>(),
    turns = (row & 1) + (column & 1);
  let record = s.records + first * recordBytes;
  b += first * bStride + (row & ~1);
  x += first * xStride + (column & ~1);
  for (; first < end; first++, record += recordBytes, b += bStride, x += xStride) {
    const solution = times<T>(record + inverse, mul(both(record), v128.load(b)));
    v128.store(x, turns === 0 ? solution : turns === 1 ? timesI(solution) : f64x2.neg(solution));
  }
}

/** Solves the systems of the subproblems from `first` up to `end`. */
export function solveSubproblems(
  s: Systems,
  b: usize,
  bStride: usize,
  x: usize,
  xStride: usize,
  first: usize,
  end: usize,
): void {
  if (s.rows === 1 && s.columns === 1) {
    if (s.isComplex) divide<v128>(s, b, bStride, x, xStride, first, end);
    else divide<f64>(s, b, bStride, x, xStride, first, end);
    return;
  }
  for (let p = first; p < end; p++) {
    if (s.isComplex) solve<v128>(s, s.records + p * s.recordBytes, b + p * bStride, x + p * xStride);
    else solve<f64>(s, s.records + p * s.recordBytes, b + p * bStride, x + p * xStride);
  }
}
