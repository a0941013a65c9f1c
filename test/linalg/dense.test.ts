import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cholesky } from "../../src/linalg/dense/cholesky.js";
import { eigen, eigenvalues } from "../../src/linalg/dense/eigen.js";
import { exponential } from "../../src/linalg/dense/exponential.js";
import { generalisedEigen, generalisedEigenvalues } from "../../src/linalg/dense/generalised.js";
import { lu } from "../../src/linalg/dense/lu.js";
import * as M from "../../src/linalg/dense/matrix.js";
import { leastSquares, qr, rankRevealingQr } from "../../src/linalg/dense/qr.js";
import { schur, sortSchur } from "../../src/linalg/dense/schur.js";
import { singularValues, svd } from "../../src/linalg/dense/svd.js";
import { expectClose } from "../support/expect.js";
import { gap, matrixOf, randomArray, seeds, sizes, skewness } from "./matrices.js";

const { adjoint, multiply, multiplyAdjoint, identity, scaleColumns } = M;
const SMALL = 1e-13;
const table = (n, f) =>
  matrixOf(Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => f(i, j))));
const ascending = (values) => values.toSorted((a, b) => a.re - b.re);
const failure = (code) => expect.objectContaining({ code });

/** Checks a law on real and complex matrices, given two sizes and a source of arrays. */
const forAll = (law) =>
  fc.assert(
    fc.property(sizes, sizes, fc.boolean(), fc.boolean(), seeds, (m, n, first, rest, seed) => {
      let calls = 0;
      law(m, n, (...shape) => randomArray(shape, calls++ === 0 ? first : rest, seed + 7919 * calls));
    }),
  );

describe("factorisations", () => {
  test("products follow the definition", () => {
    const a = { ...matrixOf([[1, 2, 3, 4, 5]]), im: Float64Array.of(0, 1, 0, 0, -1) };
    expectClose(multiply(a, M.transpose(a)), { re: 53, im: -6 }, 0);
    expectClose(multiply(a, adjoint(a)), 57, 0);
  });

  test("LU solves with a matrix and its adjoint", () =>
    forAll((n, k, random) => {
      const [a, b] = [random(n, n), k === 1 ? random(n) : random(n, k)];
      const [x, y] = [lu(a).solve(b), lu(a).solveAdjoint(b)];
      expect(gap(multiply(a, x), b)).toBeLessThan(SMALL * M.norm(x));
      expect(gap(multiplyAdjoint(a, y), b)).toBeLessThan(SMALL * M.norm(y));
    }));

  test("QR is orthogonal, and least squares satisfies the normal equations", () =>
    forAll((m, n, random) => {
      const [a, b] = [random(m, n), random(m, 2)];
      for (const { q, r } of [qr(a), qr(a, { full: true })]) {
        expect(skewness(q) + gap(multiply(q, r), a)).toBeLessThan(SMALL);
      }
      const x = leastSquares(a, b);
      expect(gap(multiplyAdjoint(a, multiply(a, x)), multiplyAdjoint(a, b))).toBeLessThan(
        SMALL * (1 + M.norm(x)),
      );
    }));

  test("pivoted QR finds the rank", () =>
    forAll((m, k, random) => {
      const a = multiply(random(m, k), random(k, 9));
      const { q, r } = rankRevealingQr(a, 1e-13);
      expect(q.shape[1]).toBe(Math.min(m, k, 9));
      expect(gap(multiply(q, r), a)).toBeLessThan(SMALL);
    }));

  test("Cholesky factorises a Gram matrix", () =>
    forAll((m, n, random) => {
      const a = random(m + n, n);
      const r = cholesky(multiplyAdjoint(a, a));
      expect(gap(multiplyAdjoint(r, r), multiplyAdjoint(a, a))).toBeLessThan(SMALL);
    }));

  test("the SVD rebuilds a matrix of any rank", () =>
    forAll((m, n, random) => {
      for (const a of [
        random(m, n),
        multiply(random(m, 2), random(2, n)),
        identity(m, n),
        scaleColumns(
          random(m, n),
          Array.from({ length: n }, (_, j) => j % 2),
        ),
      ]) {
        const { u, values, v } = svd(a);
        expect(
          skewness(u) + skewness(v) + gap(multiply(scaleColumns(u, values), adjoint(v)), a),
        ).toBeLessThan(2 * SMALL);
        expect(values).toEqual(values.map(Math.abs).sort().reverse());
        expectClose(singularValues(a), values, SMALL);
      }
    }));

  test("bad matrices are refused", () => {
    const ones = table(3, () => 1);
    expect(lu(ones).pivotRatio).toBe(0);
    expect(() => lu(ones).solve(identity(3))).toThrow(failure("ill-posed"));
    expect(() => leastSquares(ones, identity(3))).toThrow(failure("ill-posed"));
    expect(() => cholesky(ones)).toThrow(failure("ill-posed"));
    expect(() => generalisedEigenvalues(ones, ones)).toThrow(failure("ill-posed"));
    expect(() => multiply(ones, identity(2))).toThrow(failure("incompatible"));
    expect(() => exponential(matrixOf([[1000]]))).toThrow(failure("non-finite"));
    for (const f of [lu, qr, svd, eigen, exponential]) {
      expect(() => f(matrixOf([[NaN]]))).toThrow(failure("non-finite"));
    }
  });
});

describe("eigenvalues", () => {
  test("the Schur form is a unitary similarity, in any order", () =>
    forAll((n, _, random) => {
      const a = random(n, n);
      const { t, z } = sortSchur(schur(a), (value) => value.re);
      expect(skewness(z) + gap(multiply(a, z), multiply(z, t))).toBeLessThan(2 * SMALL);
      expect(t.re.every((x, at) => x === 0 || at % n >= Math.floor(at / n))).toBe(true);
      expectClose(
        M.diagonalOf(t).map((value) => value.re),
        ascending(eigenvalues(a)).map((value) => value.re),
        1e-11,
      );
    }));

  test("left and right eigenvectors are biorthonormal", () =>
    forAll((n, _, random) => {
      const a = random(n, n);
      const { values, right, left } = eigen(a);
      expect(gap(multiply(a, right), scaleColumns(right, values))).toBeLessThan(SMALL);
      expect(gap(multiplyAdjoint(left(), right), identity(n))).toBeLessThan(SMALL * M.norm(left()));
    }));

  test("balancing recovers the spectrum of a badly scaled second difference", () => {
    const a = table(12, (i, j) => (i === j ? 2 : Math.abs(i - j) === 1 ? -1 : 0) * 1e9 ** (i - j));
    const exact = Array.from({ length: 12 }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / 13));
    expectClose(ascending(eigenvalues(a)), exact, 1e-11);
  });

  test("a cyclic shift has the roots of unity, and a Jordan block has one eigenvector", () => {
    const angles = eigenvalues(table(7, (i, j) => Number(j === (i + 1) % 7))).map((z) =>
      Math.atan2(z.im, z.re),
    );
    expectClose(
      angles.toSorted((a, b) => a - b),
      [-3, -2, -1, 0, 1, 2, 3].map((k) => (2 * Math.PI * k) / 7),
      SMALL,
    );
    const { right } = eigen(table(30, (i, j) => Number(j === i + 1)));
    expectClose(M.column(right, 29), identity(30, 1), SMALL);
  });

  test.each([1e-300, 1e300])("a matrix of size %d neither underflows nor overflows", (size) => {
    const a = table(2, (i, j) => size * (i === j ? 2 : 1));
    const spectra = [ascending(eigenvalues(a)).map((z) => z.re), singularValues(a).reverse()];
    for (const values of spectra)
      expectClose(
        values.map((value) => value / size),
        [1, 3],
        1e-14,
      );
  });

  test("a singular mass matrix leaves only the finite eigenvalues, even with the target on one", () =>
    forAll((n, _, random) => {
      // Eigenvalues 0, ..., n - 1, and a Jordan chain of length 2 at infinity, in random bases.
      const [p, q] = [qr(random(n + 2, n + 2)).q, qr(random(n + 2, n + 2)).q];
      const [a, b] = [
        (i, j) => (i === j ? (i < n ? i : 1) : 0),
        (i, j) => Number(i < n ? i === j : j === i + 1),
      ].map((f) => multiply(p, multiply(table(n + 2, f), q)));
      const { values, right, left } = generalisedEigen(a, b);
      expectClose(values, [...Array(n).keys()], 1e-9);
      expect(gap(multiply(a, right), scaleColumns(multiply(b, right), values))).toBeLessThan(1e-9);
      expect(gap(multiplyAdjoint(left(), multiply(b, right)), identity(n))).toBeLessThan(1e-9);
    }));

  test("the exponential of a generator of rotations is a rotation", () => {
    const [c, s] = [Math.cos(40), Math.sin(40)];
    expectClose(exponential(table(2, (i, j) => 40 * (i - j))), [c, -s, s, c], SMALL);
    expectClose(exponential(table(2, (i, j) => Number(j >= i))), [Math.E, Math.E, 0, Math.E], 1e-14);
  });
});
