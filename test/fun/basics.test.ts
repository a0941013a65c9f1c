import { expect, it } from "vitest";
import {
  abs,
  ArraySpace,
  Chebyshev,
  Circle,
  complex,
  Fourier,
  Fun,
  Legendre,
  Normalized,
  sqrt,
} from "funspace";
import { EPS, expectClose } from "../support/expect.js";

const square = Fun((x) => x * x);

it("goes between values and coefficients", () => {
  expectClose(
    [square.coefficients(), square.values(), square.points()],
    [[0.5, 0, 0.5], [0.75, 0, 0.75], [1, 3, 5].map((k) => Math.cos((k * Math.PI) / 6))],
    2 * EPS,
  );
  expectClose(
    Fun.fromValues(Chebyshev(), Chebyshev().points(4).map(square)).coefficients(),
    [0.5, 0, 0.5, 0],
    2 * EPS,
  );
  expect([square.ncoefficients, String(square.space), String(square.domain)]).toEqual([
    3,
    "Chebyshev([-1, 1])",
    "[-1, 1]",
  ]);
  expect(String(Normalized(Chebyshev()).axes[0].canonical)).toBe("Chebyshev([-1, 1])");
});

it("is made from coefficients, constants, the identity, and functions of any shape", () => {
  expectClose(
    [Fourier(), Chebyshev()].map((space) => Fun.fromCoefficients(space, [1, 1])(0.1)),
    [1 + Math.sin(0.1), 1.1],
    EPS,
  );
  expect([Fun.identity(), Fun(1), Fun(0)].map((f) => [...f.coefficients()])).toEqual([[0, 1], [1], [0]]);
  expectClose([Fun((x) => x * x, [0, 1])(0.1), Fun((x, y) => x + y)(0.1, 0.2)], [0.01, 0.3], 2 * EPS);
  expect(String(Fun((x) => [Math.exp(x), Math.sin(x)]).space)).toBe(String(ArraySpace(Chebyshev(), 2)));
});

it("has coefficients in Legendre's polynomials", () => {
  const p2 = (x) => (3 * x * x - 1) / 2;
  for (const f of [Fun(p2).convert(Legendre()), Fun(p2, Legendre())])
    expectClose(f.coefficients(), [0, 0, 1], 4 * EPS);
});

it("chops, and knows its stride", () => {
  expect([...Fun.fromCoefficients(Chebyshev(), [1, 2, 3, 0, 0, 0]).chop().coefficients()]).toEqual([1, 2, 3]);
  expect(
    [Fun(Math.cos), Fun(Math.exp), Fun(1), Fun.fromCoefficients([0, 1], [1, 0, 0, 1])].map((f) => f.stride()),
  ).toEqual([2, 1, 1, 3]);
});

it("keeps its coefficients on a new domain", () => {
  const [x, moved] = [Fun.identity(), square.setDomain([0, 1])];
  expect([String(moved.domain), moved.coefficients()]).toEqual(["[0, 1]", square.coefficients()]);
  expectClose(
    [abs(x).setDomain([0, 4])(1), sqrt(x.add(1)).setDomain([0, 4])(1)],
    [0.5, Math.SQRT1_2],
    4 * EPS,
  );
  expectClose(Fun(Math.sin, Fourier()).setDomain(Circle())(complex(0, 1)), 1, 4 * EPS);
});
