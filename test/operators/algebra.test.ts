import { inspect } from "node:util";
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  Chebyshev,
  complex,
  Conversion,
  Derivative,
  Dirichlet,
  Evaluation,
  Fourier,
  Fun,
  Multiplication,
  Neumann,
  Ultraspherical,
} from "funspace";
import { between, complexNumber, series } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

const x = Fun.identity();
const D = Derivative();

it("has the matrices of the ultraspherical method", () => {
  const second = D.pow(2).on(Chebyshev());
  expect([String(second.rangeSpace), second.bandwidths]).toEqual(["Ultraspherical(2, [-1, 1])", [-2, 2]]);
  expect([second.entry(0, 2), second.entry(1e6, 1e6 + 2), second.entry(3, 3)]).toEqual([4, 2 * (1e6 + 2), 0]);
  expect(Conversion(Chebyshev(), Ultraspherical(1)).toMatrix(2, 4).to2DArray()).toEqual([
    [1, 0, -0.5, 0],
    [0, 0.5, 0, -0.5],
  ]);
  expect(Multiplication(x, Chebyshev()).toMatrix(3).to2DArray()).toEqual([
    [0, 0.5, 0],
    [1, 0, 0.5],
    [0, 0.5, 0],
  ]);
  expect(Dirichlet(Chebyshev()).toMatrix(2, 3).to2DArray()).toEqual([
    [1, -1, 1],
    [1, 1, 1],
  ]);
  expect(Neumann([0, 1]).toMatrix(2, 4).to2DArray()).toEqual([
    [0, 2, -8, 18],
    [0, 2, 8, 18],
  ]);
  expect(D.mul(complex(0, 2)).on([-1, 1]).entry(2, 3)).toEqual({ re: 0, im: 6 });
});

it("builds sums and products that act as their parts do", () => {
  const funs = series(6).map((c) => Fun.fromCoefficients([0, 3], c));
  const leaves = fc.oneof(
    fc.constant([D, (f) => f.derivative()]),
    fc.oneof(funs, complexNumber, between(-1, 1)).map((g) => [Multiplication(g), (f) => f.mul(g)]),
  );
  const combine = (parts) =>
    fc.tuple(parts, parts, fc.nat(2)).map(
      ([[A, a], [B, b], k]) =>
        [
          [A.add(B), (f) => a(f).add(b(f))],
          [A.sub(B), (f) => a(f).sub(b(f))],
          [A.mul(B), (f) => a(b(f))],
        ][k],
    );
  fc.assert(
    fc.property(combine(combine(leaves)), funs, between(0, 3), ([operator, act], f, t) => {
      const expected = act(f);
      expectClose(operator.apply(f)(t), expected(t), 1e-12 * Math.max(1, expected.norm()));
    }),
  );
});

it("combines conditions", () => {
  const f = Fun(Math.exp, [0, 1]);
  expectClose(Dirichlet().mul(2).sub(Neumann()).apply(f), [1, Math.E], 200 * EPS);
  expectClose(Evaluation(0.5).mul(D.add(1)).apply(f), 2 * Math.exp(0.5), 50 * EPS);
});

it("prints as it was written, with its corner once it has a space", () => {
  expect(inspect(Derivative(2).sub(D.add(x)))).toBe("Derivative(2) - (Derivative() + Multiplication(f))");
  expect(inspect(Derivative(2).on([-1, 1])).split("\n")).toEqual([
    "Derivative(2) on Chebyshev([-1, 1])",
    "  ·  ·  4  ·  ·   ·   ·   ·  ⋯",
    "  ·  ·  ·  6  ·   ·   ·   ·  ⋯",
    "  ·  ·  ·  ·  8   ·   ·   ·  ⋯",
    "  ·  ·  ·  ·  ·  10   ·   ·  ⋯",
    "  ·  ·  ·  ·  ·   ·  12   ·  ⋯",
    "  ·  ·  ·  ·  ·   ·   ·  14  ⋯",
    "  ⋮  ⋮  ⋮  ⋮  ⋮   ⋮   ⋮   ⋮  ⋱",
  ]);
});

it.each([
  [() => D.entry(0, 1), "invalid-argument", /on\(space\)/],
  [() => D.add(x).apply(Fun.identity([0, 1])), "incompatible", /differ/],
  [() => D.add(x).on([0, 1]), "incompatible", /differ/],
  [() => Conversion(Ultraspherical(1), Chebyshev()), "incompatible", /no banded conversion/],
  [() => D.add(Dirichlet()), "incompatible", /is a condition/],
  [() => Dirichlet().add(Evaluation(0)).apply(x), "incompatible", /2 values/],
  [() => Dirichlet().on(Fourier()), "incompatible", /periodic/],
  [() => Evaluation(2).apply(x), "outside-domain", /2 is outside/],
  [() => D.pow(0.5), "invalid-argument", /integer/],
])("case %# is refused", expectFailure);
