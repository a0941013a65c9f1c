import { expect, it } from "vitest";
import { complex, cos, exp, Fun, Quasimatrix, sin } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const x = Fun.identity();
const monomials = Quasimatrix([0, 1, 2, 3, 4, 5].map((k) => x.pow(k)));
const gram = (fs) => fs.map((f) => fs.map((g) => f.inner(g)));
const identity = (fs) => fs.map((_, i) => fs.map((__, j) => Number(i === j)));

it("the QR factors of the monomials are Legendre's polynomials", () => {
  const { q, r } = monomials.qr();
  expectClose(
    q.map((f) => f(1)),
    q.map((_, k) => Math.sqrt(k + 0.5)),
    1e-13,
  );
  expectClose(Quasimatrix(q).apply(r.map((row) => row[4]))(0.7), 0.7 ** 4, 1e-14);
});

it("their condition number is that of Trefethen (2010)", () => {
  const { values } = monomials.svd();
  expectClose(values[0] / values[5], 43.247975704139819, 1e-11);
});

it.each([
  ["complex", [exp(x.mul(complex(0, 1))), x, 1]],
  ["dependent", [1, sin(x).pow(2), cos(x).pow(2)]],
  ["piecewise", [Fun("abs(x)"), Fun("sign(x - 0.5)"), x]],
])("the SVD of %s columns has orthonormal Funs, and A v = σ u", (_, columns) => {
  const A = Quasimatrix(columns);
  const { values, left, right } = A.svd();
  expectClose(gram(left), identity(left), 1e-13);
  expectClose(
    right.map((weights) => A.apply(weights)(0.3)),
    left.map((f, k) => f.mul(values[k])(0.3)),
    1e-13,
  );
});

it("rank counts what stands above the noise", () => {
  expect([
    Quasimatrix([1, sin(x).pow(2), cos(x).pow(2)]).rank(),
    monomials.rank(),
    monomials.rank(0.1),
  ]).toEqual([2, 6, 4]);
});

it("solve projects, with the least weights", () => {
  expectClose(Quasimatrix([1, x]).solve(exp(x)), [Math.sinh(1), 3 / Math.E], 1e-14);
  expectClose(Quasimatrix([x, x]).solve(x), [0.5, 0.5], 1e-14);
});

it("refuses columns that do not fit together", () => {
  expectFailure(() => Quasimatrix([]), "invalid-argument", /at least one Fun/);
  expectFailure(() => Quasimatrix([x, Fun.identity([0, 1])]), "incompatible", /domains/);
  expectFailure(() => monomials.apply([1]), "invalid-argument", /6 numbers/);
});
