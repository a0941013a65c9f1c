import fc from "fast-check";
import { expect, test } from "vitest";
import { concatenate } from "../../src/core/axes.js";
import { adjoint, multiply, multiplyAdjoint, norm } from "../../src/linalg/dense/matrix.js";
import { leastSquares } from "../../src/linalg/dense/qr.js";
import { singularValues } from "../../src/linalg/dense/svd.js";
import * as B from "../../src/linalg/finite/band.js";
import { bandedLu, bandedQr } from "../../src/linalg/finite/factors.js";
import { gap, randomArray, seeds } from "./matrices.js";

const upTo = (max, min = 0) => fc.integer({ min, max });

const randomBand = (rows, columns, lower, upper, isComplex, seed) =>
  B.gatherBand(
    { rows, columns, lower, upper },
    randomArray([rows, columns], isComplex, seed),
    (i, j) => i * columns + j,
  );

test("the algebra of bands is that of their dense matrices", () =>
  fc.assert(
    fc.property(
      upTo(9, 1),
      upTo(9, 1),
      upTo(4, -1),
      upTo(4, 1),
      fc.boolean(),
      seeds,
      (m, n, lower, upper, isComplex, seed) => {
        const [a, b] = [
          randomBand(m, n, lower, upper, isComplex, seed),
          randomBand(n, m, 1, 2, true, seed + 1),
        ];
        const expected = multiply(B.denseOf(a), B.denseOf(b));
        expect(gap(B.denseOf(B.bandProduct(a, b)), expected)).toBeLessThan(1e-14);
        expect(gap(B.bandMultiply(a, B.denseOf(b)), expected)).toBeLessThan(1e-14);
        expect(gap(B.denseOf(B.bandAdjoint(a)), adjoint(B.denseOf(a)))).toBe(0);
        expect(gap(B.denseOf(B.bandOfDense(expected)), expected)).toBe(0);
      },
    ),
  ));

test("LU and QR solve banded and almost-banded systems, and their adjoints", () =>
  fc.assert(
    fc.property(
      upTo(25, 4),
      upTo(3),
      upTo(3),
      upTo(3),
      fc.boolean(),
      fc.boolean(),
      seeds,
      (n, count, lower, upper, isComplex, other, seed) => {
        const band = randomBand(n - count, n, lower, upper + count, isComplex, seed);
        const [border, b] = [randomArray([count, n], other, seed + 1), randomArray([n, 2], other, seed + 2)];
        const a = concatenate([border, B.denseOf(band)]);
        for (const factors of [bandedLu(band, border), bandedQr(band, border)]) {
          const [x, y] = [factors.solve(b), factors.solveAdjoint(b)];
          expect(gap(multiply(a, x), b)).toBeLessThan(1e-13 * norm(x));
          expect(gap(multiplyAdjoint(a, y), b)).toBeLessThan(1e-13 * norm(y));
        }
      },
    ),
    { numRuns: 200 },
  ));

test("QR of a tall band gives the least-squares solution", () =>
  fc.assert(
    fc.property(upTo(12, 1), fc.boolean(), seeds, (n, isComplex, seed) => {
      const [band, b] = [randomBand(n + 3, n, 3, 1, isComplex, seed), randomArray([n + 3], true, seed + 1)];
      const least = singularValues(B.denseOf(band))[n - 1];
      expect(gap(bandedQr(band).solve(b), leastSquares(B.denseOf(band), b))).toBeLessThan(1e-13 / least ** 2);
    }),
  ));
