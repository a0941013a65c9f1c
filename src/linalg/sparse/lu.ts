/**
 * LU factors of a real sparse matrix. Each diagonal block of its triangular form is eliminated within its
 * own envelope: a row is stored from its first entry to its last, and is worked on only in between.
 */
import { checkLength } from "../../core/limits.js";
import { diagonalBlocks, transversal } from "./block-triangular.js";
import type { CompressedRows } from "./block-triangular.js";

export interface SparseLu {
  /** A⁻¹ b, written into `out` if that is given. */
  readonly solve: (b: Float64Array, out?: Float64Array) => Float64Array;
  /** out = A⁻¹ B for a matrix B, a whole row at a time. */
  readonly solveColumns: (b: Float64Array, out: Float64Array) => void;
  readonly solveTransposed: (b: Float64Array) => Float64Array;
}

/** Among the pivots within this factor of the largest, the one with the shortest row is taken. */
const THRESHOLD = 0.25;

/** Row k of L and U lies in `entries`, with column j at origins[k] + j, for j from firsts[k] to lasts[k]. */
interface Envelope {
  readonly pivots: Int32Array;
  readonly origins: Int32Array;
  readonly firsts: Int32Array;
  readonly lasts: Int32Array;
  entries: Float64Array;
  used: number;
}

/** A row in the course of elimination, with its columns counted from the start of its block. */
interface Working {
  readonly row: number;
  readonly first: number;
  last: number;
  line: Float64Array;
}

/** Adds a multiple of `count` entries of x to as many of `out`. */
export function addRow(
  out: Float64Array,
  to: number,
  factor: number,
  x: Float64Array,
  from: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) out[to + i] += factor * x[from + i];
}

function dot(entries: Float64Array, origin: number, x: Float64Array, first: number, end: number): number {
  let sum = 0;
  for (let j = first; j < end; j++) sum += entries[origin + j] * x[j];
  return sum;
}

/** Stores the row that is the pivot of column k, in a block that begins at `start`. */
function retire(factors: Envelope, { row, first, last, line }: Working, start: number, k: number): void {
  const needed = factors.used + last - first + 1;
  if (needed > factors.entries.length) {
    const grown = new Float64Array(checkLength(Math.ceil(1.5 * needed)));
    grown.set(factors.entries);
    factors.entries = grown;
  }
  factors.pivots[start + k] = row;
  factors.origins[start + k] = factors.used - first - start;
  factors.firsts[start + k] = start + first;
  factors.lasts[start + k] = start + last;
  for (let j = first; j <= last; j++) factors.entries[factors.used++] = line[j];
  line.fill(0, first, last + 1);
}

/** Eliminates the block of some rows, whose columns have the places from `start` on. Gives any place with no pivot. */
function eliminate(
  factors: Envelope,
  { starts, columns, values }: CompressedRows,
  places: Int32Array,
  rows: readonly number[],
  start: number,
  spare: Float64Array[],
): number | undefined {
  const waiting = rows.map((row) => {
    let [first, last, size] = [rows.length, 0, 0];
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      const j = places[columns[e]] - start;
      if (j >= 0)
        [first, last, size] = [Math.min(first, j), Math.max(last, j), Math.max(size, Math.abs(values[e]))];
    }
    return { row, first, last, size, line: values };
  });
  waiting.sort((a, b) => b.first - a.first);
  const active: typeof waiting = [];
  for (let k = 0; k < rows.length; k++) {
    for (let next = waiting.at(-1); next?.first === k; next = waiting.at(-1)) {
      const line = spare.pop();
      next.line = line && line.length >= rows.length ? line : new Float64Array(rows.length);
      for (let e = starts[next.row]; e < starts[next.row + 1]; e++) {
        if (places[columns[e]] >= start) next.line[places[columns[e]] - start] = values[e];
      }
      active.push(next);
      waiting.pop();
    }
    let [most, best] = [0, -1];
    for (const { line, size } of active) most = Math.max(most, Math.abs(line[k]) / size);
    if (!(most > 0)) return start + k;
    active.forEach(({ line, last, size }, i) => {
      if (Math.abs(line[k]) / size >= THRESHOLD * most && (best < 0 || last < active[best].last)) best = i;
    });
    const [pivot] = active.splice(best, 1);
    for (const other of active) {
      if (other.line[k] === 0) continue;
      other.line[k] /= pivot.line[k];
      addRow(other.line, k + 1, -other.line[k], pivot.line, k + 1, pivot.last - k);
      other.last = Math.max(other.last, pivot.last);
    }
    retire(factors, pivot, start, k);
    spare.push(pivot.line);
  }
  return undefined;
}

/**
 * Factors a matrix, taking the columns of each block in the order of their keys, which should keep the
 * envelope narrow. If it is exactly singular, the result is a column that it does not determine.
 */
export function sparseLu(matrix: CompressedRows, keyOf: (column: number) => number): SparseLu | number {
  const { starts, columns, values } = matrix;
  const owners = transversal(matrix);
  if (owners.includes(-1)) return owners.indexOf(-1);
  const { order, bounds } = diagonalBlocks(matrix, owners);
  const size = order.length;
  const [places, pivots, origins, firsts, lasts] = [0, 1, 2, 3, 4].map(() => new Int32Array(size));
  const factors: Envelope = {
    pivots,
    origins,
    firsts,
    lasts,
    entries: new Float64Array(values.length),
    used: 0,
  };
  const [keys, spare] = [Float64Array.from(order, (_, column) => keyOf(column)), [] as Float64Array[]];
  for (let block = 1; block < bounds.length; block++) {
    const start = bounds[block - 1];
    const members = order.subarray(start, bounds[block]).sort((a, b) => keys[a] - keys[b]);
    members.forEach((column, k) => (places[column] = start + k));
    const rows = Array.from(members, (column) => owners[column]);
    const failure = eliminate(factors, matrix, places, rows, start, spare);
    if (failure !== undefined) return order[failure];
  }
  const { entries } = factors;

  // The entries left of the diagonal blocks, by the place of their row.
  const [ends, others, couplings] = [new Int32Array(size + 1), [] as number[], [] as number[]];
  for (let block = 1; block < bounds.length; block++) {
    for (let k = bounds[block - 1]; k < bounds[block]; k++) {
      for (let e = starts[pivots[k]]; e < starts[pivots[k] + 1]; e++) {
        if (places[columns[e]] >= bounds[block - 1]) continue;
        others.push(places[columns[e]]);
        couplings.push(values[e]);
      }
      ends[k + 1] = others.length;
    }
  }

  const scratch = new Float64Array(size);
  function solve(b: Float64Array, x: Float64Array = new Float64Array(size)): Float64Array {
    const y = scratch;
    for (let block = 1; block < bounds.length; block++) {
      for (let k = bounds[block - 1]; k < bounds[block]; k++) {
        let rest = b[pivots[k]];
        for (let e = ends[k]; e < ends[k + 1]; e++) rest -= couplings[e] * y[others[e]];
        y[k] = rest - dot(entries, origins[k], y, firsts[k], k);
      }
      for (let k = bounds[block] - 1; k >= bounds[block - 1]; k--) {
        x[order[k]] = y[k] =
          (y[k] - dot(entries, origins[k], y, k + 1, lasts[k] + 1)) / entries[origins[k] + k];
      }
    }
    return x;
  }

  function solveColumns(b: Float64Array, out: Float64Array): void {
    const width = b.length / size;
    const take = (k: number, factor: number, j: number): void =>
      addRow(out, order[k] * width, -factor, out, order[j] * width, width);
    for (let block = 1; block < bounds.length; block++) {
      for (let k = bounds[block - 1]; k < bounds[block]; k++) {
        out.set(b.subarray(pivots[k] * width, (pivots[k] + 1) * width), order[k] * width);
        for (let e = ends[k]; e < ends[k + 1]; e++) take(k, couplings[e], others[e]);
        for (let j = firsts[k]; j < k; j++) take(k, entries[origins[k] + j], j);
      }
      for (let k = bounds[block] - 1; k >= bounds[block - 1]; k--) {
        for (let j = k + 1; j <= lasts[k]; j++) take(k, entries[origins[k] + j], j);
        const inverse = 1 / entries[origins[k] + k];
        for (let at = order[k] * width, end = at + width; at < end; at++) out[at] *= inverse;
      }
    }
  }

  function solveTransposed(b: Float64Array): Float64Array {
    const [y, x] = [Float64Array.from(order, (column) => b[column]), new Float64Array(size)];
    for (let block = bounds.length - 1; block >= 1; block--) {
      for (let k = bounds[block - 1]; k < bounds[block]; k++) {
        y[k] /= entries[origins[k] + k];
        for (let j = k + 1; j <= lasts[k]; j++) y[j] -= y[k] * entries[origins[k] + j];
      }
      for (let k = bounds[block] - 1; k >= bounds[block - 1]; k--) {
        x[pivots[k]] = y[k];
        for (let j = firsts[k]; j < k; j++) y[j] -= y[k] * entries[origins[k] + j];
        for (let e = ends[k]; e < ends[k + 1]; e++) y[others[e]] -= y[k] * couplings[e];
      }
    }
    return x;
  }

  return { solve, solveColumns, solveTransposed };
}
