import { describe, expect, it } from "vitest";
import { abs, exp, Fun, minimax, pade, sqrt } from "funspace";
import { expectClose, expectFailure } from "../../support/expect.js";

const x = Fun.identity();
const grid = Array.from({ length: 2001 }, (_, k) => Math.cos((Math.PI * k) / 2000));

describe("rational minimax", () => {
  it("has the known error for |x|, which is that of √x at half the type", () => {
    // Varga, Ruttan and Carpenter (1993).
    expectClose(minimax(abs(x), [8, 8]).error, 7.365636e-4, 1e-10);
    expectClose(minimax(sqrt(Fun.identity([0, 1])), [4, 4]).error, 7.365636e-4, 1e-10);
  });

  it.each([
    [0, 3],
    [5, 0],
    [3, 7],
    [8, 2],
  ])("of type [%d, %d] equioscillates, which proves it best", (m, n) => {
    const f = (t) => Math.exp(t) * (2 + Math.sin(3 * t));
    const { rational, error, reference } = minimax(Fun(f), [m, n]);
    const misses = reference.map((t) => (f(t) - rational(t)) / error);
    expectClose(
      misses,
      Array.from({ length: m + n + 2 }, (_, k) => (-1) ** k * Math.sign(misses[0])),
      1e-6,
    );
    expect(Math.max(...grid.map((t) => Math.abs(f(t) - rational(t))))).toBeLessThan(error * (1 + 1e-6));
    expect(rational.poles.length).toBeLessThanOrEqual(n);
  });

  it("knows when a lower type is best", () => {
    expect(
      minimax(
        Fun((t) => 1 / (1 + 25 * t * t)),
        [4, 4],
      ).error,
    ).toBeLessThan(1e-14);
    // sin 10x alternates six times, so nothing betters 0.
    expectClose(
      minimax(
        Fun((t) => Math.sin(10 * t)),
        [4, 4],
      ).error,
      1,
      1e-13,
    );
  });

  it("refuses a type that is none", () => {
    expectFailure(() => minimax(x, [1]), "invalid-argument", /two degrees/);
    expectFailure(() => minimax(x, [1, -1]), "invalid-argument", /degree n/);
  });
});

describe("Chebyshev-Padé", () => {
  it.each([
    [2, 2],
    [0, 3],
    [1, 4],
    [5, 1],
  ])("of type [%d, %d] shares the first m + n + 1 coefficients", (m, n) => {
    const r = pade(exp(x), [m, n]);
    const head = (f) => f.coefficients().slice(0, m + n + 1);
    expectClose(head(Fun((t) => r(t))), head(exp(x)), 1e-13);
    expectClose(Math.max(...grid.map((t) => Math.abs(r(t) - Math.exp(t)))) / r.error, 1, 1e-4);
  });

  it("takes the series of a Fun with a kink", () => {
    const r = pade(abs(x), [2, 2]);
    // |x| = 2/π + (4/π)(T₂/3 - T₄/15 + ...).
    expectClose(
      Fun((t) => r(t))
        .coefficients()
        .slice(0, 5),
      [2, 0, 4 / 3, 0, -4 / 15].map((c) => c / Math.PI),
      1e-13,
    );
  });

  it("finds a rational function with no spurious poles", () => {
    const { poles } = pade(
      Fun((t) => (1 + t) / (2 + t * t)),
      [5, 5],
    );
    expectClose(
      poles.map(({ re, im }) => [re, Math.abs(im)]),
      [0, Math.SQRT2, 0, Math.SQRT2],
      1e-13,
    );
  });
});
