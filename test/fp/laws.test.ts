import fc from "fast-check";
import { concatAll } from "fp-ts/lib/Monoid.js";
import { describe, expect, it } from "vitest";
import {
  AffineMap,
  Chebyshev,
  complex,
  Derivative,
  Fourier,
  Fun,
  FunctionMap,
  Legendre,
  MobiusMap,
  Multiplication,
  PolarMap,
} from "funspace";
import * as F from "funspace/fp";
import { between, numbers, series } from "../support/arbitraries.js";
import { expectClose } from "../support/expect.js";

const law = (...args) => fc.assert(fc.property(...args), { numRuns: 25 });
const same = (f, g, tolerance = 1e-13) => expect(f.sub(g).norm()).toBeLessThan(tolerance);

it("Eq is an equivalence that Show respects", () => {
  const { equals } = F.FunEq;
  // Few enough Funs that equal ones, written differently, often meet.
  const funs = fc
    .tuple(fc.constantFrom(Chebyshev(), Legendre()), fc.constantFrom([1], [1, 0], [complex(1, 0)], [1, 2]))
    .map(([space, c]) => Fun.fromCoefficients(space, c));
  fc.assert(
    fc.property(funs, funs, funs, (f, g, h) => {
      expect(equals(f, f)).toBe(true);
      expect(equals(f, g)).toBe(equals(g, f));
      expect(equals(f, g) && equals(g, h) && !equals(f, h)).toBe(false);
      expect(F.FunShow.show(f) === F.FunShow.show(g)).toBe(equals(f, g));
    }),
    { numRuns: 300 },
  );
  expect([equals(Fun(1), Fun(1 + 1e-15)), equals(Fun(1), Fun(1, [0, 1]))]).toEqual([false, false]);
  expect(equals(Fun.fromCoefficients([-1, 1], [1, 0]), Fun(1))).toBe(true);
});

describe.each([Chebyshev([0, 2]), Legendre(), Fourier([0, 1])].map((space) => [String(space), space]))(
  "in %s",
  (_, space) => {
    const funs = series(6).map((c) => Fun.fromCoefficients(space, c));

    it("Funs form a commutative ring", () => {
      const { add, sub, mul, zero, one } = F.getRing(space);
      law(funs, funs, funs, (f, g, h) => {
        for (const [operation, unit] of [
          [add, zero],
          [mul, one],
        ]) {
          same(operation(operation(f, g), h), operation(f, operation(g, h)));
          same(operation(f, g), operation(g, f));
          same(operation(unit, f), f);
        }
        same(mul(f, add(g, h)), add(mul(f, g), mul(f, h)));
        same(add(sub(f, g), g), f);
        same(mul(zero, f), zero);
      });
    });

    it("Funs form a module", () => {
      const { concat, empty, inverse, scale } = F.getModule(space);
      law(funs, funs, between(-2, 2), between(-2, 2), (f, g, s, t) => {
        same(concat(f, inverse(f)), empty);
        same(concat(empty, f), scale(1, f));
        same(scale(s * t, f), scale(s, scale(t, f)));
        same(scale(s + t, f), concat(scale(s, f), scale(t, f)));
        same(scale(s, concat(f, g)), concat(scale(s, f), scale(s, g)));
      });
    });
  },
);

it("maps form a monoid under composition", () => {
  const { concat, empty } = F.getMapMonoid();
  const positive = between(0.5, 2);
  const maps = fc.oneof(
    fc.tuple(positive, positive).map(([a, b]) => AffineMap(a, b)),
    positive.map((a) => MobiusMap(a, 3, 1, 0.5)),
    fc.constant(FunctionMap(Math.sqrt)),
  );
  law(maps, maps, maps, positive, (f, g, h, x) => {
    for (const map of [concat(concat(f, g), h), concat(f, concat(g, h))])
      expectClose(map(x), f(g(h(x))), 2e-14);
    for (const map of [concat(empty, f), concat(f, empty)]) expect(map.equals(f)).toBe(true);
  });
  expectClose(concatAll(F.getMapMonoid(2))([PolarMap().inverse(), PolarMap()])([2, 1]), [2, 1], 1e-15);
});

it("operators form a monoid under composition", () => {
  const { concat, empty } = F.getOperatorMonoid();
  const funs = numbers(1, 4).map((c) => Fun.fromCoefficients([-1, 1], c));
  const operators = fc.oneof(
    funs.map((f) => Multiplication(f)),
    funs.map((f) => Derivative().add(f)),
  );
  law(operators, operators, operators, funs, (a, b, c, f) => {
    for (const product of [concat(concat(a, b), c), concat(a, concat(b, c))])
      same(product.apply(f), a.apply(b.apply(c.apply(f))), 1e-11);
    for (const product of [concat(empty, a), concat(a, empty)]) same(product.apply(f), a.apply(f));
  });
});
