import fc from "fast-check";
import { expect, it } from "vitest";
import { AffineMap, Chebyshev, Fun, Interval, PeriodicSegment, TensorSpace } from "funspace";
import { between } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

it("is the image of its canonical interval", () => {
  fc.assert(
    fc.property(between(-100, 100), between(0.1, 50), between(-1, 1), (left, length, s) => {
      const { map, right } = Interval(left, left + length);
      expectClose([map(-1), map(1), map.jacobian()], [left, right, length / 2], 200 * EPS);
      expectClose(map.inverse()(map(s)), s, (400 * EPS) / length);
      expectClose(PeriodicSegment(left, right).map(2 * Math.PI), right, 200 * EPS);
    }),
  );
});

it("holds its ends, allowing for rounding, and nothing further", () => {
  const domain = Interval(0, 0.3);
  expect([0, 0.1 + 0.2, 0.3 + 1e-12, -1e-12, NaN].map((x) => domain.contains(x))).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(PeriodicSegment().contains(100)).toBe(true);
  const square = TensorSpace([0, 1], [2, 3]).domain;
  expect([square.contains(0.5, 2.5), square.contains(2.5, 0.5)]).toEqual([true, false]);
});

it("picks its natural space", () => {
  expect(String(Fun(Math.sin, PeriodicSegment()).space)).toMatch(/^Fourier/);
  expect(String(Fun(Math.sin, Interval(0, 1)).space)).toBe("Chebyshev([0, 1])");
});

it("refuses what is no interval, and the inverse of a constant map", () => {
  expectFailure(() => Chebyshev([1, 1]), "invalid-argument", /empty/);
  expectFailure(() => Chebyshev([0, NaN]), "invalid-argument", /NaN/);
  expectFailure(() => Chebyshev("01"), "invalid-argument", /interval/);
  expectFailure(() => AffineMap(0, 1).inverse(), "ill-posed", /no inverse/);
});
