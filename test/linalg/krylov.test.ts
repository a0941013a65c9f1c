import { describe, expect, test } from "vitest";
import { eigenvalues } from "../../src/linalg/dense/eigen.js";
import { lu } from "../../src/linalg/dense/lu.js";
import * as M from "../../src/linalg/dense/matrix.js";
import { qr } from "../../src/linalg/dense/qr.js";
import { arnoldi } from "../../src/linalg/krylov/arnoldi.js";
import { gmres } from "../../src/linalg/krylov/gmres.js";
import { lanczosSvd, randomisedSvd } from "../../src/linalg/krylov/singular.js";
import { expectClose } from "../support/expect.js";
import { gap, randomArray, skewness } from "./matrices.js";

const mapOf = (a) => ({
  rows: a.shape[0],
  columns: a.shape[1],
  apply: (x) => M.multiply(a, x),
  applyAdjoint: (x) => M.multiplyAdjoint(a, x),
});
const diagonal = (n, f) =>
  M.scaleRows(
    M.identity(n),
    Array.from({ length: n }, (_, k) => f(k)),
  );
const stalled = expect.objectContaining({ code: "no-convergence" });

describe.each([false, true])("complex: %s", (isComplex) => {
  test.each([5, 90])("Arnoldi agrees with the dense solver at order %i", (n) => {
    const a = randomArray([n, n], isComplex);
    const { values, vectors } = arnoldi(mapOf(a), { count: 4, key: (z) => -z.re });
    const rightmost = eigenvalues(a)
      .map((z) => z.re)
      .toSorted((x, y) => y - x);
    expectClose(
      values.map((z) => z.re),
      rightmost.slice(0, 4),
      1e-11,
    );
    expect(gap(M.multiply(a, vectors), M.scaleColumns(vectors, values))).toBeLessThan(1e-11);
  });

  test.each([lanczosSvd, randomisedSvd])(
    "%o finds repeated singular values, and zeros past the rank",
    (method) => {
      const exact = Array.from({ length: 60 }, (_, k) => 0.9 ** Math.floor(k / 2));
      const [p, q] = [80, 60].map((n) => qr(randomArray([n, 60], isComplex, n)).q);
      for (const spectrum of [exact, exact.map((value, k) => (k < 3 ? value : 0))]) {
        const tall = M.multiply(M.scaleColumns(p, spectrum), q);
        for (const a of [tall, M.adjoint(tall)]) {
          const { u, values, v } = method(mapOf(a), { count: 4 });
          expectClose(values, spectrum.slice(0, 4), 1e-13);
          expect(skewness(u) + skewness(v) + gap(M.multiply(a, v), M.scaleColumns(u, values))).toBeLessThan(
            1e-12,
          );
          expect(u.im !== null).toBe(isComplex);
        }
      }
    },
  );

  test("GMRES agrees with LU, through restarts or a preconditioner", () => {
    const a = M.addScaled(
      diagonal(60, (k) => 10 + k),
      1,
      randomArray([60, 60], isComplex),
    );
    const b = randomArray([60], false, 5);
    for (const options of [{ size: 8 }, { precondition: lu(diagonal(60, (k) => 10 + k)).solve }]) {
      expectClose(gmres(mapOf(a).apply, b, options), lu(a).solve(b), 1e-12);
    }
  });
});

test("Arnoldi finds every copy of a repeated eigenvalue", () => {
  const { values } = arnoldi(mapOf(diagonal(100, (k) => 1 / Math.max(1, k - 1))), { count: 4 });
  expectClose(values, [1, 1, 1, 0.5], 1e-13);
  expectClose(arnoldi(mapOf(diagonal(50, () => 0)), { count: 2 }).values, [0, 0], 0);
});

test("an iteration that cannot finish says so", () => {
  const a = mapOf(diagonal(200, (k) => k));
  expect(() => arnoldi(a, { count: 3, maxRestarts: 0 })).toThrow(stalled);
  expect(arnoldi(a, { count: 3, maxRestarts: 0, partial: true }).values).toEqual([]);
  expect(() => lanczosSvd(a, { count: 3, maxRestarts: 0 })).toThrow(stalled);
  expect(() => randomisedSvd(a, { count: 3, maxRestarts: 2 })).toThrow(stalled);
  expect(() => gmres(mapOf(diagonal(20, (k) => k)).apply, randomArray([20], false))).toThrow(stalled);
});
