import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { aaa, abs, complex, Fun, minimax, sqrt } from "funspace";
import { between, noise, numbers } from "../../support/arbitraries.js";
import { expectClose, expectFailure } from "../../support/expect.js";

const x = Fun.identity();

describe("minimax", () => {
  test("known errors", () => {
    expectClose(minimax(x.pow(9), 8).error, 2 ** -8, 1e-15);
    // Chebyshev's formula for 1/(x - a).
    expectClose(
      minimax(
        Fun((t) => 1 / (t - 2)),
        10,
      ).error,
      (2 - Math.sqrt(3)) ** 10 / 3,
      1e-14,
    );
    expectClose(minimax(abs(x), 2).polynomial.coefficients(), [0.625, 0, 0.5], 1e-13);
    expectClose(minimax(sqrt(Fun.identity([0, 1])), 1).error, 1 / 8, 1e-13);
    // Bernstein's constant is the limit of n times the error for |x|.
    expectClose(100 * minimax(abs(x), 100).error, 0.2801694990238691, 2e-5);
  });

  test("the error equioscillates", () => {
    fc.assert(
      fc.property(numbers(12, 30), fc.nat(9), (c, degree) => {
        const f = Fun.fromCoefficients([1, 3], [...c, 0.5]);
        const { polynomial, error, reference } = minimax(f, degree);
        const misses = f.sub(polynomial).evaluate(reference);
        expect(reference).toHaveLength(degree + 2);
        expectClose(
          misses,
          misses.map((_, k) => (-1) ** k * Math.sign(misses[0]) * error),
          1e-12,
        );
        expectClose(f.sub(polynomial).norm(Infinity), error, 1e-12);
      }),
      { numRuns: 20 },
    );
  });

  test("scale, exact cases and bad input", () => {
    const tiny = Fun((t) => 1e100 * (t * 1e100) ** 3, [-1e-100, 1e-100]);
    expectClose(minimax(tiny, 2).error / 1e100, 0.25, 1e-14);
    expect(minimax(Fun(Math.exp), 30).error).toBeLessThan(1e-13);
    expect(minimax(Fun(0), 3).error).toBe(0);
    expectFailure(() => minimax(x, -1), "invalid-argument", /degree/);
    expectFailure(() => minimax(x.mul(complex(0, 1)), 2), "invalid-argument", /real Fun/);
  });
});

describe("aaa", () => {
  test("recovers the poles, residues and zeros of a rational function, at any scale", () => {
    fc.assert(
      fc.property(between(1.2, 3), between(-3, -1.2), fc.constantFrom(1, 1e100, 1e-100), (p, q, unit) => {
        const r = aaa((t) => 1 / (t / unit - p) + 1 / (t / unit - q) + 1, [-unit, unit]);
        const ascending = (list) =>
          list.map(({ re, im }) => complex(re / unit, im / unit)).sort((a, b) => a.re - b.re);
        const root = Math.hypot((p - q) / 2, 1);
        expect(r.degree).toBe(2);
        expectClose(ascending(r.poles), [q, p], 1e-11);
        expectClose(ascending(r.residues), [1, 1], 1e-11);
        expectClose(ascending(r.zeros), [(p + q) / 2 - 1 - root, (p + q) / 2 - 1 + root], 1e-10);
      }),
      { numRuns: 12 },
    );
  });

  test("continues a Fun into the plane", () => {
    const r = aaa(Fun(Math.tan));
    expectClose(Math.abs(r.poles[0].re), Math.PI / 2, 1e-9);
    expectClose(r.residues[0], -1, 1e-8);
    expectClose(r(complex(0, 0.5)), complex(0, Math.tanh(0.5)), 1e-11);
    expectClose(r(0.3), Math.tan(0.3), 2e-13);
  });

  test("follows a singularity to small scales", () => {
    const r = aaa(Math.sqrt, [0, 1], { tolerance: 1e-9 });
    const points = Array.from({ length: 300 }, (_, k) => 10 ** (-k / 12.3));
    expectClose(
      points.map((t) => r(t)),
      points.map(Math.sqrt),
      2e-9,
    );
  });

  test("takes values at complex points", () => {
    const points = Array.from({ length: 100 }, (_, k) => complex(Math.cos(k), Math.sin(k)));
    const r = aaa(
      points.map(({ re, im }) => complex(Math.exp(re) * Math.cos(im), Math.exp(re) * Math.sin(im))),
      points,
    );
    expectClose(r(0), 1, 1e-12);
    expect(r.degree).toBeLessThan(9);
  });

  test("stops at a degree, and otherwise refuses to fall short", () => {
    const low = aaa(Math.exp, [-1, 1], { degree: 2 });
    expect(low.degree).toBe(2);
    expect(Math.abs(low(0.37) - Math.exp(0.37))).toBeLessThan(low.error);
    expect(aaa(() => 3)(7)).toBe(3);
    const [points, jitter] = [noise(400, 4242), noise(400, 987654)];
    expectFailure(
      () =>
        aaa(
          points.map((t, k) => t + 1e-6 * jitter[k] ** 3),
          points,
        ),
      "no-convergence",
      /larger tolerance/,
    );
    expectFailure(() => aaa([1, 2], [0, 0]), "invalid-argument", /distinct/);
    expectFailure(() => aaa(Math.log, [0, 1]), "non-finite", /at 0/);
  });
});
