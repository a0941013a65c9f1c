import fc from "fast-check";
import { expect, test } from "vitest";
import { vector } from "../../src/core/ndarray.js";
import { gaussHermite, gaussJacobi, gaussLaguerre } from "../../src/transforms/gauss.js";
import {
  CHEBYSHEV_BASIS,
  convertJacobi,
  ultrasphericalBasis,
} from "../../src/transforms/jacobi-conversion.js";
import { sumChebyshev, sumRecurrence } from "../../src/transforms/series.js";
import { between, noise } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const integrate = (nodes, weights, f) => nodes.reduce((sum, x, k) => sum + weights[k] * f(x), 0);
const exponent = between(-0.99, 20);
const count = fc.integer({ min: 1, max: 40 });

test("Gauss-Jacobi is exact to degree 2n - 1", () => {
  fc.assert(
    fc.property(count, exponent, exponent, (n, beta, alpha) => {
      const { nodes, weights } = gaussJacobi(n, beta, alpha);
      // The moments of (1 + x)/2 are those of a beta distribution.
      let moment = integrate(nodes, weights, () => 1);
      for (let k = 1; k < 2 * n; k++) moment *= (beta + k) / (alpha + beta + 1 + k);
      expectClose(integrate(nodes, weights, (x) => ((1 + x) / 2) ** (2 * n - 1)) / moment, 1, 1e-13);
    }),
  );
});

test("Gauss-Laguerre and Gauss-Hermite are exact to degree 2n - 1", () => {
  fc.assert(
    fc.property(count, fc.nat(5), (n, alpha) => {
      const product = (length, term) => Array.from({ length }, (_, k) => term(k)).reduce((p, x) => p * x, 1);
      const [laguerre, hermite] = [gaussLaguerre(n, alpha), gaussHermite(n)];
      const factorial = product(2 * n - 1 + alpha, (k) => k + 1);
      expectClose(integrate(laguerre.nodes, laguerre.weights, (x) => x ** (2 * n - 1)) / factorial, 1, 3e-14);
      const moment = Math.sqrt(Math.PI) * product(n - 1, (k) => k + 0.5);
      expectClose(integrate(hermite.nodes, hermite.weights, (x) => x ** (2 * n - 2)) / moment, 1, 3e-14);
    }),
  );
});

test("thousands of nodes keep their accuracy, in the smallest weights too", () => {
  const n = 2000;
  const chebyshev = gaussJacobi(n, -0.5);
  expectClose(
    chebyshev.nodes,
    chebyshev.nodes.map((_, k) => -Math.cos(((k + 0.5) * Math.PI) / n)),
    4 * EPS,
  );
  expectClose(
    chebyshev.weights.map((w) => (w * n) / Math.PI),
    Array(n).fill(1),
    2 * Math.sqrt(n) * EPS,
  );
  const [hermite, laguerre] = [gaussHermite(n + 1), gaussLaguerre(n)];
  expectClose(
    integrate(hermite.nodes, hermite.scaledWeights, (x) => Math.exp(-((x - 50) ** 2))),
    Math.sqrt(Math.PI),
    1e-13,
  );
  expectClose(
    integrate(laguerre.nodes, laguerre.scaledWeights, (x) => Math.exp(-x / 100) / 100),
    1,
    1e-14,
  );
  // √π Γ(401)/Γ(401.5), from mpmath.
  const steep = gaussJacobi(n, 400);
  expectClose(
    integrate(steep.nodes, steep.weights, () => 1),
    0.08853971681119852,
    1e-15,
  );
});

test("bad rules are refused", () => {
  expectFailure(() => gaussJacobi(0), "invalid-argument", /integer from 1/);
  expectFailure(() => gaussJacobi(4, -1), "invalid-argument", /beta must be a number above -1/);
  expectFailure(() => gaussLaguerre(4, 500), "limit", /overflows/);
});

test.each([0.5, 0.1, -0.25, 1, 3.7])("Chebyshev to C^(%s) keeps the function", (lambda) => {
  const [c, x] = [noise(700).map((entry, k) => entry / (k + 1)), noise(20, 7).map((s) => 0.9 * s)];
  const converted = convertJacobi(CHEBYSHEV_BASIS, ultrasphericalBasis(lambda), vector(c), 0).re;
  const recurrence = {
    a: (k) => (2 * (k + lambda)) / (k + 1),
    b: () => 0,
    c: (k) => (k + 2 * lambda - 1) / (k + 1),
  };
  expectClose(sumRecurrence(recurrence, converted, x), sumChebyshev(c, x), 2e-13);
});

test("Jacobi polynomials keep their values at the ends", () => {
  const [beta, alpha, degree] = [2.3, -0.7, 300];
  const unit = new Float64Array(degree + 1).fill(1, degree);
  const c = convertJacobi({ beta, alpha }, CHEBYSHEV_BASIS, vector(unit), 0).re;
  const binomial = (a) => unit.reduce((product, _, k) => (k === 0 ? 1 : (product * (a + k)) / k), 1);
  expectClose(
    sumChebyshev(c, Float64Array.of(-1, 1)),
    [binomial(beta), binomial(alpha)],
    1e-13 * binomial(beta),
  );
});

test("100,000 coefficients go to Legendre and back", () => {
  const basis = { beta: 0, alpha: 0 };
  const c = noise(100_000);
  const legendre = convertJacobi(CHEBYSHEV_BASIS, basis, vector(c), 0);
  const back = convertJacobi(basis, CHEBYSHEV_BASIS, legendre, 0).re;
  expect(back.reduce((most, entry, k) => Math.max(most, Math.abs(entry - c[k])), 0)).toBeLessThan(1e-13);
  // Both bases are 1 at x = 1.
  expectClose(
    legendre.re.reduce((sum, entry) => sum + entry),
    c.reduce((sum, entry) => sum + entry),
    1e-9,
  );
});
