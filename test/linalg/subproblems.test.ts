import fc from "fast-check";
import { expect, it } from "vitest";
import * as C from "../../src/core/complex.js";
import { vector } from "../../src/core/ndarray.js";
import { Arena } from "../../src/kernels/arena.js";
import { subproblemSolver } from "../../src/linalg/subproblems/solver.js";
import { deinterleave } from "../../src/linalg/realify.js";
import { noise } from "../support/arbitraries.js";
import { expectClose } from "../support/expect.js";

const COUNT = 3;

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
      const conditions = { offset: 0, length: dense + surplus, dense: dense + surplus };
      const interior = { offset: conditions.length, length: size - dense, dense: 0 };
      const blocks = [conditions, interior].flatMap((equation) =>
        [0, 1].map((weight) => {
          const entries = [];
          for (let row = 0; row < equation.length; row++) {
            for (let column = 0; column < size; column++) {
              const offset = column - row - dense;
              // A strong diagonal keeps the system well conditioned, and weak first rows force pivoting.
              const strong = weight === 0 && (equation === conditions ? column === row : offset === 0);
              if (equation === conditions || Math.abs(offset) <= reach)
                entries.push({ row, column, value: next() + (strong ? 3 : 0) });
            }
          }
          const factors = vector(
            Float64Array.of(1, 2, -1),
            isComplex ? Float64Array.from({ length: COUNT }, next) : null,
          );
          return { equation, unknown, weight, factors, matrix: { rows: equation.length, entries } };
        }),
      );
      const [weights, rows] = [[1, 0.3], size + surplus];
      const x = Array.from({ length: COUNT * size }, () => ({ re: next(), im: next() }));
      const b = Array.from({ length: COUNT * rows }, () => C.ZERO);
      for (const { equation, factors, weight, matrix } of blocks) {
        for (let p = 0; p < COUNT; p++) {
          const factor = C.scale({ re: factors.re[p], im: factors.im?.[p] ?? 0 }, weights[weight]);
          for (const { row, column, value } of matrix.entries) {
            const at = p * rows + equation.offset + row;
            b[at] = C.add(b[at], C.mul(C.scale(factor, value), x[p * size + column]));
          }
        }
      }

      const arena = new Arena();
      const solver = subproblemSolver(
        arena,
        COUNT,
        { equations: [conditions, interior], unknowns: [unknown] },
        blocks,
        [],
        1,
      );
      const right = { address: arena.store(b.flatMap((z) => [z.re, z.im])), stride: 16 * rows };
      const solution = { address: arena.allocate(16 * x.length), stride: 16 * size };
      // A row that is left out has no say, however wrong its right side is.
      if (surplus > 0) {
        solver.omit([{ subproblem: 1, segment: conditions, index: dense }]);
        arena.doubles[right.address / 8 + 2 * (rows + dense)] += 1;
      }
      expect(solver.factor(weights, [1])).toBeUndefined();
      solver.solve(right, solution);
      expectClose(deinterleave(arena.view(solution.address, 2 * x.length)), x, 1e-11);
    }),
  );
});
