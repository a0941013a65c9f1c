import fc from "fast-check";
import { expect, it } from "vitest";
import * as C from "../../src/core/complex.js";
import { vector } from "../../src/core/ndarray.js";
import { Arena } from "../../src/kernels/arena.js";
import { pencilSolver } from "../../src/linalg/pencil-solver.js";
import { deinterleave } from "../../src/linalg/realify.js";
import { noise } from "../support/arbitraries.js";
import { expectClose } from "../support/expect.js";

const PENCILS = 3;

it("recovers x from A x for almost-banded systems, real or complex, square or with surplus rows", () => {
  const cases = fc.record({
    size: fc.integer({ min: 4, max: 20 }),
    dense: fc.nat(3),
    surplus: fc.nat(2),
    reach: fc.integer({ min: 1, max: 4 }),
    isComplex: fc.boolean(),
    seed: fc.integer({ min: 1000, max: 1e6 }),
  });
  fc.assert(
    fc.property(cases, ({ size, dense, surplus, reach, isComplex, seed }) => {
      const stream = noise(10_000, seed).values();
      const next = () => stream.next().value;
      const unknown = { offset: 0, length: size };
      const conditions = { offset: 0, length: dense + surplus, isDense: true };
      const interior = { offset: conditions.length, length: size - dense, isDense: false };
      const blocks = [conditions, interior].flatMap((equation) =>
        [0, 1].map((weight) => {
          const entries = [];
          for (let row = 0; row < equation.length; row++) {
            for (let column = 0; column < size; column++) {
              const offset = column - row - dense;
              // A strong diagonal keeps the system well conditioned, and weak first rows force pivoting.
              const strong = weight === 0 && (equation.isDense ? column === row : offset === 0);
              if (equation.isDense || Math.abs(offset) <= reach)
                entries.push({ row, column, value: next() + (strong ? 3 : 0) });
            }
          }
          const factors = vector(
            Float64Array.of(1, 2, -1),
            isComplex ? Float64Array.from({ length: PENCILS }, next) : null,
          );
          return { equation, unknown, weight, factors, matrix: { rows: equation.length, entries } };
        }),
      );
      const [weights, rows] = [[1, 0.3], size + surplus];
      const x = Array.from({ length: PENCILS * size }, () => ({ re: next(), im: next() }));
      const b = Array.from({ length: PENCILS * rows }, () => C.ZERO);
      for (const { equation, factors, weight, matrix } of blocks) {
        for (let p = 0; p < PENCILS; p++) {
          const factor = C.scale({ re: factors.re[p], im: factors.im?.[p] ?? 0 }, weights[weight]);
          for (const { row, column, value } of matrix.entries) {
            const at = p * rows + equation.offset + row;
            b[at] = C.add(b[at], C.mul(C.scale(factor, value), x[p * size + column]));
          }
        }
      }

      const arena = new Arena();
      const solver = pencilSolver(
        arena,
        PENCILS,
        { equations: [conditions, interior], unknowns: [unknown] },
        blocks,
      );
      const right = { address: arena.store(b.flatMap((z) => [z.re, z.im])), stride: 16 * rows };
      const solution = { address: arena.allocate(16 * x.length), stride: 16 * size };
      expect(solver.factor(weights, PENCILS)).toBeUndefined();
      expect(solver.solve(right, solution)).toBeLessThan(1e-12);
      expectClose(deinterleave(arena.view(solution.address, 2 * x.length)), x, 1e-11);
      arena.doubles[right.address / 8] += 1;
      expect(solver.solve(right, solution) > 1e-6).toBe(surplus > 0);
    }),
  );
});
