/** A block system assembled as one sparse matrix, and factored. */
import { EPSILON } from "../../core/limits.js";
import { mapPlanes, tabulate, unravel } from "../../core/ndarray.js";
import type { NdArray } from "../../core/ndarray.js";
import { deinterleave, interleave } from "../realify.js";
import type { Entry } from "./matrix.js";
import type { CompressedRows } from "./block-triangular.js";
import { isComplex, partAt } from "./blocks.js";
import type { BlockSystem } from "./blocks.js";
import { byRow } from "./algebra.js";
import { sparseLu } from "./lu.js";

/** The inverse of a system, which ignores the rows that its gauges displace. */
export interface Inverse {
  readonly solve: (b: NdArray) => NdArray;
  readonly solveAdjoint: (x: NdArray) => NdArray;
}

/** The given rows of the matrix, in which a complex entry a + ib is the block [a, -b; b, a]. */
function assemble(d: BlockSystem, rows: Int32Array): CompressedRows {
  const inComplex = isComplex(d);
  const terms = d.equations.map((_, equation) =>
    d.blocks
      .filter((block) => block.equation === equation)
      .map(({ unknown, weight, matrices }) => ({
        ...d.unknowns[unknown],
        weight,
        factors: matrices.map(byRow),
      })),
  );
  const [re, im, sizes] = [0, 1, 2].map(() => new Float64Array(d.size));
  const [touched, starts, columns, values]: number[][] = [[], [0], [], []];
  const spread = (
    term: (typeof terms)[0][0],
    lines: readonly Entry[][],
    axis: number,
    at: number,
    by: number,
  ): void => {
    const { offset, shape, weight } = term;
    for (const { column, value } of lines[axis]) {
      const [index, entry] = [at * shape[axis] + column, by * value];
      if (axis + 1 < lines.length) spread(term, lines, axis + 1, index, entry);
      else {
        if (sizes[offset + index] === 0) touched.push(offset + index);
        re[offset + index] += weight.re * entry;
        im[offset + index] += weight.im * entry;
        sizes[offset + index] +=
          (Math.abs(weight.re) + Math.abs(weight.im)) * Math.abs(entry) + Number.MIN_VALUE;
      }
    }
  };
  const put = (column: number, value: number, size: number): void => {
    if (Math.abs(value) <= 8 * EPSILON * size) return;
    columns.push(column);
    values.push(value);
  };
  for (const row of rows) {
    const equation = partAt(d.equations, row);
    const indices = unravel(row - d.equations[equation].offset, d.equations[equation].shape);
    for (const term of terms[equation])
      spread(
        term,
        indices.map((i, axis) => term.factors[axis][i]),
        0,
        0,
        1,
      );
    for (let part = 0; part < (inComplex ? 2 : 1); part++) {
      for (const j of touched) {
        put(inComplex ? 2 * j : j, part === 0 ? re[j] : im[j], sizes[j]);
        if (inComplex) put(2 * j + 1, part === 0 ? -im[j] : re[j], sizes[j]);
      }
      starts.push(columns.length);
    }
    for (const j of touched.splice(0)) re[j] = im[j] = sizes[j] = 0;
  }
  return {
    starts: Int32Array.from(starts),
    columns: Int32Array.from(columns),
    values: Float64Array.from(values),
  };
}

/**
 * Factors a system without its displaced rows, taking its axes from the slowest index to the fastest in the
 * order given. If it is exactly singular, the result is an unknown that is left free.
 */
export function factorBlocks(
  d: BlockSystem,
  displaced: readonly number[],
  axes: readonly number[],
): Inverse | number {
  const rows = Int32Array.from({ length: d.rowCount }, (_, row) => row).filter(
    (row) => !displaced.includes(row),
  );
  const parts = isComplex(d) ? 2 : 1;
  const longest = Math.max(...d.unknowns.flatMap(({ shape }) => shape));
  const lu = sparseLu(assemble(d, rows), (column) => {
    const index = Math.floor(column / parts);
    const { offset, shape } = d.unknowns[partAt(d.unknowns, index)];
    const indices = unravel(index - offset, shape);
    return axes.reduce((key, axis) => key * longest + indices[axis], 0) + column / (parts * d.size);
  });
  if (typeof lu === "number") return partAt(d.unknowns, Math.floor(lu / parts));

  const lifted = (solve: (b: Float64Array) => Float64Array, b: NdArray): NdArray =>
    parts === 2 ? deinterleave(solve(interleave(b))) : mapPlanes(b, b.shape, (plane) => solve(plane));
  return {
    solve: (b) =>
      lifted(
        lu.solve,
        mapPlanes(b, [d.size], (plane) => tabulate(d.size, (k) => plane[rows[k]])),
      ),
    solveAdjoint: (x) =>
      mapPlanes(lifted(lu.solveTransposed, x), [d.rowCount], (plane) => {
        const out = new Float64Array(d.rowCount);
        rows.forEach((row, k) => (out[row] = plane[k]));
        return out;
      }),
  };
}
