import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vector } from "../../src/core/ndarray.js";
import { compressed, sparseAlong, sparseSum } from "../../src/linalg/sparse/algebra.js";
import { sparseLu } from "../../src/linalg/sparse/lu.js";
import { expectClose } from "../support/expect.js";

const SIZE = 12;
const index = fc.nat(SIZE - 1);
const matrixOf = (entries) => sparseSum(SIZE, [[1, { rows: SIZE, entries }]]);
const factor = (matrix) => sparseLu(compressed(matrix), (column) => column);

/** A few entries anywhere, and a permutation that outweighs them all, so that the matrix is well conditioned. */
const regular = fc
  .tuple(
    fc.shuffledSubarray([...Array(SIZE).keys()], { minLength: SIZE }),
    fc.array(fc.record({ row: index, column: index, value: fc.integer({ min: -3, max: 3 }) }), {
      maxLength: 30,
      size: "max",
    }),
  )
  .map(([order, others]) =>
    matrixOf([...order.map((column, row) => ({ row, column, value: 100 })), ...others]),
  );

describe("sparse LU", () => {
  it("undoes the matrix and its transpose, on vectors and on columns", () => {
    const x = Float64Array.from({ length: 2 * SIZE }, (_, k) => Math.sin(k + 1));
    const line = x.subarray(SIZE);
    fc.assert(
      fc.property(regular, (matrix) => {
        const { solve, solveColumns, solveTransposed } = factor(matrix);
        expectClose(solve(sparseAlong(matrix, vector(line), 0).re), line, 1e-14);
        expectClose(solveTransposed(sparseAlong(matrix, vector(line), 0, SIZE).re), line, 1e-14);
        const out = new Float64Array(x.length);
        solveColumns(sparseAlong(matrix, { shape: [SIZE, 2], re: x, im: null }, 0).re, out);
        expectClose(out, x, 1e-14);
      }),
    );
  });

  it("names a column that no row determines", () => {
    fc.assert(
      fc.property(regular, index, ({ entries }, free) => {
        expect(factor(matrixOf(entries.filter(({ column }) => column !== free)))).toBe(free);
      }),
    );
  });
});
