import { describe, expect, it } from "vitest";
import {
  AffineMap,
  ArraySpace,
  Chebyshev,
  Circle,
  ConstantSpace,
  Conversion,
  CosSpace,
  CustomSpace,
  Derivative,
  Dirichlet,
  Evaluation,
  Fourier,
  Fun,
  FunctionMap,
  gaussRule,
  Hardy,
  Hermite,
  HermiteFunctions,
  Jacobi,
  JacobiWeight,
  Laguerre,
  Legendre,
  LogWeight,
  MappedSpace,
  Multiplication,
  Normalized,
  PiecewiseSpace,
  SequenceSpace,
  SinSpace,
  solve,
  SumSpace,
  Taylor,
  Ultraspherical,
} from "funspace";
import { noise } from "../support/arbitraries.js";
import { EPS, expectClose, expectFailure } from "../support/expect.js";

describe("Gauss rules", () => {
  it.each([
    [Legendre([0, 2]), (x) => x ** 7, 32],
    [Chebyshev(), (x) => x ** 6, (5 * Math.PI) / 16],
    [Ultraspherical(1), (x) => x ** 2, Math.PI / 8],
    [Jacobi(1, 0), (x) => x ** 5, 2 / 7],
    [Hermite(4), (x) => x ** 2, Math.sqrt(Math.PI) / 16],
    [HermiteFunctions(), (x) => x ** 2 * Math.exp(-x * x), Math.sqrt(Math.PI) / 2],
    [Laguerre(1), (x) => x ** 3, 24],
    [Fourier([0, 1]), (x) => Math.cos(2 * Math.PI * x) ** 2, 0.5],
  ])("of %s are exact", (space, f, integral) => {
    const { nodes, weights } = gaussRule(space, 4);
    expectClose(nodes.reduce((sum, x, k) => sum + weights[k] * f(x), 0) / integral, 1, 16 * EPS);
  });
});

it("takes 100,000 coefficients from Chebyshev to Legendre and back", () => {
  const f = Fun.fromCoefficients(Chebyshev(), noise(100_000));
  const g = f.convert(Legendre());
  expectClose(g(0.3), f(0.3), 1e-8);
  expectClose(g.convert(Chebyshev()).coefficients(), f.coefficients(), 1e-11);
}, 120_000);

it.each([
  [Chebyshev(), Jacobi(0.5, 1.5)],
  [Legendre(), Jacobi(2, 3)],
  [Legendre(), Ultraspherical(1.5)],
  [Ultraspherical(1), Normalized(Jacobi(1.5, 0.5))],
  [Laguerre(0.5), Laguerre(2.5)],
  [JacobiWeight(1.5, 1, Legendre()), JacobiWeight(0.5, 0, Jacobi(1, 0))],
  [Legendre([-1, 0, 1]), Jacobi(1, 1, [-1, 0, 1])],
])("converts from %s to %s by a band", (from, to) => {
  const f = Fun.fromCoefficients(from, noise(7));
  expectClose(Conversion(from, to).apply(f)(0.3), f(0.3), 64 * EPS);
});

it("keeps the parity and the end values of Legendre's polynomials exactly", () => {
  expect(Conversion(Legendre(), Jacobi(1, 1)).entry(6, 7)).toBe(0);
  expect(Evaluation(Legendre(), -1).entry(0, 3001)).toBe(-1);
});

it("gives operators the chain rule of a nonlinear map", () => {
  const space = MappedSpace(
    Chebyshev([0, 7]),
    FunctionMap(Math.exp, { inverse: Math.log, jacobian: Math.exp }),
  );
  const f = Fun(Math.log, space);
  expect(f.ncoefficients).toBe(2);
  expectClose([Derivative(space).apply(f)(5), f.integral() / (6 * Math.exp(7) + 1)], [0.2, 1], 64 * EPS);
  const gentle = MappedSpace(
    Chebyshev([0, 1]),
    FunctionMap(Math.exp, { inverse: Math.log, jacobian: Math.exp }),
  );
  const u = solve([Dirichlet(), Derivative(2).add(1)], [[Math.sin(1), Math.sin(Math.E)], 0], {
    space: gentle,
  });
  expectClose(u(2), Math.sin(2), 1e-13);
});

it("holds sequences, constants and arrays", () => {
  const a = Fun.fromCoefficients(SequenceSpace(), [3, 4]);
  expectClose(
    [a(1), a(7), a.integral(), a.norm(), a.norm(1), a.mul(a).add(a)(0)],
    [4, 0, 7, 5, 7, 12],
    4 * EPS,
  );
  expect([
    ConstantSpace().dimension,
    Chebyshev().dimension,
    ArraySpace(ConstantSpace(), 2, 3).dimension,
  ]).toEqual([1, Infinity, 6]);
  expectClose(Fun(2, ConstantSpace([0, 3])).integral(), 6, 0);
});

it.each([
  [() => Jacobi(-1, 0), "invalid-argument", /beta must be above -1/],
  [() => Jacobi(0, NaN), "non-finite", /alpha/],
  [() => Laguerre(-2), "invalid-argument", /alpha/],
  [() => Laguerre(0, [0, 1]), "invalid-argument", /a ray/],
  [() => Hermite(0), "invalid-argument", /positive/],
  [() => JacobiWeight(0.5, 0, Fourier()), "invalid-argument", /polynomials/],
  [() => LogWeight(0, 0), "invalid-argument", /nonzero/],
  [() => Taylor(Circle(0, 1, { orientation: -1 })), "invalid-argument", /anticlockwise/],
  [() => Normalized(Fourier()), "incompatible", /normalized/],
  [() => gaussRule(SinSpace(), 3), "incompatible", /Gauss/],
  [() => PiecewiseSpace([0, 2], [1, 3]), "invalid-argument", /overlap/],
  [() => SumSpace([0, 1], [0, 2]), "incompatible", /one unbroken domain/],
  [() => Fun(Math.exp, SumSpace([0, 1], JacobiWeight(0.5, 0, [0, 1]))), "incompatible", /transform/],
  [() => MappedSpace([0, 1], FunctionMap(Math.exp)), "ill-posed", /no inverse/],
  [() => MappedSpace([0, 1], AffineMap(0, 1)), "ill-posed", /no inverse/],
  [() => Fun(Math.sin, CosSpace()), "incompatible", /does not lie in CosSpace/],
  [() => Fun((z) => z, Hardy()), "incompatible", /does not lie in Hardy/],
  [() => Fun(Math.exp, ConstantSpace()), "incompatible", /does not lie/],
  [
    () =>
      Multiplication(
        Fun((x) => 1 + Math.sin(x), Fourier()),
        CosSpace(),
      ),
    "incompatible",
    /even/,
  ],
  [() => Fun.fromCoefficients(ConstantSpace(), [1, 2]), "invalid-argument", /at most 1/],
  [() => Fun.fromCoefficients(SequenceSpace(), [1])(0.5), "invalid-argument", /index/],
  [
    () => CustomSpace({ name: "Bad", base: [0, 1], toBase: (c) => c, fromBase: (c) => c.map((x) => 2 * x) }),
    "invalid-argument",
    /undo/,
  ],
])("refuses case %#", expectFailure);
