// LU factorisation with partial pivoting of many almost-banded systems of one shape:
// a few dense rows on top of a band. As in adaptive QR, the fill-in right of the band is held as a
// combination of the dense rows, so that time and storage are linear in the size.
//
// There may be more rows than columns. Pivoting then leaves the dependent rows for last, and they are ignored.
//
// Each algorithm is written once, over entries of type T: f64, or v128 for a complex number.
// Right-hand sides and solutions are always complex, which costs nothing in two lanes.
import { add, both, mul, PAIR, sub, timesComplex, zero } from "./lanes";

/** A batch of systems, laid out by src/linalg/subproblems/solver.ts. */
@unmanaged
export class Systems {
  isComplex: usize = 0;
  rows: usize = 0;
  columns: usize = 0;
  dense: usize = 0;
  /** Banded row i spans columns i - lower to i - lower + width - 1. */
  lower: usize = 0;
  width: usize = 0;
  terms: usize = 0;
  termCount: usize = 0;
  /** For each row and each column, its byte offset in a subproblem, plus 1 if it is scaled by i. */
  rowPlaces: usize = 0;
  columnPlaces: usize = 0;
  /** One record a subproblem: see `factor`. */
  records: usize = 0;
  recordBytes: usize = 0;
  /** Scratch: the assembled matrix, the rows under elimination, and one vector. */
  matrix: usize = 0;
  window: usize = 0;
  vector: usize = 0;
  /** The unit of each column's unknown, after `lower` spare places. Rows are scaled as if the columns were in those units. */
  units: usize = 0;
  /** Pairs of a subproblem and a row that it leaves out, up to a subproblem of -1. */
  displaced: usize = 0;
}

/** The matrix of a subproblem is a sum of terms: a weight, times the subproblem's factor, times fixed entries. */
@unmanaged
class Term {
  weight: usize = 0;
  factors: usize = 0;
  /** Entries of 16 bytes: a value, then its index in the assembled matrix. */
  entries: usize = 0;
  end: usize = 0;
}

/** A pivot this small beside its column is rounding error. */
const NEGLIGIBLE: f64 = 1e-14;

function get<T>(address: usize): v128 {
  return sizeof<T>() === PAIR ? v128.load(address) : v128.load_zero<f64>(address);
}

function set<T>(address: usize, value: v128): void {
  if (sizeof<T>() === PAIR) v128.store(address, value);
  else v128.store_lane<f64>(address, value, 0);
}

/** The entry at an address times a complex number. */
export function times<T>(address: usize, z: v128): v128 {
  return sizeof<T>() === PAIR ? timesComplex(address, z) : mul(both(address), z);
}

/** The larger of two numbers, without the cost of propagating NaN. */
function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function size(z: v128): f64 {
  return abs(f64x2.extract_lane(z, 0)) + abs(f64x2.extract_lane(z, 1));
}

function reciprocal(z: v128): v128 {
  const re = f64x2.extract_lane(z, 0),
    im = f64x2.extract_lane(z, 1),
    square = re * re + im * im;
  return f64x2(re / square, -im / square);
}

/** For short rows this loop beats memory.copy, which leaves WebAssembly. */
function copy(to: usize, from: usize, bytes: usize): void {
  let i: usize = 0;
  for (; i + PAIR <= bytes; i += PAIR) v128.store(to + i, v128.load(from + i));
  if (i < bytes) store<f64>(to + i, load<f64>(from + i));
}

/** Sums the terms into the dense rows [dense][columns] and the band [rows - dense][width]. */
function assemble<T>(s: Systems, subproblem: usize): void {
  memory.fill(s.matrix, 0, (s.dense * s.columns + (s.rows - s.dense) * s.width) * sizeof<T>());
  for (let t: usize = 0; t < s.termCount; t++) {
    const term = changetype<Term>(s.terms + t * offsetof<Term>());
    const factor = mul(both(term.weight), v128.load(term.factors + subproblem * PAIR));
    for (let entry = term.entries; entry < term.end; entry += 16) {
      const at = s.matrix + load<usize>(entry, 8) * sizeof<T>();
      set<T>(at, add(get<T>(at), mul(both(entry), factor)));
    }
  }
  for (let pair = s.displaced; load<i32>(pair) >= 0; pair += 8) {
    if (load<usize>(pair) !== subproblem) continue;
    const row = load<usize>(pair, 4),
      above = min(row, s.dense);
    memory.fill(
      s.matrix + (above * s.columns + (row - above) * s.width) * sizeof<T>(),
      0,
      (row < s.dense ? s.columns : s.width) * sizeof<T>(),
    );
  }
}

/** Scales each row to size 1, and leaves the size of each column in the scratch vector. */
function equilibrate<T>(s: Systems, scales: usize): void {
  memory.fill(s.vector, 0, 8 * s.columns);
  for (let i: usize = 0, row = s.matrix; i < s.rows; i++) {
    const count = i < s.dense ? s.columns : s.width,
      first: usize = i < s.dense ? 0 : i - s.lower;
    let most: f64 = 0;
    for (let c: usize = 0, unit = s.units + 8 * (first + s.lower); c < count; c++, unit += 8)
      most = larger(most, load<f64>(unit) * size(get<T>(row + c * sizeof<T>())));
    const scale: f64 = most === 0 ? 1 : 1 / most;
    store<f64>(scales + 8 * i, scale);
    for (let c: usize = 0; c < count; c++, row += sizeof<T>()) {
      const entry = mul(f64x2.splat(scale), get<T>(row)),
        column = s.vector + 8 * (first + c);
      set<T>(row, entry);
      if (size(entry) > 0) store<f64>(column, larger(load<f64>(column), size(entry)));
    }
  }
}

/** Loads row i, from column j on, into a slot of the window: `width` entries, then its mix of dense rows. */
function admit<T>(s: Systems, slot: usize, i: usize, j: usize): void {
  const E = sizeof<T>();
  for (let at = slot; at < slot + (s.width + s.dense) * E; at += 8) store<f64>(at, 0);
  if (i < s.dense) {
    copy(slot, s.matrix + i * s.columns * E, min(s.width, s.columns) * E);
    store<f64>(slot + (s.width + i) * E, 1);
  } else if (i < s.rows) {
    const skipped = j + s.lower - i;
    copy(
      slot,
      s.matrix + (s.dense * s.columns + (i - s.dense) * s.width + skipped) * E,
      (s.width - skipped) * E,
    );
  }
}

/**
 * Writes a subproblem's record: the row scales; for each column j, the pivot's slot and `lower`
 * multipliers; then for each j, the pivot's reciprocal, the rest of row j of U and its mix of the dense
 * rows, both divided by the pivot, and column j + width of the dense rows. Returns the first column with no pivot, or -1.
 */
function factor<T>(s: Systems, subproblem: usize): i32 {
  const E = sizeof<T>(),
    lower = s.lower,
    width = s.width,
    dense = s.dense,
    slotBytes = (width + dense) * E;
  const record = s.records + subproblem * s.recordBytes,
    window = s.window;
  assemble<T>(s, subproblem);
  equilibrate<T>(s, record);
  for (let i: usize = 0; i <= lower; i++) admit<T>(s, window + i * slotBytes, i, 0);
  let l = record + 8 * s.rows,
    u = l + s.columns * (8 + lower * E);
  for (let j: usize = 0; j < s.columns; j++, u += slotBytes + dense * E) {
    let pivot: usize = 0,
      most: f64 = 0;
    for (let i: usize = 0; i <= lower; i++) {
      const candidate = size(get<T>(window + i * slotBytes));
      if (candidate > most) pivot = i;
      most = larger(most, candidate);
    }
    if (!(most > NEGLIGIBLE * load<f64>(s.vector + 8 * j))) return i32(j);
    copy(u, window + pivot * slotBytes, slotBytes);
    copy(window + pivot * slotBytes, window, slotBytes);
    const inverse = reciprocal(get<T>(u));
    set<T>(u, inverse);
    for (let c = u + E; c < u + slotBytes; c += E) set<T>(c, times<T>(c, inverse));
    const entering = u + slotBytes;
    for (let k: usize = 0; k < dense; k++) {
      set<T>(
        entering + k * E,
        j + width < s.columns ? get<T>(s.matrix + (k * s.columns + j + width) * E) : zero(),
      );
    }
    store<usize>(l, pivot * PAIR);
    l += 8;
    // Eliminate column j, moving each row up one slot and left one column.
    for (let to = window; to < window + lower * slotBytes; to += slotBytes, l += E) {
      const from = to + slotBytes,
        multiplier = get<T>(from);
      set<T>(l, times<T>(u, multiplier));
      // Real entries go two at a time. One too many lands in the last place, which is set below.
      const lead = E === PAIR ? multiplier : both(from);
      for (let c = E; c < width * E; c += PAIR) {
        const taken = E === PAIR ? timesComplex(u + c, lead) : mul(v128.load(u + c), lead);
        v128.store(to + c - E, sub(v128.load(from + c), taken));
      }
      let last = zero();
      for (let c = width * E, k = entering; c < slotBytes; c += E, k += E) {
        const mix = sub(get<T>(from + c), times<T>(u + c, multiplier));
        set<T>(to + c, mix);
        last = add(last, times<T>(k, mix));
      }
      set<T>(to + (width - 1) * E, last);
    }
    admit<T>(s, window + lower * slotBytes, j + 1 + lower, j + 1);
  }
  return -1;
}

/** Factors one subproblem's matrix. Returns the first column that has no pivot, or -1. */
export function factorSubproblem(s: Systems, subproblem: usize): i32 {
  return s.isComplex ? factor<v128>(s, subproblem) : factor<f64>(s, subproblem);
}
