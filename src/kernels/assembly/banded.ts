// One real banded matrix applied to many subproblems. A subproblem is a line of complex numbers,
// each with its real and imaginary part in the two lanes; subproblems lie `stride` bytes apart.
import { add, both, mul, PAIR, sub, timesComplex, zero } from "./lanes";

/** A matrix by rows with its zeros left out, laid out by src/linalg/pencils.ts. */
@unmanaged
export class SparseRows {
  rows: usize = 0;
  /** For each row, the address just past its last entry. */
  ends: usize = 0;
  /** Entries of 16 bytes: a value, then the byte offset of its column in a subproblem. */
  entries: usize = 0;
  /** Bytes from one entry of a subproblem to the next. */
  step: usize = 0;
}

function rowTimes(entry: usize, end: usize, x: usize): v128 {
  let sum = zero();
  for (; entry < end; entry += 16) sum = add(sum, mul(both(entry), v128.load(x + load<usize>(entry, 8))));
  return sum;
}

/** out += f A x, with one complex factor f for each subproblem. */
export function addMatrixProduct(
  matrix: SparseRows,
  factors: usize,
  x: usize,
  xStride: usize,
  out: usize,
  outStride: usize,
  count: usize,
): void {
  const rows = matrix.rows,
    ends = matrix.ends,
    step = matrix.step;
  if (rows === 1 && load<usize>(ends) === matrix.entries + 16) {
    const entry = both(matrix.entries);
    for (
      x += load<usize>(matrix.entries, 8);
      count > 0;
      count--, factors += PAIR, x += xStride, out += outStride
    )
      v128.store(out, add(v128.load(out), timesComplex(factors, mul(entry, v128.load(x)))));
  }
  for (; count > 0; count--, factors += PAIR, x += xStride, out += outStride) {
    const isReal = load<f64>(factors, 8) === 0,
      re = both(factors);
    if (isReal && load<f64>(factors) === 0) continue;
    for (let row: usize = 0, entry = matrix.entries, to = out; row < rows; row++, to += step) {
      const end = load<usize>(ends + 4 * row),
        sum = rowTimes(entry, end, x);
      v128.store(to, add(v128.load(to), isReal ? mul(re, sum) : timesComplex(factors, sum)));
      entry = end;
    }
  }
}

/** x ← A⁻¹ x for an upper triangular A, whose rows start with their diagonal entries. */
export function backSubstitute(matrix: SparseRows, x: usize, stride: usize, count: usize): void {
  for (let row = matrix.rows; row > 0;) {
    row--;
    const start = row === 0 ? matrix.entries : load<usize>(matrix.ends + 4 * row - 4);
    const end = load<usize>(matrix.ends + 4 * row);
    const inverse = f64x2.splat(1 / load<f64>(start));
    // Subproblems are the inner loop, since each row must wait for those below it.
    for (let left = count, subproblem = x; left > 0; left--, subproblem += stride) {
      const at = subproblem + row * matrix.step;
      v128.store(at, mul(inverse, sub(v128.load(at), rowTimes(start + 16, end, subproblem))));
    }
  }
}

/** out += f x on `length` entries of each subproblem, with one complex factor f for each. */
export function addScaledSubproblems(
  length: usize,
  factors: usize,
  x: usize,
  xStride: usize,
  out: usize,
  outStride: usize,
  count: usize,
): void {
  for (; length === 1 && count > 0; count--, factors += PAIR, x += xStride, out += outStride)
    v128.store(out, add(v128.load(out), timesComplex(factors, v128.load(x))));
  for (const bytes = length * PAIR; count > 0; count--, factors += PAIR, x += xStride, out += outStride) {
    for (let i: usize = 0; i < bytes; i += PAIR) {
      v128.store(out + i, add(v128.load(out + i), timesComplex(factors, v128.load(x + i))));
    }
  }
}
